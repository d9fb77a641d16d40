#!/usr/bin/env bash
# scripts/check_install.sh [wheel] [sdist] [git]: installs the committed Python package in each of these ways (all
# three by default), into a clean environment outside the checkout, and fits a fair classifier there.
# The repaired wheel and the sdist are left in dist/. SVRSQP_DATA must hold adult.csv.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname -- "$(readlink -f -- "${BASH_SOURCE[0]}")")/setup.sh"

(($# > 0)) || set -- wheel sdist git
for route; do
  [[ $route =~ ^(wheel|sdist|git)$ ]] || die "there is no route '$route'; the routes are wheel, sdist and git"
done
[[ -f ${SVRSQP_DATA:-}/adult.csv ]] || die "set SVRSQP_DATA to the folder that holds adult.csv"
adult=$(readlink -f -- "$SVRSQP_DATA/adult.csv")
install_packages "${build_packages[@]}" git python3 python3-venv python3-dev

# Each route builds in a folder of its own. With the same layout in each, ccache compiles the library once.
if has ccache; then export CMAKE_CXX_COMPILER_LAUNCHER=ccache CCACHE_BASEDIR=/ CCACHE_NOHASHDIR=1; fi
export SKBUILD_BUILD_DIR=build PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_NO_COMPILE=0
unset PYTHONPATH

work=$(mktemp -d)
clone=$(mktemp -d)
trap 'rm -rf "$work" "$clone"' EXIT
git clone --quiet "$root" "$clone"
cd "$work"
python3 -m venv tools
tools/bin/pip install --quiet build auditwheel patchelf
mkdir -p "$root/dist"

make_wheel() {
  tools/bin/python -m build --wheel --outdir raw "$clone"
  PATH=$work/tools/bin:$PATH auditwheel repair --wheel-dir repaired raw/*.whl
  cp repaired/*.whl "$root/dist"
  package=$(echo repaired/*.whl)
}

make_sdist() {
  tools/bin/python -m build --sdist --outdir source "$clone"
  cp source/*.tar.gz "$root/dist"
  package=$(echo source/*.tar.gz)
}

make_git() { package=git+file://$root@$(git -C "$root" rev-parse HEAD); }

for route; do
  say "installing by the route $route"
  "make_$route"
  python3 -m venv "$route"
  "$route/bin/pip" install --quiet "$package" pandas
  "$route/bin/python" -I "$root/python/tests/installed.py" "$adult"
  say "the route $route passed"
done

# shellcheck shell=bash
# What ./run, ./test and .ci/run share. They keep off standard input, and print only what they return.

root=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd -P)
cores=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)}

# shellcheck disable=SC2034
{
  build_packages=(g++ cmake ninja-build libeigen3-dev libhwy-dev libfmt-dev nlohmann-json3-dev libfast-float-dev
    libcli11-dev zlib1g-dev libbz2-dev liblzma-dev libzstd-dev libxxhash-dev libutf8proc-dev)
  mpi_packages=(libopenmpi-dev openmpi-bin)
  test_packages=(libgtest-dev libgmock-dev librapidcheck-dev)
  python_module=(-DSVRSQP_BUILD_PYTHON=ON "-DPython_EXECUTABLE=$root/build/venv/bin/python")
}

say() { printf 'svrsqp: %s\n' "$*" >&2; }

die() {
  say "error: $*"
  exit 2
}

has() { command -v "$1" >/dev/null; }

is_debian() { has apt-get && has dpkg-query; }

apt_as_root() {
  local command=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 "$@")
  if ((EUID != 0)); then
    has sudo || return 1
    command=(sudo "${command[@]}")
  fi
  "${command[@]}"
} </dev/null >&2

explain_requirements() {
  say "building needs a C++20 compiler, CMake 3.25, Ninja, git, and the headers of zlib, bzip2 and xz."
  say "CMake fetches the other libraries unless they are installed; docs/building.md lists them."
}

# install_packages PACKAGE...: installs those that are missing. Other systems are left to CMake's own search.
install_packages() {
  is_debian || return 0
  local installed package missing=()
  installed=$(dpkg-query --show --showformat='<${Package} ${db:Status-Status}>' "$@" 2>/dev/null) || true
  for package; do
    [[ $installed == *"<$package installed>"* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  say "installing ${missing[*]}"
  apt_as_root update || say "apt-get update failed; trying the package lists as they are"
  apt_as_root install --yes --no-install-recommends "${missing[@]}" ||
    die "cannot install packages; as root, run: apt-get update && apt-get install ${missing[*]}"
} </dev/null >&2

# Prints CMake's setting for MPI, which is on wherever MPI is or can be installed.
mpi_setting() {
  has mpicxx || (install_packages "${mpi_packages[@]}") || say "going on without MPI"
  if has mpicxx; then echo SVRSQP_MPI:BOOL=ON; else echo SVRSQP_MPI:BOOL=OFF; fi
}

# locked COMMAND...: runs it while no other script of this checkout is setting up or building.
locked() {
  mkdir -p "$root/build" || die "cannot create $root/build"
  (
    if has flock; then flock 9; fi
    "$@" 9>&-
  ) 9>"$root/build/.lock"
} </dev/null >&2

# is_configured FOLDER: false too for a folder that was copied from another checkout.
is_configured() {
  [[ -f $1/build.ninja ]] && grep -qsxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$1/CMakeCache.txt"
}

# configure FOLDER [CMAKE_ARGUMENT...]
configure() {
  local folder=$1 output
  shift
  if ! is_configured "$folder"; then
    set -- --fresh -G Ninja "$@"
    if has ccache; then set -- -DCMAKE_CXX_COMPILER_LAUNCHER=ccache "$@"; fi
  fi
  output=$(cmake -S "$root" -B "$folder" "$@" 2>&1) && return
  printf '%s\n' "$output"
  is_debian || explain_requirements
  die "cannot configure $folder"
} </dev/null >&2

# build FOLDER TARGET: silent when there is nothing to do.
build() {
  [[ $(ninja -C "$1" -n "$2" 2>&1) != *"no work to do"* ]] || return 0
  ninja -C "$1" -j "$cores" "$2" || die "the build failed"
} </dev/null >&2

# Makes build/venv match requirements-dev.txt.
install_python_tools() {
  local venv=$root/build/venv wanted
  wanted=$(printf '# %s\n' "$venv" && cat "$root/requirements-dev.txt")
  install_packages python3 python3-venv python3-dev
  [[ -x $venv/bin/python && $(cat "$venv/installed.txt" 2>/dev/null) == "$wanted" ]] && return
  say "installing requirements-dev.txt into $venv"
  python3 -m venv --clear "$venv" || die "cannot create $venv; it needs Python 3.11 or later, with venv"
  "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --no-compile \
    --requirement "$root/requirements-dev.txt" || die "cannot install requirements-dev.txt"
  printf '%s\n' "$wanted" >"$venv/installed.txt"
} </dev/null >&2

"""Run clang-tidy on each translation unit of a configured build folder.

A unity file is checked as a whole, so Eigen is parsed once for a component, not once for a file.
"""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# The static analyzer's budget for one function. With its default, 225000, nearly all the time goes
# on paths through Eigen and through GoogleTest's macros.
SOURCE_NODES = 20000
TEST_NODES = 2000

# The checks walk all of the syntax tree, most of which is system headers. Leaving out the templates
# that nothing instantiates, and allocating in huge pages, together halve the time.
LAZY_TEMPLATES = "-fdelayed-template-parsing"
ENVIRONMENT = {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1", **os.environ}


@dataclass(frozen=True)
class Unit:
    target: str
    file: Path
    flags: list[str]
    directory: Path


def compiler_flags(command: str) -> list[str]:
    """The flags between the compiler's name and `-o OBJECT -c SOURCE`."""
    words = shlex.split(command)
    return [word for word in words[1 : words.index("-o")] if word != "-Werror"]


def analyzable(file: Path) -> Path:
    """The analyzer skips included .cpp files, unless the main file's name has "UnifiedSource"."""
    if file.parent.name != "Unity":
        return file
    copy = file.with_name(f"UnifiedSource_{file.name}")
    copy.write_bytes(file.read_bytes())
    return copy


def read_units(build: Path) -> list[Unit]:
    units = []
    for entry in json.loads((build / "compile_commands.json").read_text()):
        file = Path(entry["file"])
        target = re.search(r"CMakeFiles/([^/]+)\.dir/", entry["command"])
        if target and "_deps" not in file.parts:
            flags = compiler_flags(entry["command"])
            units.append(Unit(target[1], analyzable(file), flags, Path(entry["directory"])))
    return units


def check(unit: Unit) -> bool:
    nodes = TEST_NODES if unit.target.startswith("test_") else SOURCE_NODES
    command = ["clang-tidy-19", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", str(unit.file)]
    command += ["--", *unit.flags, LAZY_TEMPLATES]
    command += ["-Xclang", "-analyzer-config", "-Xclang", f"max-nodes={nodes}"]
    began = time.monotonic()
    run = subprocess.run(
        command, cwd=unit.directory, env=ENVIRONMENT, capture_output=True, text=True, check=False
    )
    outcome = "clean" if run.returncode == 0 else f"FAILED\n{run.stdout}{run.stderr}"
    print(f"clang-tidy {unit.target} ({time.monotonic() - began:.0f} s): {outcome}", flush=True)
    return run.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder with compile_commands.json")
    parser.add_argument("targets", nargs="*", help="CMake targets, such as svrsqp_data (all)")
    parser.add_argument("--jobs", type=int, default=2, help="units to check at once (2)")
    arguments = parser.parse_args()

    units = read_units(arguments.build)
    if unknown := set(arguments.targets) - {unit.target for unit in units}:
        parser.error(f"no such target: {', '.join(sorted(unknown))}")
    chosen = [unit for unit in units if not arguments.targets or unit.target in arguments.targets]
    with ThreadPoolExecutor(arguments.jobs) as pool:
        passed = list(pool.map(check, chosen))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())

"""Run svrsqp's benchmarks, and write tables and plots to build/benchmarks/results/."""

import argparse
import os
import platform
import sys
from importlib.metadata import version
from pathlib import Path
from time import perf_counter

from benchmarks import catalog
from benchmarks.contest import PEERS
from benchmarks.peers.tuning import blas_threads
from benchmarks.settings import RESULTS, THREADS, BenchmarkError, Settings, progress
from benchmarks.suites import (
    ablation,
    cluster,
    estimators,
    fairness,
    glm,
    inequalities,
    kernels,
    paper,
    peers,
    reading,
    s2mpj,
    scaling,
    wide,
)

SUITES = {
    "kernels": kernels.run,
    "reading": reading.run,
    "peers": peers.run,
    "scaling": scaling.run,
    "wide": wide.run,
    "glm": glm.run,
    "inequalities": inequalities.run,
    "fairness": fairness.run,
    "estimators": estimators.run,
    "cluster": cluster.run,
    "s2mpj": s2mpj.run,
    "paper": paper.run,
    "ablation": ablation.run,
}


def parse_arguments() -> tuple[list[str], Settings]:
    parser = argparse.ArgumentParser(prog="benchmarks/run", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"{', '.join(SUITES)} (all)")
    for flag, metavar, names in (
        ("--only", "PROBLEM", catalog.NAMES),
        ("--solvers", "SOLVER", ["svrsqp", *PEERS]),
    ):
        text = f"{', '.join(names)} (all)"
        parser.add_argument(
            flag, nargs="+", action="extend", default=[], choices=names, metavar=metavar, help=text
        )
    parser.add_argument("--method", default="auto", help="svrsqp's method (auto)")
    parser.add_argument("--quick", action="store_true", help="small sizes, caps and repeat counts")
    given = parser.parse_args()
    for suite in given.suites:
        if suite not in SUITES:
            parser.error(f"there is no suite '{suite}'; the suites are {', '.join(SUITES)}")
    settings = Settings(tuple(given.only), tuple(given.solvers), given.method, given.quick)
    return given.suites or list(SUITES), settings


def conditions(settings: Settings) -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    packages = ("numpy", "scipy", "scikit-learn", "cvxpy", "clarabel")
    text = (
        f"`{' '.join(['benchmarks/run', *sys.argv[1:]])}` on {next(models, platform.machine())}, "
        f"{THREADS} threads of {len(os.sched_getaffinity(0))} available, with "
        f"{', '.join(f'{package} {version(package)}' for package in packages)}.\n"
    )
    if settings.quick:
        text += "This is a quick run, and the goals are meant for a full one.\n"
    return text


def run_suite(name: str, settings: Settings) -> bool:
    """Returns False if the suite has none of the chosen problems."""
    began = perf_counter()
    sections = []
    for table in SUITES[name](settings):
        if table.rows:
            table.write_csv(RESULTS)
            sections.append(table.markdown())
            print(sections[-1], flush=True)
    if sections:
        page = RESULTS / f"{name}.md"
        page.write_text("\n".join([f"# {name}\n", conditions(settings), *sections]), "utf-8")
        progress(f"wrote {page} after {perf_counter() - began:.0f} s")
    return bool(sections)


def main() -> int:
    suites, settings = parse_arguments()
    RESULTS.mkdir(parents=True, exist_ok=True)
    try:
        # Idle BLAS threads in this process would spin on the cores while a solver is timed.
        with blas_threads("one thread"):
            ran = [run_suite(suite, settings) for suite in suites]
        if not any(ran):
            raise BenchmarkError(f"{', '.join(suites)}: no problem is among those of --only")
    except BenchmarkError as error:
        progress(f"error: {error}")
        return 2
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())

"""Sparse problems with too many columns for an n x n matrix."""

from collections.abc import Iterator

from benchmarks import catalog, native
from benchmarks.contest import hold_contest
from benchmarks.settings import RESULTS, Settings, progress
from benchmarks.standings import plot, standings
from benchmarks.suites.peers import summary
from benchmarks.tables import Table, duration, error, megabytes, number, verdict

MEMORY_GOAL = 2e9


def synthetic(settings: Settings) -> Table:
    progress("sparse: svrsqp")
    problem = catalog.standard_problem("sparse", settings)
    with native.store(problem) as stored:
        fits = native.fit(stored, [0], {"method": settings.method})
    columns = ["Problem", "Status", "KKT error", "Epochs", "Time", "Peak memory", "Goal", "Verdict"]
    table = Table("wide-synthetic", "A square sparse problem with 30 entries a row", columns)
    table.add(
        *(problem.title, fits.status, error(fits.error), number(fits.epochs)),
        *(duration(fits.seconds), megabytes(fits.peak_bytes)),
        f"converges in under {megabytes(MEMORY_GOAL)}",
        verdict(fits.status == "converged" and fits.reached and fits.peak_bytes < MEMORY_GOAL),
    )
    return table


def run(settings: Settings) -> Iterator[Table]:
    if settings.problems(["sector"]):
        contests = [hold_contest(catalog.standard_problem("sector", settings), ["lbfgs"], settings)]
        yield summary("wide", contests, {"sector": 3})
        yield standings("wide", contests)
        plot(contests, RESULTS / "wide.png")
    if settings.problems(["sparse"]):
        yield synthetic(settings)

"""Sparse problems with too many columns for an n x n matrix."""

from collections.abc import Iterator

from benchmarks import catalog, native
from benchmarks.contest import hold_contest
from benchmarks.problem import Problem
from benchmarks.settings import RESULTS, Settings, progress
from benchmarks.standings import plot, standings
from benchmarks.suites.peers import summary
from benchmarks.tables import Table, duration, error, megabytes, number, verdict

MEMORY_GOAL = 2e9


def memory_table(name: str, title: str, problem: Problem, goal: float, settings: Settings) -> Table:
    progress(f"{problem.name}: svrsqp")
    with native.store(problem) as stored:
        fits = native.fit(stored, [0], {"method": settings.method})
    columns = ["Problem", "Status", "KKT error", "Epochs", "Time", "Peak memory", "Goal", "Verdict"]
    table = Table(name, title, columns)
    table.add(
        *(problem.title, fits.status, error(fits.error), number(fits.epochs)),
        *(duration(fits.seconds), megabytes(fits.peak_bytes)),
        f"converges in under {megabytes(goal)}",
        verdict(fits.status == "converged" and fits.reached and fits.peak_bytes < goal),
    )
    return table


def run(settings: Settings) -> Iterator[Table]:
    if settings.problems(["sector"]):
        contests = [hold_contest(catalog.standard_problem("sector", settings), ["lbfgs"], settings)]
        yield summary("wide", contests, {"sector": 3})
        yield standings("wide", contests)
        plot(contests, RESULTS / "wide.png")
    if settings.problems(["sparse"]):
        problem = catalog.standard_problem("sparse", settings)
        title = "A square sparse problem with 30 entries a row"
        yield memory_table("wide-synthetic", title, problem, MEMORY_GOAL, settings)

"""Bounds, orderings and an L1 term."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks import catalog
from benchmarks.contest import Contest, hold_contest
from benchmarks.problem import Problem
from benchmarks.settings import RESULTS, Settings
from benchmarks.standings import plot, standings
from benchmarks.suites.peers import summary
from benchmarks.suites.wide import memory_table
from benchmarks.tables import Table

GOAL = 3.0
MEMORY_GOAL = 500e6


def unconstrained(name: str, settings: Settings) -> Problem:
    features, labels = catalog.load(name, settings)
    no_rows = np.empty((0, features.shape[1]))
    return Problem(name, features, labels, 1 / len(labels), no_rows, np.empty(0))


def contests_on(name: str, settings: Settings) -> Iterator[Contest]:
    free = unconstrained(name, settings)
    ones = np.ones((1, free.columns))
    for problem in (
        replace(free, name=f"{name}, simplex", a=ones, b=np.ones(1), nonnegative=True),
        replace(free, name=f"{name}, chain", orderings=50),
        replace(free, name=f"{name}, L1 and zero sum", a=ones, b=np.zeros(1), l1=2e-3),
    ):
        with_bounds_alone = ["lbfgs"] if problem.orderings else []
        peers = ["ipopt", "slsqp", *with_bounds_alone, "trust-constr", "clarabel"]
        yield hold_contest(problem, peers, replace(settings, race=True))


def run(settings: Settings) -> Iterator[Table]:
    names = settings.problems(["a9a", "dense"])
    contests = [contest for name in names for contest in contests_on(name, settings)]
    if contests:
        yield summary("inequalities", contests, {contest.name: GOAL for contest in contests})
        yield standings("inequalities", contests)
        plot(contests, RESULTS / "inequalities.png")
    if settings.problems(["sector"]):
        free = unconstrained("sector", settings)
        problem = replace(free, l2=0.0, l1=1e-5, nonnegative=True, intercept=True)
        title = "A wide problem with coef ≥ 0, l1 = 1e-5 and an intercept"
        yield memory_table("inequalities-wide", title, problem, MEMORY_GOAL, settings)

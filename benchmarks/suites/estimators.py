"""The Python estimator's `fit`, against the C++ solve and against scikit-learn."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from statistics import median
from time import perf_counter
from typing import Any

import numpy as np
from sklearn.linear_model import LogisticRegression
from threadpoolctl import threadpool_limits

import svrsqp
from benchmarks import catalog, native
from benchmarks.problem import Array, Problem, kkt_error
from benchmarks.settings import THREADS, TOLERANCE, Settings, progress
from benchmarks.tables import GOAL_COLUMNS, Cell, Table, at_least, at_most, duration, error

OVERHEAD_GOAL = 1.3
TURNS = 9

# Each solver's `tol` for a gradient of 1e-8. That of liblinear is relative, and those of SAG and
# SAGA are for the change in x.
RIVALS = {
    "newton-cholesky": 1e-8,
    "lbfgs": 1e-8,
    "newton-cg": 1e-8,
    "liblinear": 1e-8,
    "sag": 1e-7,
    "saga": 1e-7,
}
ON_LARGE_DATA = ("newton-cholesky", "lbfgs", "newton-cg")  # The rest take minutes


def timed_fit(model: Any, problem: Problem) -> tuple[float, Array]:
    """The seconds, and the coefficients."""
    with warnings.catch_warnings(action="ignore"):
        began = perf_counter()
        model.fit(problem.features, problem.labels)
        return perf_counter() - began, model.coef_[0]


def ours(problem: Problem, repeats: int) -> tuple[float, float]:
    """The median time and the largest error. As in C++, errors are found after the last seed."""
    model = svrsqp.ConstrainedLogisticRegression(
        l2=problem.l2, equalities=(problem.a, problem.b), fit_intercept=False, threads=THREADS
    )
    runs = [timed_fit(model.set_params(seed=seed), problem) for seed in range(repeats)]
    return median(seconds for seconds, _ in runs), max(kkt_error(problem, x) for _, x in runs)


def overhead(problem: Problem, repeats: int) -> list[Cell]:
    """The two take turns, since the host's speed drifts by more than the goal allows."""
    with native.store(problem) as stored:
        turns = [
            (native.fit(stored, range(repeats), {"threads": THREADS}), *ours(problem, repeats))
            for _ in range(1 if problem.large else TURNS)
        ]
    python = median(seconds for _, seconds, _ in turns)
    solve = median(fits.seconds for fits, _, _ in turns)
    with_dataset = median(fits.seconds_with_dataset for fits, _, _ in turns)
    ratio = python / solve if all(found <= TOLERANCE for _, _, found in turns) else None
    times = map(duration, (python, solve, with_dataset))
    return [problem.title, *times, *at_most(ratio, OVERHEAD_GOAL)]


def rivals(problem: Problem, repeats: int) -> Iterator[tuple[str, float, float]]:
    """Each is run once, and again if it is quick. BLAS has two threads for dense rows."""
    for solver in ON_LARGE_DATA if problem.large else RIVALS:
        model = LogisticRegression(
            C=1 / (problem.l2 * problem.rows),
            fit_intercept=False,
            solver=solver,
            tol=RIVALS[solver],
            max_iter=100 if solver.startswith("sag") else 1000,
            random_state=0,
        )
        with threadpool_limits(THREADS if problem.dense else 1):
            runs = [timed_fit(model, problem)]
            runs += [timed_fit(model, problem) for _ in range(min(repeats, int(4 / runs[0][0])))]
        yield solver, median(seconds for seconds, _ in runs), kkt_error(problem, runs[0][1])


def run(settings: Settings) -> Iterator[Table]:
    columns = ["Problem", "Python", "C++", "C++ with Dataset", *GOAL_COLUMNS]
    overheads = Table("estimators", "`fit` against the C++ solve", columns)
    columns = ["Problem", "svrsqp", "scikit-learn", "Its solver", *GOAL_COLUMNS]
    summary = Table("estimators-free", "With no constraints, against scikit-learn", columns)
    details = Table("estimators-all", "Every solver", ["Problem", "Solver", "Time", "Gradient"])
    for name in settings.problems(["a9a", "dense"]):
        progress(f"estimators, {name}")
        problem = catalog.standard_problem(name, settings)
        repeats = settings.repeats(problem.large)
        overheads.add(*overhead(problem, repeats))

        free = replace(problem, a=np.empty((0, problem.columns)), b=np.empty(0))
        seconds, found = ours(free, repeats)
        theirs = list(rivals(free, repeats))
        for solver, time, gradient in [("svrsqp", seconds, found), *theirs]:
            details.add(problem.title, solver, duration(time), error(gradient))
        # A rival that stops short of the tolerance counts all the same, at the time that it took.
        solver, best, _ = min(theirs, key=lambda entry: entry[1])
        ratio = best / seconds if found <= TOLERANCE else None
        summary.add(problem.title, duration(seconds), duration(best), solver, *at_least(ratio, 1))
    yield from (overheads, summary, details)

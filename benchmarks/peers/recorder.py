"""Times a peer from methods.py."""

from collections.abc import Iterator
from time import perf_counter

import numpy as np

from benchmarks.outcome import Run, Trace, thinned
from benchmarks.peers.methods import Method, Solve
from benchmarks.peers.objective import Objective, Plan
from benchmarks.problem import Array, Problem, kkt_error
from benchmarks.settings import TOLERANCE

REPEAT_SECONDS = 3  # No repeat starts once a peer's best variant has had this long


class Finished(Exception):
    pass


class Recorder:
    """Keeps each point that improves on the last, with the clock paused.

    The peer's own gradient says when to stop, which saves a pass. The verdict is `judge`'s.
    """

    def __init__(self, problem: Problem, cap: float) -> None:
        self.trace: Trace = []
        self.error = np.inf
        self.seconds = 0.0
        self._problem = problem
        self._cap = cap
        self._resumed = perf_counter()

    def __call__(self, x: Array, gradient: Array) -> None:
        self.seconds += perf_counter() - self._resumed
        error = kkt_error(self._problem, x, gradient)
        if error < self.error:
            self.error = error
            self.trace.append((self.seconds, x))
        if error <= TOLERANCE:
            raise Finished
        if self.seconds > self._cap:
            raise Finished("time cap")
        self._resumed = perf_counter()


def record(
    problem: Problem, objective: Objective, solve: Solve, cap: float
) -> tuple[Recorder, str]:
    recorder = Recorder(problem, cap)
    objective.restart(recorder)
    try:
        ending = solve(problem, objective)
    except (Finished, np.linalg.LinAlgError) as reason:
        ending = str(reason)
    if recorder.error > TOLERANCE and recorder.trace:  # Show how long it went on
        recorder.trace.append((recorder.seconds, recorder.trace[-1][1]))
    return recorder, ending


def best_runs(
    problem: Problem, method: Method, plan: Plan, cap: float, repeats: int
) -> Iterator[Run]:
    """Tries every variant, and yields the runs of the best."""
    objective = Objective(problem, plan)
    variants = method.variants(problem)
    tried, limit = {}, cap
    for name, solve in variants.items():
        tried[name] = recorder, _ = record(problem, objective, solve, limit)
        if recorder.error <= TOLERANCE:
            limit = recorder.seconds
    best = min(
        tried, key=lambda name: (max(tried[name][0].error, TOLERANCE), tried[name][0].seconds)
    )

    results = [tried[best]]
    while len(results) < repeats and sum(run.seconds for run, _ in results) < REPEAT_SECONDS:
        results.append(record(problem, objective, variants[best], cap))
    for recorder, ending in results:
        yield Run(f"{best}, {plan}", thinned(recorder.trace, 10 if problem.large else 25), ending)

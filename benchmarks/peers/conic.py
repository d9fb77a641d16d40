"""CVXPY with Clarabel, which treats the loss as two exponential cones a row."""

import warnings
from collections.abc import Iterator
from time import perf_counter

import cvxpy
import numpy as np

from benchmarks.outcome import Run, Trace
from benchmarks.problem import Problem, kkt_error
from benchmarks.settings import THREADS, TOLERANCE

OPTIONS = {
    "tol_gap_abs": 1e-14,
    "tol_gap_rel": 1e-14,
    "tol_feas": 1e-14,
    "max_threads": THREADS,
    "accept_unknown": True,
    "warm_start": False,
}


def clarabel_runs(problem: Problem, cap: float) -> Iterator[Run]:
    """The clock is Clarabel's own, so it leaves out the time that CVXPY takes to compile.

    Clarabel shows no iterates. To find the first good one, solve again with fewer iterations.
    """
    x = cvxpy.Variable(problem.columns)
    losses = cvxpy.logistic(-cvxpy.multiply(problem.labels, problem.features @ x))
    total = cvxpy.sum(losses) + problem.rows * problem.l2 / 2 * cvxpy.sum_squares(x)
    if problem.l1:
        total += problem.rows * problem.l1 * cvxpy.norm1(x)
    constraints = [problem.a @ x == problem.b] if len(problem.b) else []
    if problem.nonnegative:
        constraints.append(x >= 0)
    if problem.orderings:
        constraints.append(x[: problem.orderings] <= x[1 : problem.orderings + 1])
    model = cvxpy.Problem(cvxpy.Minimize(total), constraints)

    trace: Trace = []

    def solve(iterations: int) -> bool:
        with warnings.catch_warnings(action="ignore"):  # They say that it stopped early
            model.solve(cvxpy.CLARABEL, max_iter=iterations, time_limit=cap, **OPTIONS)
        point = np.array(x.value, dtype=np.float64)
        trace.append((model.solver_stats.solve_time, point))
        return kkt_error(problem, point) <= TOLERANCE

    began = perf_counter()
    try:
        reached = solve(200)
        ending = "time cap" if trace[0][0] >= cap else f"stopped as {model.status}"
        too_few, enough = 0, model.solver_stats.num_iters
        while reached and enough - too_few > 1 and perf_counter() - began < cap:
            middle = (too_few + enough) // 2 if trace[0][0] < cap / 10 else enough - 1
            too_few, enough = (too_few, middle) if solve(middle) else (middle, enough)
    except cvxpy.SolverError:
        ending = "Clarabel failed"
    yield Run("Clarabel's time only", sorted(trace, key=lambda entry: entry[0]), ending)

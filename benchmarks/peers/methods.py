"""The peers that NumPy and SciPy provide.

Each runs until it can do no better. The objective sees every point, and ends the run by raising.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import linalg, optimize

from benchmarks.peers.objective import Objective
from benchmarks.problem import Array, Problem

Solve = Callable[[Problem, Objective], str]  # Returns why it gave up

MANY = 100_000


def slsqp(problem: Problem, objective: Objective, start: Array) -> str:
    result = optimize.minimize(
        objective.value_and_gradient,
        start,
        jac=True,
        method="SLSQP",
        constraints={
            "type": "eq",
            "fun": lambda x: problem.a @ x - problem.b,
            "jac": lambda x: problem.a,
        },
        options={"ftol": 1e-30, "maxiter": MANY},
    )
    return str(result.message)


def trust_constr(problem: Problem, objective: Objective, start: Array) -> str:
    result = optimize.minimize(
        objective.value_and_gradient,
        start,
        jac=True,
        hess=objective.hessian,
        method="trust-constr",
        constraints=optimize.LinearConstraint(problem.a, problem.b, problem.b),
        options={"gtol": 0, "xtol": 1e-14, "maxiter": MANY, "initial_tr_radius": 10},
    )
    return str(result.message)


def lbfgs(problem: Problem, objective: Objective, memory: int) -> str:
    """From a feasible point, projected gradients keep L-BFGS in the null space, with no basis."""
    inverse = np.linalg.inv(problem.a @ problem.a.T)

    def projected(x: Array) -> tuple[float, Array]:
        value, gradient = objective.value_and_gradient(x)
        return value, gradient - inverse @ (problem.a @ gradient) @ problem.a

    x = inverse @ problem.b @ problem.a
    options = {"maxcor": memory, "ftol": 0, "gtol": 0, "maxiter": MANY, "maxfun": MANY}
    for _ in range(
        5
    ):  # A line search that failed on rounding errors often succeeds after a restart
        result = optimize.minimize(projected, x, jac=True, method="L-BFGS-B", options=options)
        x = result.x
    return str(result.message)


def newton(problem: Problem, objective: Objective) -> str:
    """Newton's method on an orthonormal basis of the null space, with backtracking."""
    count = len(problem.b)
    q, r = np.linalg.qr(problem.a.T, mode="complete")
    x = q[:, :count] @ np.linalg.solve(r[:count].T, problem.b)
    basis = np.ascontiguousarray(q[:, count:])
    for _ in range(200):
        value, gradient = objective.value_and_gradient(x)
        factor = linalg.cho_factor(basis.T @ objective.hessian(x) @ basis, check_finite=False)
        step = -basis @ linalg.cho_solve(factor, gradient @ basis, check_finite=False)
        ceiling = value * (1 + 1e-14)  # The last steps gain less than the value's rounding error
        while objective.value_and_gradient(x + step)[0] > ceiling + 1e-4 * (gradient @ step):
            step /= 2
        x = x + step
    return "200 iterations"


@dataclass(frozen=True)
class Method:
    variants: Callable[[Problem], dict[str, Solve]]  # The best of them is reported
    uses_hessian: bool


def from_each_start(solve: Callable[..., str], problem: Problem) -> dict[str, Solve]:
    return {name: partial(solve, start=start) for name, start in problem.starts().items()}


def with_each_memory(_: Problem) -> dict[str, Solve]:
    return {f"memory {memory}": partial(lbfgs, memory=memory) for memory in (30, 10, 5)}


METHODS = {
    "newton": Method(lambda _: {"feasible start": newton}, uses_hessian=True),
    "lbfgs": Method(with_each_memory, uses_hessian=False),
    "slsqp": Method(partial(from_each_start, slsqp), uses_hessian=False),
    "trust-constr": Method(partial(from_each_start, trust_constr), uses_hessian=True),
}

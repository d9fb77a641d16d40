"""The peers that NumPy and SciPy provide.

Each runs until it can do no better. The objective sees every point, and ends the run by raising.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import linalg, optimize

from benchmarks.peers.objective import Objective
from benchmarks.peers.smooth import SmoothForm
from benchmarks.problem import Array, Problem

Solve = Callable[[Problem, Objective], str]  # Returns why it gave up

MANY = 100_000
# The objective is a mean, so its multipliers are small, and so must the barrier be.
BARRIER = {
    "initial_barrier_parameter": 1e-4,
    "initial_barrier_tolerance": 1e-4,
    "barrier_tol": 1e-18,
}


def bounds(form: SmoothForm) -> optimize.Bounds | None:
    return optimize.Bounds(form.floor, np.inf) if np.isfinite(form.floor) else None


def slsqp(problem: Problem, objective: Objective, start: Array) -> str:
    form = SmoothForm(problem)
    equalities = {"type": "eq", "fun": lambda z: form.a @ z - form.b, "jac": lambda _: form.a}
    orderings = {"type": "ineq", "fun": lambda z: form.rises @ z, "jac": lambda _: form.rises}
    result = optimize.minimize(
        form.value_and_gradient,
        form.z(start),
        args=(objective,),
        jac=True,
        method="SLSQP",
        bounds=bounds(form),
        constraints=[equalities] * bool(len(form.a)) + [orderings] * bool(len(form.rises)),
        options={"ftol": 1e-30, "maxiter": MANY},
    )
    return str(result.message)


def trust_constr(problem: Problem, objective: Objective, start: Array) -> str:
    form = SmoothForm(problem)
    blocks = ((form.a, form.b, form.b), (form.rises, 0, np.inf))
    options = {"gtol": 0, "xtol": 1e-14, "maxiter": MANY, "initial_tr_radius": 10}
    result = optimize.minimize(
        form.value_and_gradient,
        form.z(start),
        args=(objective,),
        jac=True,
        hess=form.hessian,
        method="trust-constr",
        bounds=bounds(form),
        constraints=[optimize.LinearConstraint(*block) for block in blocks if len(block[0])],
        options=options | BARRIER,
    )
    return str(result.message)


def restarted_lbfgs(
    function: Callable[[Array], tuple[float, Array]],
    z: Array,
    memory: int,
    limits: optimize.Bounds | None = None,
) -> str:
    """A line search that failed on rounding errors often succeeds after a restart."""
    options = {"maxcor": memory, "ftol": 0, "gtol": 0, "maxiter": MANY, "maxfun": MANY}
    for _ in range(5):
        result = optimize.minimize(
            function, z, jac=True, method="L-BFGS-B", bounds=limits, options=options
        )
        z = result.x
    return str(result.message)


def lbfgs_on_differences(problem: Problem, objective: Objective, memory: int) -> str:
    """A chain of orderings is a set of bounds on z[j] = x[j] − x[j − 1]."""
    length = problem.orderings + 1
    sums = linalg.block_diag(np.tri(length), np.eye(problem.columns - length))

    def in_differences(z: Array) -> tuple[float, Array]:
        value, gradient = objective.value_and_gradient(sums @ z)
        return value, gradient @ sums

    floor = np.full(problem.columns, -np.inf)
    floor[1:length] = 0
    start = np.zeros(problem.columns)
    return restarted_lbfgs(in_differences, start, memory, optimize.Bounds(floor, np.inf))


def lbfgs(problem: Problem, objective: Objective, memory: int) -> str:
    """From a feasible point, projected gradients keep L-BFGS in the null space, with no basis."""
    inverse = np.linalg.inv(problem.a @ problem.a.T)

    def projected(x: Array) -> tuple[float, Array]:
        value, gradient = objective.value_and_gradient(x)
        return value, gradient - inverse @ (problem.a @ gradient) @ problem.a

    return restarted_lbfgs(projected, inverse @ problem.b @ problem.a, memory)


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


def with_each_memory(problem: Problem) -> dict[str, Solve]:
    solve = lbfgs_on_differences if problem.orderings else lbfgs
    return {f"memory {memory}": partial(solve, memory=memory) for memory in (30, 10, 5)}


METHODS = {
    "newton": Method(lambda _: {"feasible start": newton}, uses_hessian=True),
    "lbfgs": Method(with_each_memory, uses_hessian=False),
    "slsqp": Method(partial(from_each_start, slsqp), uses_hessian=False),
    "trust-constr": Method(partial(from_each_start, trust_constr), uses_hessian=True),
}

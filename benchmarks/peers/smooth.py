"""A problem as general solvers take it: a smooth objective, linear rows, and a bound."""

import numpy as np

from benchmarks.peers.objective import Objective
from benchmarks.problem import Array, Problem


class SmoothForm:
    """Minimise f(x) + l1 Σz subject to a @ z = b, rises @ z ≥ 0 and z ≥ floor.

    z is x itself, unless there is an L1 term. Then z = (p, q) ≥ 0 and x = p − q.
    """

    def __init__(self, problem: Problem) -> None:
        self.l1 = problem.l1
        self.split = problem.l1 > 0 and not problem.nonnegative
        self.floor = 0.0 if self.split or problem.nonnegative else -np.inf
        self.a, self.b = self._in_z(problem.a), problem.b
        self.rises = self._in_z(np.diff(np.eye(problem.orderings + 1, problem.columns), axis=0))

    def z(self, x: Array) -> Array:
        return np.maximum(self._in_z(x), 0) if self.split else x

    def value_and_gradient(self, z: Array, objective: Objective) -> tuple[float, Array]:
        if not self.l1:
            return objective.value_and_gradient(z)
        value, gradient = objective.value_and_gradient(self._x(z))
        return value + self.l1 * z.sum(), self._in_z(gradient) + self.l1

    def hessian(self, z: Array, objective: Objective) -> Array:
        return self._in_z(self._in_z(objective.hessian(self._x(z))).T)

    def _x(self, z: Array) -> Array:
        return z[: len(z) // 2] - z[len(z) // 2 :] if self.split else z

    def _in_z(self, rows: Array) -> Array:
        """Linear functions of x, as functions of z."""
        return np.concatenate([rows, -rows], axis=-1) if self.split else rows

"""A benchmark problem, and the KKT error by which every answer to it is judged."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.special import expit

from benchmarks import proximal

Array = proximal.Array
Features = Any  # An Array, or a scipy.sparse.csr_array


@dataclass(frozen=True)
class Problem:
    """Minimise mean(log(1 + exp(−labels · (features @ x)))) + l2 ‖x‖² / 2 subject to a @ x = b."""

    name: str
    features: Features
    labels: Array  # ±1
    l2: float
    a: Array
    b: Array
    unit_norm: bool = False  # Adds the constraint ‖x‖² = 1
    nonnegative: bool = False  # Adds x ≥ 0
    orderings: int = 0  # Adds x[0] ≤ … ≤ x[orderings]
    l1: float = 0.0  # Adds l1 ‖x‖₁ to the objective
    intercept: bool = False  # One more entry of x, free and unpenalised. No peer takes it

    @property
    def rows(self) -> int:
        return len(self.labels)

    @property
    def columns(self) -> int:
        return int(self.features.shape[1])

    @property
    def dense(self) -> bool:
        return isinstance(self.features, np.ndarray)

    @property
    def large(self) -> bool:
        """True if a solve is slow enough to be repeated less often."""
        return bool(self.features.size >= 10_000_000)

    @property
    def equalities_only(self) -> bool:
        return not (self.nonnegative or self.orderings or self.l1)

    @property
    def title(self) -> str:
        return f"{self.name} ({self.rows:,} x {self.columns:,})"

    def starts(self) -> dict[str, Array]:
        """The points that a peer may start from."""
        shortest = np.linalg.lstsq(self.a, self.b)[0].astype(np.float64)
        if not self.equalities_only:
            return {"feasible start": shortest}
        return {"feasible start": shortest, "zero start": np.zeros(self.columns)}


class Residuals(NamedTuple):
    feasibility: float  # The largest violation
    stationarity: float  # ‖∇f + Jᵀy‖∞ with least-squares y, or else ‖x − prox(x − ∇f)‖∞


def plain_gradient(problem: Problem, x: Array) -> Array:
    """The textbook formula, which shares no code with any solver's objective."""
    coef, intercept = x[: problem.columns], x[problem.columns :].sum()
    slopes = -problem.labels * expit(-problem.labels * (problem.features @ coef + intercept))
    gradient = np.asarray(problem.features.T @ slopes / problem.rows + problem.l2 * coef)
    return np.append(gradient, slopes.mean()) if problem.intercept else gradient


def prox(problem: Problem, v: Array) -> Array:
    """The coefficients that minimise ‖x − v‖² / 2 + l1 ‖x‖₁ under the constraints."""
    rows = len(problem.b) + problem.unit_norm
    if not rows and not problem.orderings:
        return proximal.shrink(v, problem.l1, problem.nonnegative)
    if not rows and not problem.l1 and not problem.nonnegative:
        return proximal.put_in_order(v, problem.orderings)
    if rows == len(problem.b) == 1 and (problem.a == 1).all() and not problem.orderings:
        return proximal.shrink_to_sum(v, problem.l1, problem.nonnegative, problem.b[0])
    raise NotImplementedError(f"{problem.name}: no proximal map for this mix of constraints")


def natural_residuals(problem: Problem, x: Array, gradient: Array) -> Residuals:
    """They are continuous in x, so a point just inside a bound is as good as one on it."""
    n = problem.columns
    coef = x[:n]
    violations = [np.abs(problem.a @ coef - problem.b), -np.diff(coef[: problem.orderings + 1])]
    if problem.nonnegative:
        violations.append(-coef)
    step = np.append(coef - prox(problem, coef - gradient[:n]), gradient[n:])
    return Residuals(float(np.concatenate(violations).max(initial=0)), float(np.abs(step).max()))


def residuals(problem: Problem, x: Array, gradient: Array | None = None) -> Residuals:
    if not np.isfinite(x).all():
        return Residuals(np.inf, np.inf)
    if gradient is None:
        gradient = plain_gradient(problem, x)
    if not problem.equalities_only:
        return natural_residuals(problem, x, gradient)
    values, jacobian = problem.a @ x - problem.b, problem.a
    if problem.unit_norm:
        values, jacobian = np.append(values, x @ x - 1), np.vstack([jacobian, 2 * x])
    multipliers = np.linalg.lstsq(jacobian.T, -gradient)[0]
    return Residuals(
        float(np.abs(values).max(initial=0)),
        float(np.abs(gradient + jacobian.T @ multipliers).max()),
    )


def kkt_error(problem: Problem, x: Array, gradient: Array | None = None) -> float:
    return float(np.max(residuals(problem, x, gradient)))

"""A benchmark problem, and the KKT error by which every answer to it is judged."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

Array = NDArray[np.float64]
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
    def title(self) -> str:
        return f"{self.name} ({self.rows:,} x {self.columns:,})"

    def starts(self) -> dict[str, Array]:
        """The points that a peer may start from."""
        shortest = np.linalg.lstsq(self.a, self.b)[0].astype(np.float64)
        return {"feasible start": shortest, "zero start": np.zeros(self.columns)}


class Residuals(NamedTuple):
    feasibility: float  # ‖c‖∞
    stationarity: float  # ‖∇f + Jᵀy‖∞, with least-squares multipliers y


def plain_gradient(problem: Problem, x: Array) -> Array:
    """The textbook formula, which shares no code with any solver's objective."""
    slopes = -problem.labels * expit(-problem.labels * (problem.features @ x))
    return np.asarray(problem.features.T @ slopes / problem.rows + problem.l2 * x)


def residuals(problem: Problem, x: Array, gradient: Array | None = None) -> Residuals:
    if not np.isfinite(x).all():
        return Residuals(np.inf, np.inf)
    if gradient is None:
        gradient = plain_gradient(problem, x)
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

"""The ways to pose the census model to SciPy's SLSQP and to fairlearn."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from time import perf_counter
from typing import Any

import numpy as np
from fairlearn.reductions import DemographicParity, ExponentiatedGradient
from scipy import linalg, optimize, sparse
from scipy.special import logit
from sklearn.linear_model import LogisticRegression

from benchmarks.census import L2, Census, Linear, Mixture
from benchmarks.problem import Array
from benchmarks.settings import TOLERANCE

Solve = Callable[[], tuple[Linear | Mixture, float]]  # A model, and the seconds that it took
SAME_OBJECTIVE = 1e-7


def standardiser(rows: Census) -> Array:
    """The T of (coef, intercept) = T z, where z belongs to centred and scaled numeric columns."""
    means = rows.features.mean(axis=0)
    spreads = np.sqrt(rows.features.power(2).mean(axis=0) - means**2)
    numeric = np.array(["[" not in name for name in rows.names])
    transform = np.diag(np.append(np.where(numeric, 1 / spreads, 1), 1))
    transform[-1, :-1] = np.where(numeric, -means / spreads, 0)
    return transform


@dataclass(frozen=True)
class Pass:
    z: Array
    objective: float
    gradient: Array
    gap: float
    jacobian: Array


class Slsqp:
    """One pass over sparse rows serves the objective, the constraint and their gradients.

    Its clock stops at the first point that it evaluates with the least objective and no gap.
    """

    def __init__(self, rows: Census, whiten: bool, least: float) -> None:
        self.labels, self.contrast = rows.labels, rows.contrast
        self.rows = sparse.hstack([rows.features, np.ones((len(rows.labels), 1))], format="csr")
        self.columns = sparse.csr_array(self.rows.T)
        self.ridge = np.append(np.full(len(rows.names), L2), 0)
        self.transform = standardiser(rows)
        self.whiten, self.least = whiten, least
        self.latest: Pass | None = None

    def at(self, z: Array) -> Pass:
        if self.latest is None or not np.array_equal(z, self.latest.z):
            x = self.transform @ z
            margins = self.rows @ x
            decay = np.exp(-np.abs(margins))
            scores = np.where(margins > 0, 1, decay) / (1 + decay)
            losses = np.log1p(decay) + np.maximum(margins, 0) - self.labels * margins
            gradient = self.columns @ (scores - self.labels) / len(margins) + self.ridge * x
            self.latest = Pass(
                z.copy(),
                losses.mean() + self.ridge @ x**2 / 2,
                gradient @ self.transform,
                self.contrast @ scores,
                (self.columns @ (self.contrast * scores * (1 - scores))) @ self.transform,
            )
            is_least = abs(self.latest.objective - self.least) <= SAME_OBJECTIVE
            if is_least and abs(self.latest.gap) <= TOLERANCE:
                raise StopIteration
        return self.latest

    def solve(self) -> tuple[Linear, float]:
        began = perf_counter()
        self.latest = None
        rate = self.labels.mean()
        if self.whiten:  # The Hessian at the start becomes I, which is SLSQP's first guess
            gram = (self.columns @ self.rows).toarray() / len(self.labels)
            factor = linalg.cholesky(rate * (1 - rate) * gram + np.diag(self.ridge))
            self.transform = linalg.solve_triangular(factor, np.eye(len(factor)))
        start = np.append(np.zeros(len(self.ridge) - 1), logit(rate))
        gap = {"type": "eq", "fun": lambda z: self.at(z).gap, "jac": lambda z: self.at(z).jacobian}
        with suppress(StopIteration):
            optimize.minimize(
                lambda z: self.at(z).objective,
                linalg.solve(self.transform, start),
                jac=lambda z: self.at(z).gradient.copy(),
                constraints=gap,
                method="SLSQP",
                options={"ftol": 1e-14, "maxiter": 1000},
            )
        seconds = perf_counter() - began
        assert self.latest is not None
        x = self.transform @ self.latest.z
        return Linear(x[:-1], x[-1]), seconds


@dataclass
class SparseLearner:
    """fairlearn refuses sparse rows, so it gets their numbers, and this looks them up."""

    features: sparse.csr_array
    model: Any

    def fit(self, numbers: Array, labels: Array, sample_weight: Array) -> None:
        self.model.fit(self.features[numbers[:, 0]], labels, sample_weight=sample_weight)

    def predict(self, numbers: Array) -> Array:
        return np.asarray(self.model.predict(self.features)[numbers[:, 0]])


def reduction(rows: Census, solver: str) -> tuple[Mixture, float]:
    """The columns are standardised, and sparse, before the clock starts."""
    transform = standardiser(rows)
    features = sparse.csr_array(rows.features @ transform[:-1, :-1] + transform[-1, :-1])
    learner = LogisticRegression(C=1 / (L2 * len(rows.labels)), solver=solver, max_iter=500)
    model = ExponentiatedGradient(
        SparseLearner(features, learner), DemographicParity(difference_bound=0.001)
    )
    with warnings.catch_warnings(action="ignore"):
        began = perf_counter()
        model.fit(np.arange(len(rows.labels))[:, None], rows.labels, sensitive_features=rows.female)
        seconds = perf_counter() - began

    def in_raw_units(member: Any) -> Linear:
        x = transform @ np.append(member.model.coef_, member.model.intercept_)
        return Linear(x[:-1], x[-1])

    shares = model.weights_[model.weights_ > 0]
    return Mixture([(shares[k], in_raw_units(model.predictors_[k])) for k in shares.index]), seconds


def variants(rows: Census, least: float) -> dict[str, dict[str, Solve]]:
    return {
        "SLSQP": {
            "standardised": Slsqp(rows, False, least).solve,
            "whitened": Slsqp(rows, True, least).solve,
        },
        "fairlearn": {
            solver: partial(reduction, rows, solver) for solver in ("lbfgs", "newton-cholesky")
        },
    }

"""The ways to pose the claims model to glum. Each has its tabmat matrix before the clock starts."""

import warnings
from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np
import tabmat
from glum import GeneralizedLinearRegressor

from benchmarks.claims import L2, Answer, Claims
from benchmarks.problem import Array

Solve = Callable[[], Answer]


def solver(claims: Claims, matrix: Any, to_levels: Array, **settings: Any) -> Solve:
    """`to_levels` turns glum's coefficients into the model's."""

    def solve() -> Answer:
        model = GeneralizedLinearRegressor(family="poisson", alpha=L2, l1_ratio=0, **settings)
        with warnings.catch_warnings(action="ignore"):  # The judge decides whether it converged
            began = perf_counter()
            model.fit(matrix, claims.counts, offset=claims.offsets)
            seconds = perf_counter() - began
        named = zip(matrix.column_names, to_levels @ model.coef_, strict=True)
        return Answer(dict(named), model.intercept_, seconds)

    return solve


def as_written(claims: Claims, **settings: Any) -> Solve:
    matrix = tabmat.from_pandas(claims.features, cat_threshold=2)
    if claims.ordered:
        rows = claims.inequalities(list(matrix.column_names))
        settings |= {"A_ineq": rows, "b_ineq": np.zeros(len(rows))}
    return solver(claims, matrix, np.eye(matrix.shape[1]), **settings)


def as_bounds(claims: Claims, **settings: Any) -> Solve:
    """The variables are the steps from level to level, so that the ordering becomes bounds."""
    levels = claims.levels("VehPower")
    codes = claims.features["VehPower"].cat.codes
    steps = {level: (codes >= k).astype(float) for k, level in enumerate(levels)}
    features = claims.features.drop(columns="VehPower").assign(**steps)
    matrix = tabmat.from_pandas(features, cat_threshold=2, sparse_threshold=0)
    places = [list(matrix.column_names).index(level) for level in levels]
    to_levels = np.eye(matrix.shape[1])
    to_levels[np.ix_(places, places)] = np.tri(len(places))
    lower = np.full(matrix.shape[1], -np.inf)
    lower[places[1:]] = 0
    penalty = to_levels.T @ to_levels
    return solver(claims, matrix, to_levels, P2=penalty, lower_bounds=lower, **settings)


def variants(claims: Claims, quick: bool) -> dict[str, Solve]:
    if claims.ordered:
        forms = [("irls-ls-monotonic", as_written), ("irls-cd", as_bounds)]
    else:
        forms = [("irls-ls", as_written), ("irls-cd", as_written)]
    found = {
        f"{name}{' on steps' if form is as_bounds else ''}, gradient_tol {tol:g}": form(
            claims, solver=name, gradient_tol=tol, max_iter=20
        )
        for name, form in forms
        for tol in ([1e-4] if quick else [1e-4, 1e-8])
    }
    if claims.ordered and not quick:
        found["trust-constr"] = as_written(claims, solver="trust-constr")
    return found

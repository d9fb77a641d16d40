"""A Poisson model of the motor claims table, and a judge of answers to it."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy.optimize import nnls

from benchmarks.problem import Array

CATEGORICAL = ["Area", "VehPower", "VehBrand", "VehGas", "Region"]
L2 = 1e-6
ACTIVE = 1e-7  # A row this close to its limit may have a multiplier


@dataclass(frozen=True)
class Answer:
    coefficients: dict[str, float]  # By name, such as Density or Area[A]
    intercept: float
    seconds: float


@dataclass(frozen=True)
class Claims:
    features: pd.DataFrame  # Its columns hold floats or are categorical
    counts: Array
    offsets: Array
    ordered: bool  # Whether the coefficients of VehPower must rise

    @staticmethod
    def of(table: pd.DataFrame, ordered: bool) -> "Claims":
        features = table.drop(columns=["IDpol", "ClaimNb", "Exposure"])
        kinds = {name: "category" if name in CATEGORICAL else float for name in features}
        counts, exposures = (table[name].to_numpy(float) for name in ("ClaimNb", "Exposure"))
        return Claims(features.astype(kinds), counts, np.log(exposures), ordered)

    def levels(self, column: str) -> list[str]:
        return [f"{column}[{level}]" for level in self.features[column].cat.categories]

    def inequalities(self, names: list[str]) -> Array:
        """The rows of A in A · coef ≤ 0."""
        pairs = list(pairwise(self.levels("VehPower"))) if self.ordered else []
        rows = np.zeros((len(pairs), len(names)))
        for row, (lower, higher) in zip(rows, pairs, strict=True):
            row[[names.index(lower), names.index(higher)]] = 1, -1
        return rows

    def judge(self, answer: Answer) -> tuple[float, float]:
        """The objective and the KKT error, from the coefficients alone."""
        given = answer.coefficients
        eta = self.offsets + answer.intercept
        for name, column in self.features.items():
            if name in CATEGORICAL:
                eta += np.array([given[level] for level in self.levels(name)])[column.cat.codes]
            else:
                eta += given[name] * column.to_numpy()
        slopes = (np.exp(eta) - self.counts) / len(eta)
        sums: dict[str, float] = {}
        for name, column in self.features.items():
            if name in CATEGORICAL:
                levels = self.levels(name)
                sums.update(zip(levels, np.bincount(column.cat.codes, slopes), strict=True))
            else:
                sums[name] = slopes @ column.to_numpy()

        coef = np.array([given[name] for name in sums])
        gradient = np.array(list(sums.values())) + L2 * coef
        rows = self.inequalities(list(sums))
        active = rows[rows @ coef > -ACTIVE]
        if len(active) > 0:
            gradient += active.T @ nnls(active.T, -gradient)[0]
        objective = np.mean(np.exp(eta) - self.counts * eta) + L2 / 2 * coef @ coef
        errors = np.concatenate([np.abs(gradient), [abs(slopes.sum())], rows @ coef])
        return float(objective), float(errors.max())

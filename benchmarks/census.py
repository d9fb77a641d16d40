"""A logistic model of the census table with equal mean scores for women and men, and its judge."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.special import expit

from benchmarks.problem import Array

L2 = 1e-4


@dataclass(frozen=True)
class Linear:
    coefficients: Array
    intercept: float

    def margins(self, rows: "Census") -> Array:
        return np.asarray(rows.features @ self.coefficients + self.intercept)

    def scores(self, rows: "Census") -> Array:
        return np.asarray(expit(self.margins(rows)))

    def decisions(self, rows: "Census") -> Array:
        return (self.margins(rows) > 0).astype(float)

    def objective(self, rows: "Census") -> float:
        margins = self.margins(rows)
        loss = np.mean(np.logaddexp(0, margins) - rows.labels * margins)
        return float(loss + L2 / 2 * self.coefficients @ self.coefficients)


@dataclass(frozen=True)
class Mixture:
    """A randomised classifier. Its score is the chance that it decides for the positive label."""

    members: list[tuple[float, Linear]]

    def scores(self, rows: "Census") -> Array:
        return np.asarray(sum(share * member.decisions(rows) for share, member in self.members))

    decisions = scores


@dataclass(frozen=True)
class Census:
    names: list[str]  # Such as age or sex[Male]
    features: sparse.csr_array
    labels: Array  # 0 or 1
    female: Array  # 0 or 1

    @staticmethod
    def of(table: pd.DataFrame, names: list[str] | None = None) -> "Census":
        columns = pd.get_dummies(table.drop(columns="income"), prefix_sep="[", dtype=float)
        columns = columns.rename(columns=lambda name: f"{name}]" if "[" in name else name)
        columns = columns.reindex(columns=names, fill_value=0.0)
        return Census(
            list(columns),
            sparse.csr_array(columns.to_numpy(float)),
            (table["income"].str.rstrip(".") == ">50K").to_numpy(float),
            (table["sex"] == "Female").to_numpy(float),
        )

    @property
    def contrast(self) -> Array:
        """Its product with a column is the women's mean minus the men's."""
        male = 1 - self.female
        return np.asarray(self.female / self.female.sum() - male / male.sum())

    def accuracy(self, decisions: Array) -> float:
        return float(1 - np.mean(np.abs(decisions - self.labels)))


def read(training: Path, test: Path) -> tuple[Census, Census]:
    """The test file has a title in place of a header. A missing value, ?, is the level NA."""
    table = pd.read_csv(training).replace("?", "NA")
    later = pd.read_csv(test, skiprows=1, names=list(table), skipinitialspace=True)
    rows = Census.of(table)
    return rows, Census.of(later.replace("?", "NA"), rows.names)

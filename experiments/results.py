"""Runs, their statistics over seeds, and the choice of a method's best setting."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from . import plan

Array = NDArray[np.float64]
Measure = Literal["feasibility", "stationarity"]
MEASURES: tuple[Measure, ...] = ("feasibility", "stationarity")

FEASIBLE = 1e-6  # Section 5.1
DIVERGED = 1e6  # The growth of an error, from the start or from 1, that counts as divergence


def as_errors(values: object) -> Array:
    """An error that could not be measured is infinite, so no mean can pass over it."""
    errors = np.array(values, dtype=float)
    return np.where(np.isnan(errors), np.inf, errors)


@dataclass(frozen=True)
class Run:
    data: str
    job: plan.Job
    build: str
    status: str
    message: str
    objective: float  # This and the two errors are at the best iterate
    feasibility: float
    stationarity: float
    epochs: float
    seconds: float
    history: Array  # Its columns are the epochs, then MEASURES

    @classmethod
    def from_record(cls, data: str, job: plan.Job, record: dict[str, Any]) -> Self:
        result = record["result"]
        numbers = {name: float(as_errors(result[name])) for name in ("objective", *MEASURES)}
        history = as_errors(result["history"]).reshape(-1, 3)
        return cls(data, job, record["build"], **{**result, **numbers, "history": history})

    @property
    def outcome(self) -> Literal["finished", "diverged", "failed"]:
        errors = self.history[:, 1:]
        grew = len(errors) > 0 and np.any(errors[-1] / DIVERGED > np.maximum(1, errors[0]))
        if grew or self.status == "evaluation_error":
            return "diverged"
        return "finished" if self.status in ("converged", "budget_exhausted") else "failed"


@dataclass(frozen=True)
class Sample:
    """The runs of one setting on one problem: one for each seed."""

    runs: list[Run]

    def values(self, measure: Measure) -> Array:
        return np.array([getattr(run, measure) for run in self.runs])

    def mean(self, measure: Measure) -> float:
        return float(self.values(measure).mean())

    def half_width(self, measure: Measure) -> float | None:
        """Of the mean's 95% interval, by Student's t."""
        values = self.values(measure)
        if len(values) < 2 or not np.isfinite(values).all():
            return None
        return float(stdtrit(len(values) - 1, 0.975) * values.std(ddof=1) / np.sqrt(len(values)))

    @property
    def feasible(self) -> bool:
        return bool(np.all(self.values("feasibility") <= FEASIBLE))

    @property
    def rank(self) -> tuple[bool, float]:
        """Lower is better. It is the paper's rule for the best iterate, applied to the means."""
        return not self.feasible, self.mean("stationarity" if self.feasible else "feasibility")

    @property
    def trouble(self) -> str:
        """Such as "2 diverged, 1 failed"; empty if every run finished."""
        counts = Counter(run.outcome for run in self.runs if run.outcome != "finished")
        return ", ".join(f"{count} {outcome}" for outcome, count in sorted(counts.items()))


class Cell(NamedTuple):
    """A row of Table 3 or 4."""

    data: str
    constraint: str
    batch_size: int | None


class Results:
    def __init__(self, runs: Iterable[Run]) -> None:
        self.runs = list(runs)
        self.data_sets = list(dict.fromkeys(run.data for run in self.runs))
        self._groups: dict[tuple[Cell, str, str], list[Run]] = defaultdict(list)
        for run in self.runs:
            cell = Cell(run.data, run.job.constraint, run.job.batch_size)
            self._groups[cell, run.job.method.name, run.job.setting.label].append(run)

    def cells(self, constraint: str) -> list[Cell]:
        return [Cell(data, constraint, b) for data in self.data_sets for b in plan.BATCH_SIZES]

    def sample(self, cell: Cell, method: plan.Method, setting: plan.Setting) -> Sample:
        cell = cell if method.batched else cell._replace(batch_size=None)
        return Sample(self._groups[cell, method.name, setting.label])

    def tuned(self, cell: Cell, method: plan.Method) -> Sample:
        samples = (self.sample(cell, method, setting) for setting in method.grid)
        return min(samples, key=lambda sample: sample.rank)

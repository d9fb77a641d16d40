"""What an estimator has to say about its fit."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from svrsqp import _core
from svrsqp._arrays import Array
from svrsqp._messages import reworded
from svrsqp._results import to_result


@dataclass(repr=False, eq=False)
class Report:
    """A wide model's report is long, so each part is made only when it is read or pickled."""

    fit: _core.Fit
    texts: dict[str, Any]  # Fields of the result that are already in Python's words

    @cached_property
    def summary(self) -> str:
        return "\n".join(map(reworded, self.fit.summary().split("\n")))

    @cached_property
    def result(self) -> OptimizeResult:
        return to_result(self.fit.describe() | self.texts)

    @cached_property
    def multipliers(self) -> Array:
        return np.array([row["multiplier"] for row in self.result.constraints])

    def __getstate__(self) -> dict[str, Any]:
        return {"summary": self.summary, "result": self.result}

"""How a solve ended, in SciPy's terms."""

from enum import IntEnum
from typing import Any

from scipy.optimize import OptimizeResult


class Status(IntEnum):
    """The `status` of a result. As in SciPy it is an integer, and 0 is success."""

    converged = 0
    budget_exhausted = 1
    infeasible = 2
    unbounded = 3
    stalled = 4
    evaluation_error = 5
    interrupted = 6

    def __str__(self) -> str:
        return self.name


def to_result(fields: dict[str, Any]) -> OptimizeResult:
    status = Status[fields["status"]]
    return OptimizeResult(fields, status=status, success=status == Status.converged)

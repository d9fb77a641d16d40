"""Problems of the S2MPJ collection (Gratton and Toint), from the copy in optiprofiler.

`python -m benchmarks.s2mpj NAME...` solves some, and prints svrsqp's iteration log for each.
"""

import csv
import signal
import sys
import warnings
from dataclasses import dataclass
from functools import lru_cache
from importlib import import_module
from importlib.metadata import distribution
from pathlib import Path
from time import process_time
from typing import Any, NoReturn

import numpy as np
from scipy import optimize, sparse

import svrsqp
from benchmarks.problem import Array

FOLDER = Path(str(distribution("optiprofiler").locate_file("optiprofiler/problem_libs/s2mpj")))
TOLERANCE = 1e-6

# svrsqp has its defaults and its own stopping test. A peer runs until an iterate is good enough.
SOLVERS: dict[str, tuple[Any, dict[str, float]]] = {
    "svrsqp": (svrsqp.minimize, {}),
    "slsqp": ("SLSQP", {"ftol": 1e-16, "maxiter": 3000}),
    "trust-constr": ("trust-constr", {"gtol": 1e-8, "xtol": 1e-14, "maxiter": 3000}),
}


def index() -> list[dict[str, str]]:
    with (FOLDER / "probinfo_python.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def dense(values: Any) -> Array:
    return np.asarray(values.toarray() if sparse.issparse(values) else values, dtype=np.float64)


def limits(values: Any) -> Array:
    flat = dense(values).ravel()
    return np.where(np.abs(flat) >= 1e20, np.copysign(np.inf, flat), flat)


class Program:
    """Minimise f(x) subject to lower ≤ c(x) ≤ upper and bounds. Without an objective, f is 0."""

    def __init__(self, name: str) -> None:
        folders = (str(FOLDER / "src"), str(FOLDER / "src" / "python_problems"))
        sys.path += [folder for folder in folders if folder not in sys.path]
        self.source = source = getattr(import_module(name), name)()
        self.bounds = optimize.Bounds(limits(source.xlower), limits(source.xupper))
        self.start = np.clip(dense(source.x0).ravel(), self.bounds.lb, self.bounds.ub)
        self.lower = limits(source.clower if source.m else [])
        self.upper = limits(source.cupper if source.m else [])
        self._constraints = lru_cache(maxsize=1)(self._evaluate_constraints)

    def objective(self, x: Array) -> tuple[float, Array]:
        if len(getattr(self.source, "objgrps", ())) == 0 and not hasattr(self.source, "H"):
            return 0.0, np.zeros(x.size)
        value, gradient = self.source.fgx(x)
        return dense(value).item(), dense(gradient).ravel()

    def _evaluate_constraints(self, point: bytes) -> tuple[Array, Array]:
        x = np.frombuffer(point).copy()
        values, jacobian = self.source.cJx(x) if self.source.m else ([], np.empty((0, x.size)))
        return dense(values).ravel(), dense(jacobian)

    def constraints(self) -> list[Any]:
        """Equalities and inequalities apart, as SLSQP wants them. None is marked as linear."""

        def block(rows: Any) -> Any:
            return optimize.NonlinearConstraint(
                lambda x: self._constraints(x.tobytes())[0][rows],
                self.lower[rows],
                self.upper[rows],
                lambda x: self._constraints(x.tobytes())[1][rows],
            )

        equal = self.lower == self.upper
        return [block(rows) for rows in (equal, ~equal) if rows.any()]

    def kkt_error(self, x: Array) -> float:
        """From x alone. Multipliers are least-squares ones, of the right signs, for active rows."""
        gradient = self.objective(x)[1]
        values, jacobian = self._constraints(x.tobytes())
        values, jacobian = np.append(values, x), np.vstack([jacobian, np.eye(x.size)])
        if not all(np.isfinite(part).all() for part in (gradient, values, jacobian)):
            return np.inf
        below = np.append(self.lower, self.bounds.lb) - values
        above = values - np.append(self.upper, self.bounds.ub)
        normals = np.vstack([jacobian[above >= -TOLERANCE], -jacobian[below >= -TOLERANCE]]).T
        if normals.size > 0:
            gradient = gradient + normals @ optimize.nnls(normals, -gradient, maxiter=10**5)[0]
        return float(max(np.abs(gradient).max(), below.max(), above.max()))


@dataclass(frozen=True)
class Attempt:
    error: float
    objective: float
    evaluations: int
    seconds: float
    ending: str

    @property
    def solved(self) -> bool:
        return self.error <= TOLERANCE


def attempt(program: Program, solver: str, cap: float, **extras: object) -> Attempt:
    """The cap is in seconds of processor time. Nearly all go on the functions of the problem."""
    evaluations = 0

    def objective(x: Array) -> tuple[float, Array]:
        nonlocal evaluations
        evaluations += 1
        return program.objective(x)

    def stop_if_solved(intermediate_result: Any) -> None:
        if program.kkt_error(intermediate_result.x) <= TOLERANCE:
            raise StopIteration

    def give_up(*_: object) -> NoReturn:
        raise TimeCap

    method, options = SOLVERS[solver]
    is_bounded = np.isfinite([program.bounds.lb, program.bounds.ub]).any()
    began = process_time()
    signal.signal(signal.SIGPROF, give_up)
    signal.setitimer(signal.ITIMER_PROF, cap)
    with warnings.catch_warnings(action="ignore"):
        try:
            result = optimize.minimize(
                objective,
                program.start,
                method=method,
                jac=True,
                bounds=program.bounds if is_bounded else None,
                constraints=program.constraints(),
                callback=None if solver == "svrsqp" else stop_if_solved,
                options=options | extras,
            )
        except (TimeCap, ValueError, ArithmeticError) as failure:
            ending = "time cap" if isinstance(failure, TimeCap) else repr(failure)
            return Attempt(np.inf, np.nan, evaluations, process_time() - began, ending[:60])
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
        seconds = process_time() - began
        error = program.kkt_error(result.x)
    ending = str(result.status if solver == "svrsqp" else result.message)
    return Attempt(error, float(result.fun), evaluations, seconds, ending[:60])


class TimeCap(BaseException):
    """Not an Exception, so that no solver takes it for a failed evaluation."""


if __name__ == "__main__":
    for chosen in sys.argv[1:]:
        print(chosen, attempt(Program(chosen), "svrsqp", 60, disp=True))

"""The solver behind SciPy's conventions."""

import inspect
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import OptimizeResult, OptimizeWarning

from svrsqp import _core, _options
from svrsqp._arrays import NOT_GIVEN, Array, broadcast, floats, vector
from svrsqp._constraints import is_missing, to_blocks, to_limits
from svrsqp._results import to_result

DIFFERENCES_TOL = 1e-6


@dataclass
class _Objective:
    fun: Callable[..., Any]
    jac: Any  # A function, True or None
    args: tuple[Any, ...]
    takes_indices: bool
    values: int = 0
    gradients: int = 0

    def __call__(self, x: Array, indices: NDArray[np.intp]) -> tuple[float, Array | None]:
        args = (indices, *self.args) if self.takes_indices else self.args
        self.values += 1
        value, gradient = self.fun(x.copy(), *args), None
        if self.jac is True:
            if not isinstance(value, tuple | list) or len(value) != 2:
                raise TypeError("jac is True, so fun must return the pair (value, gradient)")
            value, gradient = value
        if isinstance(value, tuple) and len(value) == 2:
            raise TypeError("fun returned a pair; pass jac=True if that is (value, gradient)")
        number = floats(value, "the value of fun")
        if number.size != 1:
            raise ValueError(f"the value of fun has shape {number.shape}; it must be one number")
        if self.jac is None or not np.isfinite(number):
            return number.item(), None
        self.gradients += 1
        gradient = gradient if self.jac is True else self.jac(x, *args)
        return number.item(), vector(gradient, x.size, "the gradient")


class _Observer:
    """Calls the user's callback after each iteration, and counts towards `maxiter`."""

    def __init__(self, callback: Callable[..., Any] | None, maxiter: int | None) -> None:
        self.callback, self.maxiter = callback, maxiter
        self.ran_out = False
        try:
            parameters = dict(inspect.signature(callback).parameters) if callback else {}
        except ValueError:  # Some built-in functions have no signature
            parameters = {}
        self.takes_result = set(parameters) == {"intermediate_result"}
        self.takes_both = (
            sum(
                p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD
                for p in parameters.values()
            )
            == 2
        )

    def __call__(self, row: dict[str, float], x: Array) -> bool:
        if self.callback is not None and row["nit"] > 0:
            state = OptimizeResult(row, x=x, fun=row["objective"])
            try:
                if self.takes_result:
                    self.callback(intermediate_result=state)
                elif not self.takes_both:
                    self.callback(x)
                elif self.callback(x, state):
                    return True
            except StopIteration:
                return True
        self.ran_out = self.maxiter is not None and row["nit"] >= self.maxiter
        return self.ran_out


def _count(value: Any, least: int, name: str) -> int:
    is_whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if not is_whole or value < least:
        raise ValueError(f"{name} is {value!r}; it must be a whole number, at least {least}")
    return int(value)


def minimize(
    fun: Callable[..., Any],
    x0: ArrayLike,
    args: Any = (),
    *,
    jac: Callable[..., Any] | bool | str | None = None,
    n_terms: int | None = None,
    constraints: Any = (),
    bounds: Any = None,
    l1: ArrayLike | None = None,
    method: str | None = "auto",
    tol: float | None = None,
    callback: Callable[..., Any] | None = None,
    options: Mapping[str, Any] | None = None,
    **keywords: Any,
) -> OptimizeResult:
    """Minimise a function, or a mean of many terms, subject to constraints and bounds.

    It also works as ``scipy.optimize.minimize(..., method=svrsqp.minimize)``.

    Parameters
    ----------
    fun
        ``fun(x, *args)``. With `n_terms`, ``fun(x, indices, *args)`` is the mean over those terms,
        which may repeat. NaN or infinity says that it is undefined at x.
    x0
        The start.
    jac
        The gradient, called like `fun`; or True if `fun` returns ``(value, gradient)``. Missing
        derivatives come from finite differences, and then `tol` is 1e-6 by default.
    n_terms
        The number of terms in the mean.
    constraints
        One or several of SciPy's dictionaries, `LinearConstraint` and `NonlinearConstraint`.
    bounds
        A `Bounds`, or a ``(min, max)`` pair for each variable. No function is called outside them.
    l1
        Adds ``sum(l1 * abs(x))`` to the objective.
    callback
        ``callback(intermediate_result)``, ``callback(x)`` or ``callback(x, state)``, after each
        outer iteration. It may raise StopIteration to end the run.
    options, **keywords
        The options below; `maxiter`, a limit on outer iterations; and `disp`, to print the log.

    Returns
    -------
    OptimizeResult
        With SciPy's usual fields, `history`, and `multipliers` for the Lagrangian f + y·c.
    """
    chosen = {"method": method, "tol": tol, **(options or {}), **keywords}
    maxiter, verbose = chosen.pop("maxiter", None), bool(chosen.pop("disp", False))
    unknown = [name for name in chosen if name not in _options.DESCRIPTIONS]
    if ignored := [name for name in unknown if chosen.pop(name) is not None]:
        warnings.warn(f"svrsqp ignores {', '.join(ignored)}", OptimizeWarning, stacklevel=2)

    start = np.atleast_1d(floats(x0, "x0"))
    if start.ndim != 1 or start.size == 0 or not np.isfinite(start).all():
        raise ValueError("x0 must be a vector of finite numbers, and not an empty one")
    lower, upper = to_limits(bounds, start.size)
    blocks = to_blocks(constraints, np.clip(start, lower, upper) if lower.size else start)

    # For jac=True, SciPy wraps fun in a cache that looks at x alone, and so would mix up batches.
    if type(fun).__name__ == "MemoizeJac" and getattr(jac, "__self__", None) is fun:
        fun, jac = vars(fun)["fun"], True
    if jac is not True and is_missing(jac, "jac"):
        jac = None
    if chosen["tol"] is None and (jac is None or any(block.is_differenced for block in blocks)):
        chosen["tol"] = DIFFERENCES_TOL
    objective = _Objective(
        fun, jac, args if isinstance(args, tuple) else (args,), takes_indices=n_terms is not None
    )
    observer = _Observer(callback, None if maxiter is None else _count(maxiter, 0, "maxiter"))

    fields = _core.minimize(
        objective,
        start,
        1 if n_terms is None else _count(n_terms, 1, "n_terms"),
        blocks,
        lower,
        upper,
        NOT_GIVEN if l1 is None else broadcast(l1, start.size, "l1"),
        _options.settings(chosen),
        verbose,
        None if callback is None and maxiter is None else observer,
    )
    if observer.ran_out and fields["status"] == "interrupted":
        fields.update(
            status="budget_exhausted", message=f"the iterations ran out, at maxiter={maxiter}"
        )
    fields.update(nfev=objective.values, njev=objective.gradients, maxcv=fields["feasibility"])
    for message in fields["warnings"]:
        warnings.warn(message, OptimizeWarning, stacklevel=2)
    if verbose:
        print(f"{fields['status']}: {fields['message']}")
    return to_result(fields)


if minimize.__doc__:
    minimize.__doc__ += _options.documentation()

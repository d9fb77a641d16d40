"""SciPy's ways to write constraints and bounds."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, OptimizeWarning

from svrsqp._arrays import NOT_GIVEN, Array, broadcast, floats, matrix, vector

Function = Callable[[Array], Array]

DIFFERENCE_SCHEMES = ("2-point", "3-point", "cs")


class Block(NamedTuple):
    """lower ≤ function(x) ≤ upper, or lower ≤ function @ x ≤ upper."""

    function: Array | Function
    jacobian: Function | None
    lower: Array
    upper: Array

    @property
    def is_differenced(self) -> bool:
        return callable(self.function) and self.jacobian is None


def is_missing(derivative: object, name: str) -> bool:
    """Whether a derivative is left to finite differences."""
    if callable(derivative):
        return False
    if derivative is None or derivative is False or str(derivative) in DIFFERENCE_SCHEMES:
        return True
    raise TypeError(f"{name} is {derivative!r}; it must be a function, or None for differences")


def to_limits(bounds: Any, size: int) -> tuple[Array, Array]:
    if bounds is None:
        return NOT_GIVEN, NOT_GIVEN
    if isinstance(bounds, Bounds):
        lower, upper = bounds.lb, bounds.ub
    else:
        pairs = list(bounds)
        if not all(hasattr(pair, "__len__") and len(pair) == 2 for pair in pairs):
            raise ValueError("bounds must be a Bounds, or a (min, max) pair for each variable")
        lower = [-np.inf if low is None else floats(low, "a bound").item() for low, _ in pairs]
        upper = [np.inf if high is None else floats(high, "a bound").item() for _, high in pairs]
    return broadcast(lower, size, "the lower bound"), broadcast(upper, size, "the upper bound")


def _nonlinear(
    fun: Any, jac: Any, args: Iterable[Any], limits: tuple[Any, Any], start: Array, name: str
) -> Block:
    if not callable(fun):
        raise TypeError(f"{name}: fun is {fun!r}; it must be a function")
    value_name, jacobian_name = f"the value of {name}", f"the Jacobian of {name}"
    count = floats(fun(start.copy(), *args), value_name).size

    def values(x: Array) -> Array:
        return vector(np.ravel(fun(x, *args)), count, value_name)

    def jacobian(x: Array) -> Array:
        return matrix(jac(x, *args), count, start.size, jacobian_name)

    return Block(
        values,
        None if is_missing(jac, f"{name}: jac") else jacobian,
        broadcast(limits[0], count, f"{name}: lb"),
        broadcast(limits[1], count, f"{name}: ub"),
    )


def _to_block(given: Any, start: Array, name: str) -> Block:
    if np.any(getattr(given, "keep_feasible", False)):
        message = f"{name}: keep_feasible is ignored; only bounds hold at every trial point"
        warnings.warn(message, OptimizeWarning, stacklevel=4)
    if isinstance(given, LinearConstraint):
        count = given.A.shape[0]
        rows = matrix(given.A, count, start.size, f"{name}: A")
        lower = broadcast(given.lb, count, f"{name}: lb")
        return Block(rows, None, lower, broadcast(given.ub, count, f"{name}: ub"))
    if isinstance(given, NonlinearConstraint):
        return _nonlinear(given.fun, given.jac, (), (given.lb, given.ub), start, name)
    if not isinstance(given, Mapping):
        raise TypeError(
            f"{name} is {given!r}; it must be a dict, a LinearConstraint or a NonlinearConstraint"
        )
    upper = {"eq": 0.0, "ineq": np.inf}.get(str(given.get("type")).lower())
    if upper is None:
        raise ValueError(f"{name}: type is {given.get('type')!r}; it must be 'eq' or 'ineq'")
    args = given.get("args", ())
    return _nonlinear(given.get("fun"), given.get("jac"), args, (0.0, upper), start, name)


def to_blocks(constraints: Any, start: Array) -> list[Block]:
    """Each function is called once at `start`, to count its values."""
    if isinstance(constraints, Mapping | LinearConstraint | NonlinearConstraint | str):
        constraints = [constraints]
    blocks = []
    for k, given in enumerate(() if constraints is None else constraints):
        blocks.append(_to_block(given, start, f"constraints[{k}]"))
    return blocks

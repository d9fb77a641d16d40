"""Arrays as the compiled module takes them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Array = NDArray[np.float64]

NOT_GIVEN: Array = np.empty(0)


def plain(values: Any, dtype: type[np.generic]) -> NDArray[Any]:
    """C-ordered and aligned. It is `np.require` at a fraction of the cost."""
    array = np.asarray(values, dtype, order="C")
    return array if array.flags.aligned else array.copy()


def floats(values: Any, name: str) -> Array:
    """C-ordered float64, which is not copied if it is that already."""
    array = np.asarray(values.toarray() if sparse.issparse(values) else values)
    if values is None or array.dtype.kind in "cSU":
        kind = "None" if values is None else f"of type {array.dtype}"
        raise ValueError(f"{name} is {kind}; it must hold real numbers")
    return plain(array, np.float64)


def vector(values: Any, size: int, name: str) -> Array:
    """A row or a column will do too."""
    array = floats(values, name)
    if array.size != size or max(array.shape, default=1) != max(size, array.ndim > 1):
        raise ValueError(f"{name} has shape {array.shape}; it must have shape ({size},)")
    return array.reshape(size)


def broadcast(values: Any, size: int, name: str) -> Array:
    """One number stands for all."""
    array = floats(values, name)
    return np.full(size, array.item()) if array.size == 1 else vector(array, size, name)


def matrix(values: Any, rows: int, columns: int, name: str) -> Array:
    """A single row or column may be flat."""
    array = floats(values, name)
    is_line = 1 in (rows, columns) and array.ndim < 2 and array.size == rows * columns
    if array.shape != (rows, columns) and not is_line:
        raise ValueError(f"{name} has shape {array.shape}; it must have shape ({rows}, {columns})")
    return array.reshape(rows, columns)

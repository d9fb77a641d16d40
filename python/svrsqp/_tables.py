"""Hands named columns to the library, which encodes them as it does a file's."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from svrsqp import _core
from svrsqp._arrays import floats, vector
from svrsqp._frames import Columns, as_column, factorize, is_pandas, named_columns


def holds_text(X: Any) -> bool:
    """Without names, a frame of numbers is only a matrix."""
    return is_pandas(X) and any(dtype.kind not in "biuf" for dtype in X.dtypes)


def split(X: Any, names: Iterable[str] | None = None) -> Columns:
    """For columns without names of their own. They get `names`, or else x1, x2, …."""
    if sparse.issparse(X):
        raise TypeError("X is sparse, but categorical and ignored columns need a dense table")
    if not is_pandas(X):
        X = X if isinstance(X, np.ndarray) else np.array(X, dtype=object)
    if X.ndim != 2 or 0 in X.shape:
        raise ValueError(f"X has shape {X.shape}; it must have rows and columns")
    if is_pandas(X) and any(isinstance(name, str) for name in X.columns):
        raise TypeError("X has column names of several types; try X.columns.astype(str)")
    parts = [column for _, column in X.items()] if is_pandas(X) else list(np.asarray(X).T)
    names = [f"x{j + 1}" for j in range(len(parts))] if names is None else list(names)
    if len(names) != len(parts):
        raise ValueError(f"X has {len(parts)} features, but the model is expecting {len(names)}")
    return dict(zip(names, parts, strict=True))


def further_columns(given: Any) -> Columns:
    """The `columns` of `fit`."""
    if given is None:
        return {}
    if len(getattr(given, "shape", ())) == 1 and isinstance(getattr(given, "name", None), str):
        return {given.name: given}
    if hasattr(given, "keys") and getattr(given, "ndim", 2) == 2:
        return {str(name): given[name] for name in given}
    if columns := named_columns(given):
        return columns
    raise TypeError(
        f"columns is of type {type(given).__name__}; "
        "it must be a DataFrame, a dict or a named Series"
    )


def unused_name(wanted: object, otherwise: str, taken: Collection[str]) -> str:
    name = wanted if isinstance(wanted, str) and wanted and wanted not in taken else otherwise
    while name in taken:
        name += "_"
    return name


def _add(
    table: _core.Table, name: str, values: Any, rows: int, chosen: bool, ignored: bool
) -> None:
    label = f"column {name!r}"
    is_list = isinstance(values, Sequence)  # It has no type, so its values decide
    values = as_column(values)
    if values.shape != (rows,):
        raise ValueError(f"{label} has shape {values.shape}; it must have shape ({rows},)")
    kind = getattr(values.dtype, "kind", "U")
    categorical = chosen or (ignored and kind in "OmM" and not is_list)
    # As text, True keeps its spelling, and a long whole number all its digits.
    if kind in "fc" or (kind in "biu" and not categorical):
        if not isinstance(values.dtype, np.dtype):
            values = values.to_numpy(np.float64, na_value=np.nan)
        table.add_numbers(name, vector(values, rows, label))
        return
    if kind in "mM" and not categorical:
        raise TypeError(f"{label} holds times; convert it to numbers, or name it in `ignore`")
    codes, levels = factorize(values)
    words = [level for level in levels if not _is_number(level)]
    if categorical or len(words) == len(levels) or values.dtype.name == "category":
        table.add_text(name, codes, [str(level) for level in levels])
    elif words:
        raise ValueError(
            f"{label} holds numbers, but also {words[0]!r}; "
            "mend it, or name the column in `categorical` or `ignore`"
        )
    else:
        table.add_numbers(name, np.append(floats(levels, label), np.nan)[codes])


def _is_number(value: object) -> bool:
    return hasattr(value, "__float__") and not isinstance(value, str | bytes)


def to_table(
    columns: Columns, rows: int, categorical: Collection[str] = (), ignore: Collection[str] = ()
) -> _core.Table:
    """Nothing in an ignored column is an error: what is not a number is text."""
    table = _core.Table()
    for name, values in columns.items():
        _add(table, name, values, rows, name in categorical, name in ignore)
    return table

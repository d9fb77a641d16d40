"""The columns of data frames: pandas's as they are, and other libraries' through Narwhals."""

import sys
from collections import Counter
from collections.abc import Iterable
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
from numpy.typing import NDArray

Columns = dict[str, Any]


def is_pandas(X: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(X, pandas.DataFrame)


def _distinct(names: Iterable[str]) -> list[str]:
    counts = Counter(names)
    if repeated := [name for name, count in counts.items() if count > 1]:
        raise ValueError(f"X has several columns named {repeated[0]!r}")
    return list(counts)


def named_columns(X: Any) -> Columns | None:
    """None unless X is a data frame whose columns all have text for names."""
    if isinstance(X, np.ndarray):
        return {name: X[name] for name in X.dtype.names} if X.dtype.names else None
    frame = X if is_pandas(X) else _wrapped(X)
    names = getattr(frame, "columns", None)
    if names is None or not np.iterable(names) or not all(isinstance(name, str) for name in names):
        return None
    columns = {name: frame[name] for name in _distinct(names)}
    if not columns or count_rows(columns) == 0:
        shape = (count_rows(columns) if columns else 0, len(columns))
        raise ValueError(f"X has shape {shape}; it must have rows and columns")
    return columns


def _wrapped(X: Any) -> Any:
    """A frame of Narwhals, or else X itself."""
    frame = nw.from_native(X, allow_series=True, pass_through=True)
    if isinstance(frame, nw.LazyFrame):
        raise TypeError(f"X is a lazy {type(X).__name__}; collect its rows first")
    if frame is X and hasattr(X, "__arrow_c_stream__") and "pyarrow" in sys.modules:
        return nw.from_arrow(X, backend="pyarrow")
    return frame


def count_rows(columns: Columns) -> int:
    return len(next(iter(columns.values())))


def as_column(values: Any) -> Any:
    """A pandas Series or array, a Narwhals Series of text, or else a NumPy array."""
    if hasattr(values, "factorize"):
        return values
    series = nw.from_native(values, series_only=True, pass_through=True)
    if not isinstance(series, nw.Series):
        return np.asarray(values, dtype=None if hasattr(values, "dtype") else object)
    if series.dtype in (nw.String, nw.Categorical, nw.Enum):
        return series
    if series.dtype == nw.Datetime:  # NumPy would give the time in UTC, perhaps on another day
        return series.dt.replace_time_zone(None).to_numpy()
    # NumPy would turn whole numbers with gaps into floats, which lose digits.
    has_gaps = series.dtype.is_integer() and series.null_count() > 0
    if has_gaps or series.dtype.is_nested():
        return np.fromiter(series.to_list(), dtype=object)
    return series.to_numpy()


def factorize(values: Any) -> tuple[NDArray[np.int32], list[Any]]:
    """For a result of `as_column`: each row's code, with -1 for a missing value, and the levels."""
    if hasattr(values, "factorize"):
        codes, levels = values.factorize()
        return codes.astype(np.int32), list(levels)
    if isinstance(values, nw.Series):
        text = values.cast(nw.String)
        levels = text.drop_nulls().unique().to_list()
        if not levels:
            return np.full(len(text), -1, np.int32), []
        codes = text.replace_strict(levels, range(len(levels)), return_dtype=nw.Int32)
        return codes.fill_null(-1).to_numpy(), levels
    if values.dtype.kind in "mM":
        times, codes = np.unique(values, return_inverse=True)
        return np.where(np.isnat(values), -1, codes).astype(np.int32), _time_levels(times)
    seen: dict[Any, int] = {}
    found = [-1 if v is None or v != v else seen.setdefault(v, len(seen)) for v in values.tolist()]
    return np.array(found, np.int32), list(seen)


def _time_levels(times: NDArray[Any]) -> list[Any]:
    """As Python's objects, which NumPy gives only down to microseconds."""
    is_finer = np.datetime_data(times.dtype)[0] in ("ns", "ps", "fs", "as")
    return list((times.astype(f"{times.dtype.kind}8[us]") if is_finer else times).tolist())


def category_order(values: Any) -> list[Any] | None:
    """The categories of an ordered categorical, or else None."""
    if hasattr(values, "factorize"):
        if getattr(getattr(values.dtype, "pyarrow_dtype", None), "ordered", False):
            chunks = getattr(values, "array", values).__arrow_array__()
            return list(chunks.combine_chunks().dictionary.to_pylist())
        return list(values.dtype.categories) if getattr(values.dtype, "ordered", False) else None
    series = nw.from_native(values, series_only=True, pass_through=True)
    if not isinstance(series, nw.Series):
        return None
    # In Polars only an Enum has an order that the user chose.
    if series.dtype == nw.Enum or (
        not series.implementation.is_polars() and nw.is_ordered_categorical(series)
    ):
        return series.cat.get_categories().cast(nw.String).to_list()  # As `factorize` spells them
    return None

"""From the arguments of an estimator's methods to the library's data sets."""

from collections.abc import Collection, Mapping, Sequence, Set, Sized
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.utils import assert_all_finite

from svrsqp import _core, _tables
from svrsqp._arrays import NOT_GIVEN, Array, broadcast, plain
from svrsqp._frames import Columns, category_order, named_columns
from svrsqp._options import Settings


@dataclass
class Targets:
    values: Array  # With labels, these are indices into them
    labels: Sequence[str] = ()
    name: object = None


@dataclass
class Extras:
    """Each of the first three is None, an array, or the name of one of a table's columns."""

    weights: Any = None
    offset: Any = None
    exposure: Any = None
    columns: Columns = field(default_factory=dict)

    def assign(self, columns: Columns, rows: int) -> _core.Roles:
        """Adds those that are arrays to `columns`, and returns the names of all."""
        roles = _core.Roles()
        for role in ("weights", "offset", "exposure"):
            given = getattr(self, role)
            argument = "sample_weight" if role == "weights" else role
            if isinstance(given, str):
                if given not in columns:
                    raise ValueError(f"{argument} is {given!r}, but X has no column of that name")
                setattr(roles, role, given)
            elif given is not None:
                name = _tables.unused_name(getattr(given, "name", None), role, columns)
                columns[name] = broadcast(given, rows, argument)
                setattr(roles, role, name)
        return roles


def scoring_weights(X: Any, given: Any) -> Any:
    """As in `fit`, the weights may be the name of a column."""
    if not isinstance(given, str):
        return given
    columns = named_columns(X) or {}
    if given not in columns:
        raise ValueError(f"sample_weight is {given!r}, but X has no column of that name")
    return np.asarray(columns[given])


def chooses_none(chosen: Any) -> bool:
    return chosen is None or (
        isinstance(chosen, Sized) and not isinstance(chosen, str) and len(chosen) == 0
    )


def _named(chosen: Any, names: list[str], argument: str) -> list[str]:
    """Columns may be chosen by name or by position."""
    found = []
    for key in [chosen] if isinstance(chosen, str | Integral) else () if chosen is None else chosen:
        is_position = isinstance(key, Integral) and not isinstance(key, bool)
        if not isinstance(key, str) and not (is_position and int(key) in range(len(names))):
            raise ValueError(
                f"{argument} holds {key!r}; it must hold names, or positions below {len(names)}"
            )
        found.append(key if isinstance(key, str) else names[key])
    return found


def _declared_levels(levels: Any, names: list[str]) -> dict[str, list[str]]:
    if chooses_none(levels):
        return {}
    if not isinstance(levels, Mapping):
        raise TypeError(
            f"levels is {levels!r}; it must be a dict, as in {{'size': ['S', 'M', 'L']}}"
        )
    declared = {}
    for name, order in zip(_named(levels, names, "levels"), levels.values(), strict=True):
        if isinstance(order, str | Set) or not np.iterable(order):
            raise TypeError(f"levels[{name!r}] is {order!r}; it must be a list of levels in order")
        declared[name] = ["NA" if level is None else str(level) for level in order]
    return declared


def _order_levels(roles: _core.Roles, columns: Columns, declared: dict[str, list[str]]) -> None:
    """An ordered categorical declares its order too, but its coefficients stay sorted by level."""
    others = {*declared, roles.weights, roles.offset, roles.exposure}
    implied = {
        name: [str(level) for level in order]
        for name, values in columns.items()
        if name not in others and (order := category_order(values))
    }
    roles.levels, roles.keep_positions = declared | implied, list(implied)


def table_dataset(
    features: Columns,
    targets: Targets,
    extras: Extras,
    categorical: Any,
    ignore: Any,
    levels: Any,
    drop_first: bool,
    settings: Settings,
) -> _core.Dataset:
    if shared := features.keys() & extras.columns.keys():
        raise ValueError(f"both X and columns have a column named {min(shared)!r}")
    rows = len(targets.values)
    columns = features | extras.columns
    roles = extras.assign(columns, rows)
    roles.target = _tables.unused_name(targets.name, "label", columns)
    roles.categorical = _named(categorical, list(features), "categorical")
    roles.ignore = [*_named(ignore, list(features), "ignore"), *extras.columns]
    roles.drop_first = drop_first
    _order_levels(roles, columns, _declared_levels(levels, list(features)))
    table = _tables.to_table(columns, rows, {*roles.categorical, *roles.levels}, set(roles.ignore))
    if targets.labels:
        table.add_text(roles.target, targets.values.astype(np.int32), targets.labels)
    else:
        table.add_numbers(roles.target, targets.values)
    return _core.Dataset.from_table(table, roles, settings)


def is_ready_matrix(X: Any) -> bool:
    """Whether scikit-learn's `validate_data` would only hand X back."""
    return (
        type(X) in (np.ndarray, sparse.csr_array, sparse.csr_matrix)
        and X.dtype == np.float64
        and X.ndim == 2
        and 0 not in X.shape
    )


def _borrow(X: Any) -> _core.Rows:
    """C-ordered float64 is not copied, nor are the entries of canonical CSR with int32 indices."""
    if not sparse.issparse(X):
        return _core.Rows.dense(plain(X, np.float64))
    if X.shape[1] > np.iinfo(np.int32).max:
        raise ValueError(f"X has {X.shape[1]} features; it must have fewer than 2**31")
    return _core.Rows.sparse(
        X.shape[1],
        plain(X.indptr, np.int64),
        plain(X.indices[: X.nnz], np.int32),
        plain(X.data[: X.nnz], np.float64),
    )


def without_weightless_rows(X: Any, weights: Any) -> Any:
    """If rows have weight 0, a copy in which they are all zeros.

    Where there are many minimisers, the columns' scales decide among them. Such rows must not count
    in those.
    """
    if weights is None or isinstance(weights, str):
        return X
    counts = broadcast(weights, X.shape[0], "sample_weight") != 0
    if counts.all():
        return X
    if not sparse.issparse(X):
        return X * counts[:, None]
    X = X.copy()
    X.data[: X.nnz] *= np.repeat(counts, np.diff(X.indptr))
    return X


def matrix_dataset(
    X: Any, names: Collection[str], targets: Targets, extras: Extras, settings: Settings
) -> _core.Dataset:
    rows = X.shape[0]
    columns = dict(extras.columns)
    roles = extras.assign(columns, rows)
    _order_levels(roles, extras.columns, {})
    if isinstance(targets.name, str):
        roles.target = _tables.unused_name(targets.name, "label", {*columns, *names})
    weights, offsets, exposures = (
        broadcast(columns[name], rows, name) if name else NOT_GIVEN
        for name in (roles.weights, roles.offset, roles.exposure)
    )
    if roles.exposure:
        is_valid = (exposures > 0) & (exposures < np.inf)
        if not is_valid.all():
            row = is_valid.argmin()
            raise ValueError(f"exposure[{row}] is {exposures[row]}, but must be above 0 and finite")
        offsets = np.log(exposures) + (offsets if roles.offset else 0)

    def build(matrix: Any) -> _core.Dataset:
        others = _tables.to_table(columns, rows, ignore=columns)
        arrays = (targets.values, targets.labels, weights, offsets)
        return _core.Dataset.from_rows(
            _borrow(matrix), list(names), *arrays, roles, others, settings
        )

    # The library's pass over the entries is the only one, unless it finds something amiss.
    try:
        return build(X)
    except ValueError:
        assert_all_finite(X, input_name="X")
        if not sparse.issparse(X) or X.has_canonical_format:
            raise
    tidy = X.copy()
    tidy.sum_duplicates()
    return build(tidy)

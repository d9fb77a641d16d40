"""The compiled module. An empty array stands for one that is not given."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

_Array = NDArray[np.float64]
_Settings = Sequence[tuple[str, str]]
_Function = Callable[[_Array], _Array]

def version() -> str: ...
def escape(message: str, /) -> str: ...
def describe_options() -> dict[str, tuple[str, str, str]]: ...
def minimize(
    function: Callable[[_Array, NDArray[np.intp]], tuple[float, _Array | None]],
    start: _Array,
    terms: int,
    blocks: Sequence[tuple[_Array | _Function, _Function | None, _Array, _Array]],
    lower: _Array,
    upper: _Array,
    l1: _Array,
    settings: _Settings,
    verbose: bool,
    callback: Callable[[dict[str, float], _Array], bool] | None,
) -> dict[str, Any]: ...
def fit(
    data: Dataset, spec: ModelSpec, start: Model | None, settings: _Settings, verbose: bool
) -> Fit: ...

class Table:
    def add_numbers(self, name: str, numbers: _Array, /) -> None: ...
    def add_text(self, name: str, codes: NDArray[np.int32], levels: Sequence[str], /) -> None: ...

class Roles:
    target: str
    ignore: list[str]
    categorical: list[str]
    drop_first: bool
    weights: str
    offset: str
    exposure: str
    levels: dict[str, list[str]]
    keep_positions: list[str]

class Rows:
    @staticmethod
    def dense(values: _Array) -> Rows: ...
    @staticmethod
    def sparse(
        columns: int, starts: NDArray[np.int64], indices: NDArray[np.int32], values: _Array
    ) -> Rows: ...

class Dataset:
    @staticmethod
    def from_rows(
        rows: Rows,
        names: Sequence[str],
        targets: _Array,
        labels: Sequence[str],
        weights: _Array,
        offsets: _Array,
        roles: Roles,
        others: Table,
        settings: _Settings,
        /,
    ) -> Dataset: ...
    @staticmethod
    def from_table(table: Table, roles: Roles, settings: _Settings, /) -> Dataset: ...
    def label_at(self, row: int, /) -> str: ...
    @property
    def dropped(self) -> list[str]: ...

class ModelSpec:
    tweedie_power: float
    huber_threshold: float
    l2: float
    l1: float
    intercept: bool
    positive: str | None
    def __init__(self, loss: str, /) -> None: ...
    def ask_for_standard_errors(self, sandwich: bool) -> None: ...
    def add_constraint(self, text: str, /) -> None: ...
    def set_equalities(self, a: _Array, b: _Array, /) -> None: ...

class Model:
    loss: str
    tweedie_power: float
    huber_threshold: float
    names: list[str]
    coefficients: _Array
    coefficient_order: list[int]
    intercept: float | None
    positive: str
    classes: list[str]
    features: dict[str, list[str]]
    drop_first: bool
    has_text_labels: bool
    offset: str
    exposure: str
    @staticmethod
    def load(path: str, /) -> Model: ...
    def save(self, path: str, /) -> None: ...
    def with_values(self, coefficients: _Array, intercept: float, /) -> Model: ...
    def predict_rows(self, data: Dataset, linear: bool, /) -> _Array: ...
    def predict_table(
        self, table: Table, roles: Roles, linear: bool, /
    ) -> tuple[_Array, list[str]]: ...

class Fit:
    model: Model
    def standard_errors(self) -> tuple[_Array, float, list[str]] | None: ...
    def ending(self) -> tuple[str, str, list[str], float, int]: ...
    def describe(self) -> dict[str, Any]: ...
    def summary(self) -> str: ...

"""Fitting, predicting, saving and loading, for both estimators."""

import os
import warnings
from abc import ABC, abstractmethod
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import OptimizeResult
from sklearn.base import BaseEstimator
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted, column_or_1d, validate_data

from svrsqp import _core, _options, _tables
from svrsqp._arrays import Array, floats
from svrsqp._data import (
    Extras,
    Targets,
    chooses_none,
    is_ready_matrix,
    matrix_dataset,
    table_dataset,
    without_weightless_rows,
)
from svrsqp._frames import Columns, count_rows, named_columns
from svrsqp._messages import reworded, reworded_errors
from svrsqp._parameters import Parameters, flag
from svrsqp._report import Report

Column = ArrayLike | str | None  # Values, or the name of one of X's columns

_OPTIONAL_ATTRIBUTES = ("feature_names_in_", "standard_errors_", "intercept_standard_error_")


class LinearModel(Parameters, BaseEstimator, ABC):
    coef_: Array
    intercept_: Any
    _model: _core.Model
    _report: Report | str  # A loaded model has only its summary

    @abstractmethod
    def _pose(self, y: NDArray[Any]) -> tuple[_core.ModelSpec, Targets, dict[str, Any]]:
        """The model, its targets, and attributes to set once it is fitted."""

    @abstractmethod
    def _adopt(self, model: _core.Model) -> None:
        """Takes the parameters of a loaded model."""

    @abstractmethod
    def _shaped(self, coefficients: Array, intercept: float) -> tuple[Array, Any]:
        """In the shapes of `coef_` and `intercept_`."""

    def fit(
        self,
        X: Any,
        y: ArrayLike,
        sample_weight: Column = None,
        *,
        offset: Column = None,
        exposure: Column = None,
        columns: Any = None,
    ) -> Self:
        """Fit the model to an array, a sparse matrix or any data frame.

        `offset` and ``log(exposure)`` are added to each row's linear predictor. Like
        `sample_weight`, each is an array, or the name of a column of X, which then is no feature.
        `columns` is a DataFrame, a dict or a Series of further columns, for use after ``where``.
        """
        if y is None:
            raise ValueError(
                f"{type(self).__name__} requires y to be passed, but the target y is None"
            )
        is_warm = flag(self.warm_start, "warm_start") and self.__sklearn_is_fitted__()
        start = self._current_model() if is_warm else None
        others = _tables.further_columns(columns)
        before = dict(vars(self))
        try:
            for name in _OPTIONAL_ATTRIBUTES:
                self.__dict__.pop(name, None)
            spec, targets, attributes = self._pose(_flat(y))
            targets.name = getattr(y, "name", None)
            with reworded_errors():
                settings, extras = self._settings(), Extras(sample_weight, offset, exposure, others)
                data = self._dataset(X, targets, extras, settings)
                if targets.labels:
                    spec.positive = data.label_at(int(targets.values.argmax()))
                fitted = _core.fit(data, spec, start, settings, bool(self.verbose))
        except BaseException:  # An error or Ctrl-C leaves the last fit as it was
            self.__dict__ = before
            raise
        self.__dict__.update(attributes)
        self._keep(fitted, data.dropped)
        return self

    def _dataset(
        self, X: Any, targets: Targets, extras: Extras, settings: _options.Settings
    ) -> _core.Dataset:
        named = named_columns(X)
        choices = (self.categorical, self.ignore, self.levels)
        if named is None and not _tables.holds_text(X) and all(map(chooses_none, choices)):
            X = self._matrix(X, reset=True)
            _require_rows(X.shape[0], targets)
            if self.l2 == 0:
                X = without_weightless_rows(X, extras.weights)
            return matrix_dataset(
                X, getattr(self, "feature_names_in_", ()), targets, extras, settings
            )
        features = named or _tables.split(X)
        _require_rows(count_rows(features), targets)
        self.n_features_in_, self._input_names = len(features), list(features)
        if named:
            self.feature_names_in_ = np.array(list(features), dtype=object)
        drop_first = flag(self.drop_first, "drop_first")
        return table_dataset(features, targets, extras, *choices, drop_first, settings)

    def _matrix(self, X: Any, reset: bool) -> Any:
        if reset:
            self._input_names = []
            if is_ready_matrix(X):
                self.n_features_in_ = X.shape[1]
                return X
        checks = {"accept_sparse": "csr", "dtype": np.float64, "ensure_all_finite": False}
        return validate_data(self, X, reset=reset, order="C", **checks)

    def _keep(self, fitted: _core.Fit, dropped: list[str]) -> None:
        self._set_model(fitted.model)
        status, message, cautions, self.objective_, self.n_iter_ = fitted.ending()
        message = reworded(message)
        cautions = [*(f"column {name} was dropped" for name in dropped), *cautions]
        cautions = [*map(reworded, cautions)]
        self._report = Report(fitted, {"message": message, "warnings": cautions})
        if errors := fitted.standard_errors():
            self.standard_errors_, self.intercept_standard_error_ = self._shaped(*errors[:2])
            self._report.texts["notes"] = [*map(reworded, errors[2])]
        for caution in cautions:
            warnings.warn(caution, UserWarning, stacklevel=3)
        if status != "converged":
            warnings.warn(f"{status}: {message}", ConvergenceWarning, stacklevel=3)

    def _set_model(self, model: _core.Model) -> None:
        self._model = model
        self.coef_, self.intercept_ = self._shaped(model.coefficients, model.intercept or 0.0)

    def _current_model(self) -> _core.Model:
        """As in scikit-learn, changes to `coef_` and `intercept_` count."""
        check_is_fitted(self)
        intercept = floats(self.intercept_, "intercept_").item()
        return self._model.with_values(floats(self.coef_, "coef_").ravel(), intercept)

    def _predict(self, X: Any, offset: Column, exposure: Column, linear: bool) -> Array:
        model = self._current_model()
        features = model.features
        extras = Extras(offset=offset, exposure=exposure)
        named = named_columns(X)
        is_named = bool(named) and (bool(features) or hasattr(self, "feature_names_in_"))
        is_plain = not features or (
            list(features) == self._input_names and not any(features.values())
        )
        messages: list[str] = []
        with reworded_errors():
            if is_plain and not is_named:
                X = self._matrix(X, reset=False)
                threads = _options.settings({"threads": self.threads})
                data = matrix_dataset(X, (), Targets(np.zeros(X.shape[0])), extras, threads)
                values = model.predict_rows(data, linear)
            else:
                given = named or _tables.split(X, self._input_names)
                values, messages = _predict_columns(model, given, extras, linear)
        for message in [*_forgotten(model, extras), *messages]:
            warnings.warn(_core.escape(message), UserWarning, stacklevel=3)
        return values

    @property
    def coef_names_(self) -> NDArray[np.object_]:
        check_is_fitted(self)
        return np.array(self._model.names, dtype=object)

    def _fit_report(self, name: str) -> Report:
        check_is_fitted(self)
        if isinstance(self._report, str):
            raise AttributeError(f"a loaded model has no {name}; `fit` makes it")
        return self._report

    @property
    def result_(self) -> OptimizeResult:
        return self._fit_report("result_").result

    @property
    def multipliers_(self) -> Array:
        return self._fit_report("multipliers_").multipliers

    def summary(self) -> str:
        """What the command prints: the coefficients, the constraints and how the fit ended."""
        check_is_fitted(self)
        return self._report if isinstance(self._report, str) else self._report.summary

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a model file, for `load` or ``svrsqp predict``. It never replaces a data file."""
        self._current_model().save(os.fspath(path))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a model file of `save` or ``svrsqp fit --model``.

        It holds what prediction needs, and so no penalties, constraints or results.
        """
        os.stat(path)
        model = _core.Model.load(os.fspath(path))
        features, names = model.features, model.names
        loaded = cls(fit_intercept=model.intercept is not None, drop_first=model.drop_first)
        loaded.categorical = [name for name, levels in features.items() if levels] or None
        loaded._adopt(model)
        loaded._set_model(model)
        loaded._input_names = inputs = list(features or names)
        loaded.n_features_in_ = len(inputs)
        if not any(inputs == [f"x{j + first}" for j in range(len(inputs))] for first in (1, 0)):
            loaded.feature_names_in_ = np.array(inputs, dtype=object)
        shown = map(_core.escape, names)
        rows = [*zip(shown, model.coefficients, strict=True), ("intercept", model.intercept)]
        width = max(len(name) for name, _ in rows)
        loaded._report = "".join(f"{k:{width}} {v:16.8g}\n" for k, v in rows if v is not None)
        return loaded

    def __sklearn_is_fitted__(self) -> bool:
        return "_model" in vars(self)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags


def _predict_columns(
    model: _core.Model, given: Columns, extras: Extras, linear: bool
) -> tuple[Array, list[str]]:
    """Completes `extras` with the columns that had those roles in the fit."""
    features, rows = model.features, count_rows(given)
    for role in ("offset", "exposure"):
        name = getattr(model, role)
        if getattr(extras, role) is None and name and name in given.keys() - features:
            setattr(extras, role, name)
    roles = extras.assign(given, rows)
    needed = {*(features or model.names), roles.offset, roles.exposure} - {""}
    if absent := needed - given.keys():
        raise ValueError(f"X has no column {min(absent)!r}, which the model needs")
    categorical = {name for name, levels in features.items() if levels}
    table = _tables.to_table({name: given[name] for name in needed}, rows, categorical)
    values, messages = model.predict_table(table, roles, linear)
    if np.isnan(values).any():
        raise ValueError(f"X contains NaN: {messages[0]}" if messages else "a prediction is NaN")
    return values, messages


def _forgotten(model: _core.Model, extras: Extras) -> list[str]:
    return [
        f"the model was fitted with an {role}, but none is given, so it is taken as {neutral}; "
        f"pass {role}={neutral} if that is meant. For cross-validation, keep it in a column of X, "
        f"and name that in fit(X, y, {role}=...)"
        for role, neutral in (("offset", 0), ("exposure", 1))
        if getattr(model, role) and getattr(extras, role) is None
    ]


def _flat(y: ArrayLike) -> NDArray[Any]:
    if isinstance(y, str):
        raise TypeError(f"y is {y!r}; it must hold the targets, not the name of their column")
    if type(y) is np.ndarray and y.ndim == 1 and y.dtype.kind in "biuf":
        return y
    return np.asarray(column_or_1d(y, warn=True))


def _require_rows(rows: int, targets: Targets) -> None:
    if rows != len(targets.values):
        raise ValueError(
            f"X and y have inconsistent numbers of samples: {rows} and {len(targets.values)}"
        )

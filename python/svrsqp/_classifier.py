"""Logistic regression."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import log_expit
from sklearn.base import ClassifierMixin
from sklearn.metrics import accuracy_score
from sklearn.utils import assert_all_finite
from sklearn.utils.multiclass import check_classification_targets

from svrsqp import _core, _options, _parameters
from svrsqp._arrays import Array, plain
from svrsqp._data import Targets, scoring_weights
from svrsqp._estimator import Column, LinearModel


def _two_classes(y: NDArray[Any]) -> NDArray[Any]:
    """scikit-learn's own checks sort all of y, which can take as long as the fit."""
    if y.dtype.kind in "biuf" and y.size > 0:
        low, high = y.min(), y.max()
        is_whole = float(low).is_integer() and float(high).is_integer()
        if is_whole and np.count_nonzero(y == low) + np.count_nonzero(y == high) == y.size:
            return np.array([low, high])
    assert_all_finite(y, input_name="y")
    if y.dtype.kind == "O" and len({type(label) for label in set(y)}) > 1:
        raise ValueError("y mixes labels of several types, or has missing values")
    distinct = np.array(sorted(set(y)), dtype=object) if y.dtype.kind == "O" else np.unique(y)
    check_classification_targets(np.tile(distinct, 3))  # Repeated, lest they look like a quantity
    if len(distinct) > 2:
        raise ValueError(f"Only binary classification is supported. y has {len(distinct)} classes.")
    if len(distinct) < 2:
        raise ValueError(f"y has {len(distinct)} class, but the logistic loss needs two")
    return distinct


def _as_truth(predicted: NDArray[Any], classes: NDArray[Any]) -> NDArray[Any]:
    """A model that was fitted to a file has the words True and False for its classes."""
    words = {str(label).lower(): label for label in classes}
    return predicted == words["true"] if words.keys() == {"true", "false"} else predicted


@dataclass(kw_only=True, repr=False, eq=False)
class ConstrainedLogisticRegression(ClassifierMixin, LinearModel):
    """Binary logistic regression whose constraints hold exactly.

    The probability that the constraint language calls ``prediction`` is that of ``classes_[1]``.

    Parameters
    ----------
    """

    __doc__ = f"{(__doc__ or '').rstrip()}\n{_parameters.DOCUMENTATION}{_options.documentation()}"

    def _pose(self, y: NDArray[Any]) -> tuple[_core.ModelSpec, Targets, dict[str, Any]]:
        classes = _two_classes(y)
        spec = self._spec_for("logistic")
        if y.dtype.kind in "bf" or (
            y.dtype.kind in "iu" and max(map(abs, classes.tolist())) < 2**53
        ):
            return spec, Targets(plain(y, np.float64)), {"classes_": classes}
        labels = [str(label) for label in classes]
        return spec, Targets((y == classes[1]).astype(np.float64), labels), {"classes_": classes}

    def _adopt(self, model: _core.Model) -> None:
        if model.loss != "logistic":
            raise ValueError(
                f"the model has the {model.loss} loss; load it as ConstrainedRegressor"
            )
        others = [label for label in model.classes if label != model.positive]
        if len(others) != 1:
            self.classes_ = np.array([f"not {model.positive}", model.positive], dtype=object)
        elif model.has_text_labels:
            self.classes_ = np.array([others[0], model.positive], dtype=object)
        else:
            numbers = np.array([others[0], model.positive], dtype=np.float64)
            self.classes_ = numbers.astype(np.int64) if np.all(numbers % 1 == 0) else numbers

    def _shaped(self, coefficients: Array, intercept: float) -> tuple[Array, Array]:
        return coefficients.reshape(1, -1), np.array([intercept])

    def decision_function(self, X: Any, *, offset: Column = None, exposure: Column = None) -> Array:
        """The log-odds of ``classes_[1]``."""
        return self._predict(X, offset, exposure, linear=True)

    def predict_proba(self, X: Any, *, offset: Column = None, exposure: Column = None) -> Array:
        """A column for each of `classes_`."""
        positive = self._predict(X, offset, exposure, linear=False)
        return np.column_stack([1 - positive, positive])

    def predict_log_proba(self, X: Any, *, offset: Column = None, exposure: Column = None) -> Array:
        """The logarithm of `predict_proba`, which stays finite where that rounds to 0."""
        odds = self._predict(X, offset, exposure, linear=True)
        return np.asarray(log_expit(np.column_stack([-odds, odds])))

    def predict(self, X: Any, *, offset: Column = None, exposure: Column = None) -> NDArray[Any]:
        """The likelier class."""
        is_positive = self._predict(X, offset, exposure, linear=True) > 0
        return self.classes_[is_positive.astype(np.intp)]

    def score(
        self,
        X: Any,
        y: ArrayLike,
        sample_weight: Column = None,
        *,
        offset: Column = None,
        exposure: Column = None,
    ) -> float:
        """The accuracy of `predict`."""
        predicted = self.predict(X, offset=offset, exposure=exposure)
        if np.asarray(y).dtype == bool:
            predicted = _as_truth(predicted, self.classes_)
        return float(accuracy_score(y, predicted, sample_weight=scoring_weights(X, sample_weight)))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        return tags

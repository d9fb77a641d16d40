"""Linear, robust and generalised linear regression."""

from dataclasses import dataclass
from typing import Any, Literal

from numpy.typing import ArrayLike, NDArray
from sklearn.base import RegressorMixin
from sklearn.metrics import r2_score
from sklearn.utils import assert_all_finite

from svrsqp import _core, _options, _parameters
from svrsqp._arrays import Array, floats
from svrsqp._data import Targets, scoring_weights
from svrsqp._estimator import Column, LinearModel


@dataclass(kw_only=True, repr=False, eq=False)
class ConstrainedRegressor(RegressorMixin, LinearModel):
    """Regression whose constraints hold exactly.

    Parameters
    ----------
    loss : {"squared", "huber", "poisson", "gamma", "tweedie"}, default="squared"
        The last three predict ``exp(X @ coef_ + intercept_)``.
    tweedie_power : float, default=1.5
        Above 1 and below 2.
    huber_threshold : float, default=1.345
        The residual, in the units of y, beyond which the loss is linear.
    """

    __doc__ = f"{(__doc__ or '').rstrip()}\n{_parameters.DOCUMENTATION}{_options.documentation()}"

    loss: Literal["squared", "huber", "poisson", "gamma", "tweedie"] | str = "squared"
    tweedie_power: float = 1.5
    huber_threshold: float = 1.345

    def _pose(self, y: NDArray[Any]) -> tuple[_core.ModelSpec, Targets, dict[str, Any]]:
        if self.loss == "logistic":
            raise ValueError("loss is 'logistic'; for that, use ConstrainedLogisticRegression")
        spec = self._spec_for(str(self.loss))
        spec.tweedie_power = _parameters.number(self.tweedie_power, "tweedie_power")
        spec.huber_threshold = _parameters.number(self.huber_threshold, "huber_threshold")
        values = floats(y, "y")
        assert_all_finite(values, input_name="y")
        return spec, Targets(values), {}

    def _adopt(self, model: _core.Model) -> None:
        if model.loss == "logistic":
            raise ValueError("the model is a classifier; load it as ConstrainedLogisticRegression")
        self.loss = model.loss
        self.tweedie_power, self.huber_threshold = model.tweedie_power, model.huber_threshold

    def _shaped(self, coefficients: Array, intercept: float) -> tuple[Array, float]:
        return coefficients, intercept

    def predict(self, X: Any, *, offset: Column = None, exposure: Column = None) -> Array:
        """The fitted mean.

        Without `offset` or `exposure`, X's column of the name that it had in `fit` is used. If
        there is none, the offset is 0 and the exposure 1, with a warning if the fit had one.
        """
        return self._predict(X, offset, exposure, linear=False)

    def score(
        self,
        X: Any,
        y: ArrayLike,
        sample_weight: Column = None,
        *,
        offset: Column = None,
        exposure: Column = None,
    ) -> float:
        """The R² of `predict`, whatever the loss."""
        predicted = self.predict(X, offset=offset, exposure=exposure)
        return float(r2_score(y, predicted, sample_weight=scoring_weights(X, sample_weight)))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.positive_only = self.loss in ("poisson", "gamma", "tweedie")
        return tags

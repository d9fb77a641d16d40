"""Fit models to many rows while constraints hold exactly."""

from importlib import import_module
from typing import TYPE_CHECKING

from svrsqp import _core
from svrsqp._minimize import minimize
from svrsqp._plots import plot_coefficients, plot_convergence
from svrsqp._results import Status

if TYPE_CHECKING:
    from svrsqp._classifier import ConstrainedLogisticRegression
    from svrsqp._regressor import ConstrainedRegressor

__version__ = _core.version()
__all__ = [
    "ConstrainedLogisticRegression",
    "ConstrainedRegressor",
    "Status",
    "minimize",
    "plot_coefficients",
    "plot_convergence",
]

if not TYPE_CHECKING:
    # Importing scikit-learn takes about a second, which `minimize` has no need to pay.
    _ESTIMATORS = {
        "ConstrainedLogisticRegression": "svrsqp._classifier",
        "ConstrainedRegressor": "svrsqp._regressor",
    }

    def __getattr__(name):
        if name not in _ESTIMATORS:
            raise AttributeError(f"module 'svrsqp' has no attribute {name!r}")
        return getattr(import_module(_ESTIMATORS[name]), name)

    def __dir__():
        return [*__all__, *(name for name in globals() if name.startswith("__"))]

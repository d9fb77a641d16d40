"""The parameters that both estimators share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from svrsqp import _core, _options
from svrsqp._arrays import floats, vector

DOCUMENTATION = """\
    constraints : str or list of str
        In the constraint language, such as ``"sum(coef) = 0"``. A frame's columns go by their
        names, and a matrix's by x1, x2, ….
    equalities : pair (A, b), optional
        The constraints ``A @ coef = b``. One number will do for b.
    l2, l1 : float, default=0
        Add ``l2 / 2 * sum(coef**2) + l1 * sum(abs(coef))`` to the mean loss.
    fit_intercept : bool, default=True
        The intercept is not penalised.
    categorical : list of names or positions, optional
        Columns that get a coefficient for each level, as text and `category` columns always do.
    ignore : list of names or positions, optional
        Columns that get no coefficient. A constraint can still name them after ``where``.
    levels : dict, optional
        For a column's name or position, all its levels in order, as in ``{"size": ["S", "M"]}``.
        An ordered categorical has its own order.
    drop_first : bool, default=False
        The first level of each categorical column gets no coefficient.
    standard_errors : bool, default=False
        Compute standard errors, which allow for the active constraints.
    covariance : {"model", "sandwich"}, default="model"
        Whether they trust the loss's own distribution, or use the residuals.
    warm_start : bool, default=False
        Start from the last fit, or from the loaded model, matching coefficients by name.
    verbose : bool, default=False
        Print the iteration log.

    Attributes
    ----------
    coef_, intercept_ : ndarray
        With the shapes that scikit-learn's linear models give them.
    coef_names_ : ndarray of str
        A name for each coefficient, such as ``age`` or ``sex[Female]``.
    standard_errors_, intercept_standard_error_ : ndarray
        If asked for, shaped like `coef_` and `intercept_`. NaN where there is none;
        ``result_.notes`` says why.
    multipliers_ : ndarray
        One for each entry of ``result_.constraints``, for the Lagrangian
        f + sum(multiplier * (left side - right side)).
    objective_ : float
        The mean loss plus the penalties.
    n_iter_ : int
        The number of outer iterations.
    result_ : OptimizeResult
        The status, the errors, the constraints row by row, and the history.
"""


def number(value: object, name: str) -> float:
    if not isinstance(value, Real):
        raise TypeError(f"{name} is {value!r}; it must be a number")
    return float(value)


def flag(value: object, name: str) -> bool:
    if value not in (True, False):
        raise TypeError(f"{name} is {value!r}; it must be True or False")
    return bool(value)


@dataclass(kw_only=True, repr=False, eq=False)
class Parameters:
    constraints: str | Sequence[str] | None = None
    equalities: tuple[Any, ArrayLike] | None = None
    l2: float = 0.0
    l1: float = 0.0
    fit_intercept: bool = True
    categorical: Sequence[str | int] | None = None
    ignore: Sequence[str | int] | None = None
    levels: Mapping[Any, Sequence[Any]] | None = None
    drop_first: bool = False
    standard_errors: bool = False
    covariance: str = "model"
    warm_start: bool = False
    verbose: bool = False

    # scikit-learn reads parameters from the signature, so the solver's options are spelt out.
    method: str = "auto"
    tol: float | None = None
    epochs: float | None = None
    time_limit: float | None = None
    seed: int | None = None
    threads: int | None = None
    batch_size: int | None = None
    inner_iterations: int | None = None
    step_size: float | None = None
    beta: float | None = None
    merit_parameter: float | None = None
    lipschitz: float | None = None
    constraint_lipschitz: float | None = None
    sigma: float | None = None
    merit_reduction: float | None = None
    step_limit: float | None = None
    ratio_parameter: float | None = None
    ratio_reduction: float | None = None
    theta: float | None = None

    def _settings(self) -> _options.Settings:
        return _options.settings({name: getattr(self, name) for name in _options.DESCRIPTIONS})

    def _spec_for(self, loss: str) -> _core.ModelSpec:
        spec = _core.ModelSpec(loss)
        spec.l2, spec.l1 = number(self.l2, "l2"), number(self.l1, "l1")
        spec.intercept = flag(self.fit_intercept, "fit_intercept")
        if self.covariance not in ("model", "sandwich"):
            raise ValueError(f"covariance is {self.covariance!r}; it must be 'model' or 'sandwich'")
        if flag(self.standard_errors, "standard_errors"):
            spec.ask_for_standard_errors(sandwich=self.covariance == "sandwich")
        given = () if self.constraints is None else self.constraints
        for text in given if np.iterable(given) and not isinstance(given, str | dict) else [given]:
            if not isinstance(text, str):
                raise TypeError(f"constraints holds {text!r}; it must hold text, as in 'coef >= 0'")
            spec.add_constraint(text)
        if self.equalities is not None:
            if not isinstance(self.equalities, tuple | list) or len(self.equalities) != 2:
                raise TypeError("equalities must be a pair (A, b)")
            a = np.atleast_2d(floats(self.equalities[0], "equalities: A"))
            if a.ndim != 2:
                raise ValueError(f"equalities: A has shape {a.shape}; it must be a matrix")
            b = floats(self.equalities[1], "equalities: b")
            spec.set_equalities(
                a, vector(b if b.ndim else np.full(len(a), b), len(a), "equalities: b")
            )
        return spec

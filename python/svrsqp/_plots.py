"""Plots, which need matplotlib."""

from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from svrsqp import _core

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _new_axes(height: float) -> "Axes":
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plots need matplotlib: pip install 'svrsqp[plot]'") from error
    return pyplot.subplots(figsize=(6.4, height), layout="constrained")[1]


def plot_convergence(
    result: Any, *, against: Literal["epochs", "seconds"] = "epochs", ax: "Axes | None" = None
) -> "Axes":
    """Plot feasibility and stationarity for a result of `minimize`, or for a fitted estimator.

    An error of exactly 0 has no place on the logarithmic axis, and is left out.
    """
    if against not in ("epochs", "seconds"):
        raise ValueError(f"against is {against!r}; it must be 'epochs' or 'seconds'")
    fields = result if isinstance(result, dict) else getattr(result, "result_", {})
    if "history" not in fields:
        raise ValueError("result has no history; it must come from `minimize` or from `fit`")
    history = fields["history"]
    ax = ax or _new_axes(4)
    for name in ("stationarity", "feasibility"):
        errors = np.where(history[name] > 0, history[name], np.nan)
        label = name if np.any(history[name] != 0) else f"{name} (0 throughout)"
        ax.plot(history[against], errors, marker=".", label=label)
    ax.set(xlabel=against, ylabel="error", yscale="log")
    ax.grid(alpha=0.3)
    ax.legend()
    return ax


def plot_coefficients(estimator: Any, *, top: int = 30, ax: "Axes | None" = None) -> "Axes":
    """Plot a fitted estimator's `top` largest coefficients, by column and in the order of levels.

    If it has standard errors, each comes with its 95% interval.
    """
    if top < 1:
        raise ValueError(f"top is {top}; it must be at least 1")
    if not hasattr(estimator, "coef_names_"):
        raise ValueError("estimator has no coefficients; it must be fitted or loaded")
    names, values = estimator.coef_names_, np.ravel(estimator.coef_)
    order = np.array(estimator._model.coefficient_order)
    shown = order[np.sort(np.argsort(-np.abs(values[order]), kind="stable")[:top])]
    errors = getattr(estimator, "standard_errors_", None)
    widths = None if errors is None else 1.96 * np.ravel(errors)[shown]
    ax = ax or _new_axes(1 + 0.22 * len(shown))
    places = np.arange(len(shown))
    ax.axvline(0, color="gray", linewidth=0.8)
    ax.errorbar(values[shown], places, xerr=widths, fmt="o", markersize=4)
    ax.set_yticks(places, [_core.escape(name) for name in names[shown]], parse_math=False)
    ax.set(xlabel="coefficient", ylim=(len(shown) - 0.5, -0.5))
    if len(shown) < len(values):
        ax.set_title(f"The {len(shown)} largest of {len(values)} coefficients")
    ax.grid(alpha=0.3)
    return ax

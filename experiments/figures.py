"""Figures 1 to 5."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle, product
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from matplotlib.typing import RcKeyType

from . import plan
from .results import FEASIBLE, MEASURES, Array, Cell, Measure, Results, Sample
from .support import replacing

# Okabe and Ito's colours, which stay distinct under colour blindness. SVR-SQP-A is always black.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9")
DASHES = ("--", "-.", ":")
STYLE: dict[RcKeyType, object] = {
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "0.9",
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
    "savefig.dpi": 110,
}
TITLES = {"linear": "Ax = a", "norm": "‖x‖² = 1"}

# Errors are drawn as their logarithms, within these limits.
FLOOR, CEILING = 1e-16, 1e100


@dataclass(frozen=True)
class Series:
    label: str
    method: plan.Method
    setting: plan.Setting | None = None  # None is the tuned one

    def sample(self, results: Results, cell: Cell) -> Sample:
        if self.setting is None:
            return results.tuned(cell, self.method)
        return results.sample(cell, self.method, self.setting)


def logarithm(errors: Array) -> Array:
    return np.log10(np.clip(errors, FLOOR, CEILING))


def label_powers(axes: Axes) -> None:
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.yaxis.set_major_formatter(lambda power, _: f"$10^{{{power:.0f}}}$")
    axes.grid(axis="y")


def mean_curve(sample: Sample, measure: Measure) -> tuple[Array, Array, Array]:
    """Epochs, the mean error, and its 95% band: a bootstrap, since a t interval may pass zero.

    A run that ended early keeps its last error if it finished, and is off the scale if not.
    """
    epochs = np.unique(np.concatenate([[0], *(run.history[:, 0] for run in sample.runs)]))
    errors = np.full((len(sample.runs), len(epochs)), CEILING)
    for row, run in zip(errors, sample.runs, strict=True):
        if len(run.history):
            powers = logarithm(run.history[:, 1 + MEASURES.index(measure)])
            after = powers[-1] if run.outcome == "finished" else np.log10(CEILING)
            row[:] = 10 ** np.interp(epochs, run.history[:, 0], powers, right=after)
    picks = np.random.RandomState(0).randint(len(errors), size=(1000, len(errors)))
    band = np.percentile(errors[picks].mean(axis=1), [2.5, 97.5], axis=0)
    return epochs, errors.mean(axis=0), band


def draw_curves(
    axes: Axes, results: Results, cell: Cell, measure: Measure, series: Sequence[Series]
) -> None:
    styles = zip(cycle(COLOURS), cycle(DASHES))
    lowest, highest, notes = np.inf, -np.inf, []
    for item in series:
        sample = item.sample(results, cell)
        standard = item.method is plan.ADAPTIVE and item.setting in (None, plan.STANDARD)
        colour, dashes = ("black", "-") if standard else next(styles)
        epochs, mean, band = mean_curve(sample, measure)
        powers = logarithm(mean)
        axes.plot(epochs, powers, color=colour, linestyle=dashes, linewidth=1.6, label=item.label)
        axes.fill_between(epochs, *logarithm(band), color=colour, alpha=0.15, linewidth=0)
        lowest = min(lowest, powers.min())
        highest = max(highest, min(powers.max(), powers[0] + 2))  # Divergence leaves the frame
        if sample.trouble and measure == "stationarity":
            notes.append(f"{item.label}: {sample.trouble}")
    axes.set_ylim(np.floor(lowest) - 0.2, np.ceil(highest) + 0.2)
    label_powers(axes)
    if measure == "stationarity":
        axes.set_xlabel("\n".join(["Epochs", *notes]))


def curves_figure(results: Results, data: str, title: str, series: Sequence[Series]) -> Figure:
    figure = Figure(figsize=(9, 5))
    cells = [Cell(data, *pair) for pair in product(plan.CONSTRAINTS, plan.BATCH_SIZES)]
    grid = figure.subplots(len(MEASURES), len(cells), sharex=True, squeeze=False)
    for row, measure in zip(grid, MEASURES, strict=True):
        row[0].set_ylabel(measure.title())
        for axes, cell in zip(row, cells, strict=True):
            draw_curves(axes, results, cell, measure, series)
    grid[0, 0].set_xlim(0, np.ceil(max(run.epochs for run in results.runs)) or 1)
    for axes, cell in zip(grid[0], cells, strict=True):
        axes.set_title(f"{TITLES[cell.constraint]}, b = {cell.batch_size}")
    figure.suptitle(f"{title}, on {data}", parse_math=False)
    figure.legend(handles=grid[0, 0].lines, loc="outside lower center", ncols=min(6, len(series)))
    return figure


def boxes_figure(results: Results) -> Figure:
    figure = Figure(figsize=(9, 8))
    variants = list(product(plan.BATCH_SIZES, (plan.ADAPTIVE, plan.CONSTANT)))
    colours = ("#0072b2", "#d55e00", "#8fd0f5", "#f5c56b")
    width = 0.8 / len(variants)
    panels = list(product(plan.CONSTRAINTS, MEASURES))
    places = np.arange(len(results.data_sets))
    grid = figure.subplots(len(panels), sharex=True)
    for axes, (constraint, measure) in zip(grid, panels, strict=True):
        for k, ((b, method), colour) in enumerate(zip(variants, cycle(colours))):
            samples = [results.tuned(Cell(d, constraint, b), method) for d in results.data_sets]
            powers = [logarithm(sample.values(measure)) for sample in samples]
            positions = places - 0.4 + (k + 0.5) * width
            line = {"color": colour, "linewidth": 1.5}
            axes.boxplot(
                powers,
                positions=positions,
                widths=0.75 * width,
                whis=(0, 100),
                patch_artist=True,
                manage_ticks=False,
                boxprops={"facecolor": colour, "edgecolor": colour, "linewidth": 3},
                medianprops={"color": "black", "linewidth": 0.8},
                whiskerprops=line,
                capprops=line,
            )
            for position, values, sample in zip(positions, powers, samples, strict=True):
                if sample.trouble and measure == "stationarity":
                    axes.text(position, values.max(), "×", ha="center", va="bottom")
        for place in places[1::2]:
            axes.axvspan(place - 0.5, place + 0.5, color="0.96", zorder=0)
        if measure == "feasibility":
            axes.axhline(np.log10(FEASIBLE), color="0.4", linestyle=":", linewidth=1)
        low, high = axes.get_ylim()
        axes.set_ylim(np.floor(low), np.ceil(high))
        axes.set_ylabel(f"{measure.title()}\n{TITLES[constraint]}")
        label_powers(axes)
    grid[-1].set_xticks(
        places, results.data_sets, parse_math=False, rotation=20, ha="right", rotation_mode="anchor"
    )
    grid[-1].set_xlim(-0.5, len(places) - 0.5)
    handles = [
        Patch(color=colour, label=f"{method.title}, b = {b}")
        for (b, method), colour in zip(variants, cycle(colours))
    ]
    figure.suptitle(
        "Best iterates with adaptive and tuned constant steps "
        "(dotted: counts as feasible; ×: some runs broke down)"
    )
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))
    return figure


def curve_figures() -> dict[int, tuple[str, list[Series]]]:
    """The title and the series of each figure of curves, by its number in the paper."""
    adaptive = plan.ADAPTIVE
    constant = [Series(s.label, plan.CONSTANT, s) for s in plan.CONSTANT.grid]
    betas = [Series(s.label, adaptive, s) for s in plan.BETAS.values()]
    loops = [
        Series("S=N/b", adaptive, plan.LONG_LOOP),
        Series("S=N/2b", adaptive, plan.STANDARD),
        Series("S=N/4b", adaptive, plan.SHORT_LOOP),
    ]
    return {
        1: ("SVR-SQP-A, and SVR-SQP-C with step α", [Series(adaptive.title, adaptive), *constant]),
        3: ("Sensitivity of SVR-SQP-A to β", betas),
        4: ("Sensitivity of SVR-SQP-A to S", loops),
        5: ("Each method at its best setting", [Series(m.title, m) for m in plan.COMPARED]),
    }


def write_figures(results: Results, data_sets: Sequence[str], folder: Path) -> None:
    """Figure 2 covers all the results; the others are drawn for each of `data_sets`."""

    def save(figure: Figure, name: str) -> None:
        with replacing(folder / f"{name}.png") as partial:
            figure.savefig(partial)

    with matplotlib.rc_context(STYLE):
        save(boxes_figure(results), "figure2")
        for data, (number, (title, series)) in product(data_sets, curve_figures().items()):
            save(curves_figure(results, data, title, series), f"figure{number}-{data}")

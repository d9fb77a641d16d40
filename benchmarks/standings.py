"""Shows contests: a table of every solver on every problem, and a plot of error against time."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from benchmarks.contest import OURS, OURS_SERIAL, PEERS, Contest
from benchmarks.settings import TOLERANCE
from benchmarks.tables import Cell, Table, duration, error

# Okabe and Ito's palette, which readers with colour blindness can tell apart.
COLOURS = ["#D55E00", "#0072B2", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"]
STYLES = {
    OURS: ("black", "o", "-"),
    OURS_SERIAL: ("#777777", "o", "--"),
    **{
        peer: (colour, marker, "-")
        for peer, colour, marker in zip(PEERS.values(), COLOURS, "s^vDPX", strict=True)
    },
}


def standings(suite: str, contests: Sequence[Contest]) -> Table:
    columns = ["Problem", "Solver", "Time", "KKT error", "Reached 1e-8", "Set-up"]
    table = Table(f"{suite}-solvers", "Every solver, fastest first", columns)
    for contest in contests:
        outcomes = contest.ours | contest.peers
        for solver, outcome in sorted(outcomes.items(), key=lambda item: item[1].rank()):
            reached = "yes" if outcome.reached else f"no: {outcome.ending}"
            seconds: Cell = duration(outcome.seconds) if outcome.seconds else "n/a"
            cells = (seconds, error(outcome.error), reached, outcome.setup)
            table.add(contest.name, solver, *cells)
    return table


def plot(contests: Sequence[Contest], path: Path) -> None:
    across = min(len(contests), 3)
    down = -(-len(contests) // across)
    figure = Figure(figsize=(max(4.2 * across, 7), 3.3 * down + 0.9), layout="constrained")
    handles = {}
    for place, contest in enumerate(contests, start=1):
        axes = figure.add_subplot(down, across, place, xscale="log", yscale="log")
        axes.axhline(TOLERANCE, color="#999999", linewidth=1, linestyle=":")
        for solver, outcome in (contest.ours | contest.peers).items():
            if not outcome.curve:
                continue
            colour, marker, line = STYLES[solver]
            times = [seconds for seconds, _ in outcome.curve]
            errors = [max(value, TOLERANCE / 100) for _, value in outcome.curve]
            (handles[solver],) = axes.plot(
                times, errors, color=colour, linestyle=line, marker=marker, markevery=[-1]
            )
        axes.set(title=contest.title, xlabel="seconds", ylabel="least KKT error so far")
        axes.set_ylim(bottom=TOLERANCE / 200)
        axes.xaxis.set_major_formatter(FuncFormatter(lambda seconds, _: f"{seconds:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.yaxis.set_major_locator(LogLocator(base=10, numticks=7))
        axes.grid(color="#eeeeee")
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(
        handles.values(), handles.keys(), loc="outside lower center", ncols=4, frameon=False
    )
    figure.savefig(path, dpi=130)

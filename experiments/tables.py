"""The tables, in Markdown."""

import csv
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from . import plan
from .results import MEASURES, Cell, Measure, Results, Sample

# The means of the paper's Table 3. An empty feasibility is its star.
PUBLISHED = Path(__file__).with_name("published.csv")
PUBLISHED_METHODS = (plan.ADAPTIVE, plan.STOCHASTIC, plan.SUBGRADIENT)
AGREEMENT = 5  # The factor within which a mean counts as reproduced
TIE = 2  # The factor within which two methods count as level
STAR = "★"


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [f"| {' | '.join(map(str, row))} |" for row in (header, *rows)]
    lines.insert(1, "|---" * len(header) + "|")
    return f"## {title}\n\n" + "\n".join(lines) + "\n"


def number(value: float, decimals: int = 1) -> str:
    if not math.isfinite(value):
        return "∞"
    mantissa, exponent = f"{value:.{decimals}e}".split("e")
    return f"{mantissa}e{int(exponent)}" if int(exponent) else mantissa


def entry(sample: Sample, measure: Measure) -> str:
    """A mean and its interval. Runs that went wrong are counted beside the stationarity."""
    if measure == "feasibility" and sample.feasible:
        return STAR
    text = number(sample.mean(measure))
    if (half_width := sample.half_width(measure)) is not None:
        text += f" ± {number(half_width, 0)}"
    return f"{text} ({sample.trouble})" if measure == "stationarity" and sample.trouble else text


def errors_table(results: Results, constraint: str, title: str) -> str:
    methods = [method for method in plan.COMPARED if method.batched]
    rows = []
    for cell in results.cells(constraint):
        samples = [results.tuned(cell, method) for method in methods]
        best = min(sample.rank for sample in samples)
        row = [cell.data, cell.batch_size]
        for sample in samples:
            mark = "**" if sample.rank == best else ""
            row += [entry(sample, "feasibility"), mark + entry(sample, "stationarity") + mark]
        rows.append(row)
    columns = [name for m in methods for name in (f"{m.title} feasibility", "Stationarity")]
    return table(title, ["Data", "b", *columns], rows)


def unbatched_table(results: Results, method: plan.Method) -> str:
    """A method with no batch size, beside the best of the others at either size."""
    rivals = [rival for rival in plan.METHODS if rival.batched]
    rows = []
    for data in results.data_sets:
        row = [data]
        for constraint in plan.CONSTRAINTS:
            cells = [Cell(data, constraint, b) for b in plan.BATCH_SIZES]
            sample = results.tuned(cells[0], method)
            converged = sum(run.status == "converged" for run in sample.runs)
            epochs = np.mean([run.epochs for run in sample.runs])
            best = min((results.tuned(c, r) for c in cells for r in rivals), key=lambda s: s.rank)
            row += [f"{converged}/{len(sample.runs)}", f"{epochs:.1f}", brief(sample), brief(best)]
        rows.append(row)
    columns = ("Epochs", "Stationarity", "Best other")
    header = [name for c in plan.CONSTRAINTS for name in (f"{c.title()}: converged", *columns)]
    return table(method.title, ["Data", *header], rows)


def brief(sample: Sample) -> str:
    notes = ", ".join(filter(None, ("" if sample.feasible else "infeasible", sample.trouble)))
    return number(sample.mean("stationarity")) + (f" ({notes})" if notes else "")


def published_tables(results: Results) -> list[str]:
    with PUBLISHED.open() as file:
        paper = {Cell(r["data"], "linear", int(r["batch_size"])): r for r in csv.DictReader(file)}
    cells = [cell for cell in results.cells("linear") if cell in paper]
    if not cells:
        return []
    tables = []
    for measure in reversed(MEASURES):
        rows = []
        for cell in cells:
            row = [cell.data, cell.batch_size]
            for method in PUBLISHED_METHODS:
                sample = results.tuned(cell, method)
                theirs = paper[cell][f"{method.name} {measure}"]
                if theirs:
                    agrees = 1 / AGREEMENT <= sample.mean(measure) / float(theirs) <= AGREEMENT
                else:
                    agrees = sample.feasible
                printed = number(float(theirs)) if theirs else STAR
                row += [entry(sample, measure), printed if agrees else f"{printed} †"]
            rows.append(row)
        columns = [name for method in PUBLISHED_METHODS for name in (method.title, "Paper")]
        title = f"Table 3 beside the paper's: {measure} († differs by more than {AGREEMENT} times)"
        tables.append(table(title, ["Data", "b", *columns], rows))
    return tables


def duel(ours: Sample, theirs: Sample) -> str:
    if ours.feasible != theirs.feasible:
        return "better" if ours.feasible else "worse"
    if ours.rank[1] * TIE < theirs.rank[1]:
        return "better"
    return "worse" if theirs.rank[1] * TIE < ours.rank[1] else "level"


def claims_table(results: Results) -> str:
    """How SVR-SQP-A with β = 1 and S = N/2b fares against each rival, and against its variants."""

    def score(cells: list[Cell], rival: plan.Method, setting: plan.Setting | None) -> str:
        counts = Counter(
            duel(
                results.tuned(cell, plan.ADAPTIVE),
                results.sample(cell, rival, setting) if setting else results.tuned(cell, rival),
            )
            for cell in cells
        )
        return f"{counts['better']} / {counts['level']} / {counts['worse']}"

    columns = {
        f"{c.title()}, b = {b}": [Cell(data, c, b) for data in results.data_sets]
        for c in plan.CONSTRAINTS
        for b in plan.BATCH_SIZES
    }
    columns["All"] = [cell for cells in columns.values() for cell in cells]
    rows = [
        [f"{rival.title}, tuned", *(score(cells, rival, None) for cells in columns.values())]
        for rival in plan.METHODS
        if rival.batched and rival is not plan.ADAPTIVE
    ]
    rows += [
        [f"Itself with {s.label}", *(score(cells, plan.ADAPTIVE, s) for cells in columns.values())]
        for s in plan.ADAPTIVE.sweeps
    ]
    title = f"Data sets on which SVR-SQP-A is better / within {TIE} times / worse"
    return table(title, ["Against", *columns], rows)


def settings_table(results: Results) -> str:
    methods = [method for method in plan.METHODS if len(method.grid) > 1]
    rows = [
        [*cell, *(results.tuned(cell, method).runs[0].job.setting.label for method in methods)]
        for constraint in plan.CONSTRAINTS
        for cell in results.cells(constraint)
    ]
    return table("Tuned settings", ["Data", "Constraint", "b", *(m.title for m in methods)], rows)


def outcomes_table(results: Results) -> str:
    counts = Counter[tuple[str, str]]((run.job.method.name, run.outcome) for run in results.runs)
    outcomes = ("finished", "diverged", "failed")
    rows = [[m.title, *(counts[m.name, outcome] for outcome in outcomes)] for m in plan.METHODS]
    return table("Runs, over all settings", ["Method", *map(str.title, outcomes)], rows)


def format_tables(results: Results, seeds: int, epochs: float) -> str:
    tables = [
        f"# Errors at the best iterate\n\nMeans over {seeds} seeds with 95% intervals, after "
        f"{epochs:g} epochs. {STAR}: every run is feasible to 1e-6. Bold: the best in its row.\n",
        errors_table(results, "linear", "Table 3: linear constraints"),
        errors_table(results, "norm", "Table 4: the norm constraint"),
        *(unbatched_table(results, method) for method in plan.COMPARED if not method.batched),
        *(published_tables(results) if epochs == plan.EPOCHS else []),
        claims_table(results),
        settings_table(results),
        outcomes_table(results),
    ]
    return "\n".join(tables)

"""Tables of results, as Markdown for reading and as CSV with plain numbers."""

import csv
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Number:
    value: float
    text: str

    def __str__(self) -> str:
        return self.text


Cell = str | Number


def significant(value: float) -> str:
    """Three digits, or all those before the point."""
    return f"{value:.{max(0, 2 - math.floor(math.log10(value)))}f}" if value > 0 else "0"


def duration(seconds: float) -> Number:
    text = f"{significant(seconds)} s" if seconds >= 1 else f"{significant(1e3 * seconds)} ms"
    return Number(seconds, text)


def megabytes(size: float) -> Number:
    return Number(size, f"{size / 1e6:,.0f} MB")


def error(value: float) -> Number:
    return Number(value, f"{value:.1e}" if math.isfinite(value) else "no iterate")


def number(value: float | None) -> Cell:
    return "n/a" if value is None else Number(value, significant(value))


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def at_least(value: float | None, goal: float) -> list[Cell]:
    """The cells for a ratio, its goal and the verdict."""
    return [number(value), f"≥ {goal:g}", "n/a" if value is None else verdict(value >= goal)]


def at_most(value: float | None, goal: float) -> list[Cell]:
    return [number(value), f"≤ {goal:g}", "n/a" if value is None else verdict(value <= goal)]


GOAL_COLUMNS = ("Ratio", "Goal", "Verdict")


@dataclass
class Table:
    name: str  # Of its CSV file
    title: str
    columns: Sequence[str]
    rows: list[Sequence[Cell]] = field(default_factory=list)

    def add(self, *cells: Cell) -> None:
        self.rows.append(cells)

    def markdown(self) -> str:
        texts = [[str(cell) for cell in row] for row in (self.columns, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
        texts.insert(1, ["-" * width for width in widths])
        lines = ["| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in texts]
        return "\n".join([f"## {self.title}", "", *lines, ""])

    def write_csv(self, folder: Path) -> None:
        """Times are in seconds, and sizes in bytes."""
        with (folder / f"{self.name}.csv").open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            writer.writerow(self.columns)
            for row in self.rows:
                writer.writerow(cell.value if isinstance(cell, Number) else cell for cell in row)

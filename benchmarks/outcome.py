"""Judges the iterates that a solver recorded, once its clock has stopped."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from benchmarks.problem import Array, Problem, kkt_error
from benchmarks.settings import TOLERANCE

Trace = list[tuple[float, Array]]  # Seconds since the start, and the iterate


@dataclass(frozen=True)
class Run:
    setup: str  # The start, the data's layout, and whatever else was chosen
    trace: Trace
    ending: str = ""  # Why it stopped, which matters if it fell short


@dataclass(frozen=True)
class Outcome:
    seconds: float  # To the tolerance, or else until it stopped
    error: float
    setup: str = ""
    ending: str = ""
    curve: list[tuple[float, float]] = field(default_factory=list)  # Seconds, least error so far

    @property
    def reached(self) -> bool:
        return self.error <= TOLERANCE

    def rank(self) -> tuple[bool, float]:
        """Sorts those that reached the tolerance by time, and then the rest by error."""
        return (not self.reached, self.seconds if self.reached else self.error)


def thinned(trace: Trace, most: int) -> Trace:
    """Evenly spaced entries, the first and last among them."""
    places = np.linspace(0, len(trace) - 1, min(most, len(trace))).round().astype(int)
    return [trace[place] for place in places]


def judge(problem: Problem, run: Run) -> Outcome:
    """Stops the clock at the first iterate within the tolerance."""
    seconds, least, curve = 0.0, np.inf, []
    for seconds, x in run.trace:
        least = min(least, kkt_error(problem, x))
        curve.append((seconds, least))
        if least <= TOLERANCE:
            break
    return Outcome(seconds, least, run.setup, run.ending, curve)


def typical(outcomes: Sequence[Outcome]) -> Outcome:
    """The median of repeated runs, or the better of the middle two."""
    return sorted(outcomes, key=Outcome.rank)[(len(outcomes) - 1) // 2]

"""What a run of the benchmarks was asked to do."""

import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

BUILD = Path(__file__).resolve().parent.parent / "build" / "benchmarks"
RESULTS = BUILD / "results"

TOLERANCE = 1e-8
THREADS = 2


class BenchmarkError(Exception):
    """A missing file or a failed driver. The message is for the user."""


@dataclass(frozen=True)
class Settings:
    only: tuple[str, ...] = ()
    solvers: tuple[str, ...] = ()
    method: str = "auto"
    quick: bool = False
    race: bool = False  # Fewer repeats, and a peer is stopped once another has beaten it

    @property
    def synthetic_rows(self) -> int:
        return 20_000 if self.quick else 1_000_000

    def problems(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if not self.only or name in self.only]

    def wants(self, solver: str) -> bool:
        return not self.solvers or solver in self.solvers

    def repeats(self, large: bool = False) -> int:
        if self.race and not self.quick:
            return 3 if large else 5
        return 2 if self.quick else 5 if large else 11

    def time_cap(self, large: bool) -> float:
        """The seconds that a peer gets for one solve."""
        return 2.0 if self.quick else 15.0 if large else 10.0


def progress(message: str) -> None:
    print(f"benchmarks: {message}", file=sys.stderr, flush=True)

"""Equal mean scores for two groups, against SciPy's SLSQP and fairlearn's reduction."""

import json
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib.metadata import version
from itertools import count
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks import catalog, census
from benchmarks.census import L2, Census, Linear, Mixture
from benchmarks.peers.fairness import SAME_OBJECTIVE, Solve, variants
from benchmarks.settings import BUILD, THREADS, TOLERANCE, BenchmarkError, Settings, progress
from benchmarks.tables import GOAL_COLUMNS, Cell, Number, Table, at_least, duration, error

SPEED_GOAL = 10
PATIENCE = 5.0  # A solver is repeated only until it has had so many seconds
PARITY = 'mean(prediction where sex == "Female") = mean(prediction where sex == "Male")'


@dataclass
class Entry:
    solve: Solve
    model: Linear | Mixture = field(init=False)
    times: list[float] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.run()

    def run(self) -> None:
        if sum(self.times) < PATIENCE:
            self.model, seconds = self.solve()
            self.times.append(seconds)

    @property
    def seconds(self) -> float:
        return median(self.times)

    def is_done(self, rows: Census, least: float) -> bool:
        """A mixture solves another problem, so it counts as it is."""
        return isinstance(self.model, Mixture) or bool(
            abs(self.model.objective(rows) - least) <= SAME_OBJECTIVE
            and abs(rows.contrast @ self.model.scores(rows)) <= TOLERANCE
        )

    def cells(self, training: Census, test: Census) -> list[Cell]:
        model = self.model
        decisions = model.decisions(test)
        on_test = (
            test.accuracy(decisions),
            test.contrast @ model.scores(test),
            test.contrast @ decisions,
        )
        objective = model.objective(training) if isinstance(model, Linear) else None
        return [
            duration(self.seconds),
            "n/a" if objective is None else Number(objective, f"{objective:.8f}"),
            error(float(training.contrast @ model.scores(training))),
            *(Number(float(value), f"{value:.4f}") for value in on_test),
        ]


def command(path: Path, rows: Census, seed: int) -> tuple[Linear, float]:
    flags = f"--target income --l2 {L2} --seed {seed} --threads {THREADS} --json --quiet".split()
    finished = subprocess.run(
        [BUILD.parent / "svrsqp", "fit", path, *flags, "--constraint", PARITY],
        capture_output=True,
        text=True,
        check=False,
    )
    if finished.returncode != 0:
        raise BenchmarkError(f"svrsqp ended with status {finished.returncode}: {finished.stderr}")
    result = json.loads(finished.stdout)
    coefficients = np.array([result["coefficients"][name] for name in rows.names])
    return Linear(coefficients, result["intercept"]), result["seconds"]["solve"]


def run(settings: Settings) -> Iterator[Table]:
    if not settings.problems(["census"]):
        return
    progress("census")
    path = catalog.data_path(catalog.TABLES["census"])
    training, test = census.read(path, catalog.data_path("adult.test"))
    least = command(path, training, 0)[0].objective(training)
    seeds = count()
    ours = Entry(lambda: command(path, training, next(seeds)))
    peers = {
        peer: {name: Entry(solve) for name, solve in ways.items()}
        for peer, ways in variants(training, least).items()
    }
    entries = {"svrsqp": ours}
    entries |= {f"{peer}, {name}": peers[peer][name] for peer in peers for name in peers[peer]}
    for _ in range(settings.repeats() - 1):  # They take turns
        for entry in entries.values():
            entry.run()

    title = f"Against SLSQP of SciPy {version('scipy')} and fairlearn {version('fairlearn')}"
    summary = Table("fairness", title, ["Peer", "svrsqp", "Its fastest variant", *GOAL_COLUMNS])
    for peer, ways in peers.items():
        best = min(
            (way.seconds for way in ways.values() if way.is_done(training, least)), default=None
        )
        ratio = best / ours.seconds if best and ours.is_done(training, least) else None
        summary.add(
            peer,
            duration(ours.seconds),
            duration(best) if best else "n/a",
            *at_least(ratio, SPEED_GOAL),
        )
    yield summary

    columns = ["Solver", "Time", "Objective", "Training gap", "Test accuracy", "Test gap"]
    details = Table("fairness-all", "Every variant", [*columns, "Test gap in decisions"])
    for name, entry in entries.items():
        details.add(name, *entry.cells(training, test))
    yield details

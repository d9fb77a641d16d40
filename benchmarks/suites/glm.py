"""A Poisson model of a large table, with and without an ordering, against glum."""

import json
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from statistics import median

import pandas as pd

from benchmarks import catalog
from benchmarks.claims import L2, Answer, Claims
from benchmarks.peers.glm import Solve, variants
from benchmarks.settings import BUILD, THREADS, TOLERANCE, BenchmarkError, Settings, progress
from benchmarks.tables import GOAL_COLUMNS, Number, Table, at_least, duration, error

SPEED_GOAL = 5
SAME_OBJECTIVE = 1e-7


@dataclass
class Entry:
    solve: Solve
    times: list[float] = field(default_factory=list)
    objective: float = 0.0
    error: float = 0.0  # The largest of its runs

    def run(self, claims: Claims) -> None:
        answer = self.solve()
        self.objective, found = claims.judge(answer)
        self.error = max(self.error, found)
        self.times.append(answer.seconds)

    @property
    def seconds(self) -> float:
        return median(self.times)


def command(path: Path, claims: Claims, seed: int) -> Answer:
    flags = (
        "--target ClaimNb --loss poisson --exposure Exposure --ignore IDpol --categorical VehPower "
        f"--l2 {L2} --seed {seed} --threads {THREADS} --json --quiet"
    ).split()
    if claims.ordered:
        flags += ["--constraint", "increasing(VehPower[*])"]
    finished = subprocess.run(
        [BUILD.parent / "svrsqp", "fit", path, *flags], capture_output=True, text=True, check=False
    )
    if not finished.stdout:
        raise BenchmarkError(f"svrsqp ended with status {finished.returncode}: {finished.stderr}")
    result = json.loads(finished.stdout)
    return Answer(result["coefficients"], result["intercept"], result["seconds"]["solve"])


def contest(path: Path, claims: Claims, settings: Settings) -> tuple[Entry, dict[str, Entry]]:
    """They take turns. A variant of glum that misses the minimum is not repeated."""
    ours: Entry = Entry(lambda: command(path, claims, len(ours.times)))
    theirs = {name: Entry(solve) for name, solve in variants(claims, settings.quick).items()}
    for _ in range(settings.repeats(large=True)):
        ours.run(claims)
        for entry in theirs.values():
            if not entry.times or agree(entry, ours):
                entry.run(claims)
    return ours, theirs


def agree(entry: Entry, other: Entry) -> bool:
    return abs(entry.objective - other.objective) <= SAME_OBJECTIVE


def run(settings: Settings) -> Iterator[Table]:
    if not settings.problems(["claims"]):
        return
    path = catalog.data_path(catalog.TABLES["claims"])
    rows = pd.read_csv(path)
    summary = Table(
        "glm",
        f"Against the fastest way to the same objective in glum {version('glum')}",
        ["Model", "svrsqp", "glum", *GOAL_COLUMNS],
    )
    details = Table("glm-all", "Every run", ["Model", "Solver", "Time", "Objective", "KKT error"])
    for model, ordered in (("no constraints", False), ("increasing(VehPower[*])", True)):
        progress(f"claims, {model}")
        ours, theirs = contest(path, Claims.of(rows, ordered), settings)
        best = min((entry.seconds for entry in theirs.values() if agree(entry, ours)), default=None)
        ratio = best / ours.seconds if best and ours.error <= TOLERANCE else None
        summary.add(
            model,
            duration(ours.seconds),
            duration(best) if best else "n/a",
            *at_least(ratio, SPEED_GOAL),
        )
        for name, entry in {
            "svrsqp": ours,
            **{f"glum, {key}": theirs[key] for key in theirs},
        }.items():
            objective = Number(entry.objective, f"{entry.objective:.10f}")
            details.add(model, name, duration(entry.seconds), objective, error(entry.error))
    yield summary
    yield details

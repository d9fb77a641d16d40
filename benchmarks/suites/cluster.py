"""The command on several ranks, and on data that it does not load."""

import json
import re
import shlex
import subprocess
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np

from benchmarks import catalog
from benchmarks.native import Json
from benchmarks.problem import Array
from benchmarks.settings import BUILD, THREADS, TOLERANCE, BenchmarkError, Settings, progress
from benchmarks.tables import (
    GOAL_COLUMNS,
    Cell,
    Number,
    Table,
    at_least,
    at_most,
    duration,
    error,
    megabytes,
    number,
    verdict,
)
from benchmarks.tall import Tall

Words = Sequence[str | Path]

SVRSQP = BUILD.parent / "svrsqp"
MPIRUN = Path(__file__).resolve().parents[2] / "scripts" / "mpirun_here.sh"
IN_MEMORY = ["--memory", "1T"]

SPEEDUP_GOAL = 1.6
MEMORY_GOAL = 1e9
EPOCHS_GOAL = 1.5

UNIT_NORM = "--no-intercept --constraint 'sum(coef^2) = 1'"
REAL_PROBLEMS = [
    ("a9a", "unit norm", UNIT_NORM),
    ("a9a", "unit norm, by svr-sqp-a", f"{UNIT_NORM} --method svr-sqp-a"),
    (
        "census",
        "equal means",
        "--target income --l2 1e-4 --constraint "
        """'mean(prediction where sex == "Female") = mean(prediction where sex == "Male")'""",
    ),
    (
        "claims",
        "ordered",
        "--target ClaimNb --loss poisson --exposure Exposure --ignore IDpol --l2 1e-6 "
        "--categorical VehPower --constraint 'increasing(VehPower[*])'",
    ),
]


@dataclass(frozen=True)
class Run:
    result: Json
    log: str

    @property
    def x(self) -> Array:
        return np.array(list(self.result["coefficients"].values()))

    def seconds(self, *stages: str) -> float:
        return float(sum(self.result["seconds"][stage] for stage in stages))


def fit(launcher: Words, arguments: Words) -> Run:
    command = [*launcher, SVRSQP, "fit", *arguments, "--json", "--quiet"]
    finished = subprocess.run(command, capture_output=True, text=True, check=False)
    if not finished.stdout:
        raise BenchmarkError(f"svrsqp ended with status {finished.returncode}: {finished.stderr}")
    return Run(json.loads(finished.stdout), finished.stderr)


def speedups(data: Tall, repeats: int) -> Table:
    """One rank and two take turns."""
    columns = ["Rows", "Timed", "One rank", "Two ranks", "KKT error", *GOAL_COLUMNS]
    table = Table("cluster-ranks", f"Single-threaded ranks on {data.title}", columns)
    for place, flags in (("in memory", IN_MEMORY), ("in the file", [])):
        runs: dict[int, list[Run]] = {1: [], 2: []}
        for seed in range(repeats):
            for ranks, own in runs.items():
                arguments = [*data.fit_arguments(), *flags, "--threads", "1", "--seed", str(seed)]
                own.append(fit([MPIRUN, "-n", str(ranks)], arguments))
        found = max(data.kkt_errors([run.x for own in runs.values() for run in own]))
        for stages in (["solve"], ["read", "solve"]):
            one, two = (median(run.seconds(*stages) for run in own) for own in runs.values())
            ratio = at_least(one / two if found <= TOLERANCE else None, SPEEDUP_GOAL)
            table.add(
                place, " and ".join(stages), duration(one), duration(two), error(found), *ratio
            )
    return table


def beyond_memory(data: Tall) -> Iterator[Table]:
    """GNU time is the parent, as a child of this process would inherit its peak."""
    peak_file = data.folder / "peak"
    measured: list[str | Path] = ["time", "--quiet", "--format=%M", "--output", peak_file]

    def peak() -> int:
        return 1024 * int(peak_file.read_text())

    def memory_cells() -> list[Cell]:
        return [megabytes(peak()), "< 1,000 MB", verdict(peak() < MEMORY_GOAL)]

    began = perf_counter()
    data.convert([*measured, SVRSQP])
    size = megabytes(data.path.stat().st_size)
    columns = ["Step", "Time", "Peak memory", "Goal", "Verdict"]
    steps = Table("cluster-memory", f"{data.title}, a file of {size}", columns)
    steps.add("convert, while the text is drawn", duration(perf_counter() - began), *memory_cells())
    arguments = [*data.fit_arguments(), "--threads", str(THREADS)]
    streamed = fit(measured, arguments)
    steps.add("fit", duration(streamed.seconds("read", "solve")), *memory_cells())
    loaded = fit(measured, [*arguments, *IN_MEMORY])
    steps.add("fit in memory", duration(loaded.seconds("read", "solve")), megabytes(peak()), "", "")
    yield steps

    found = max(data.kkt_errors([streamed.x, loaded.x]))
    ours, theirs = streamed.result["epochs"], loaded.result["epochs"]
    columns = ["From the file", "In memory", "KKT error", *GOAL_COLUMNS]
    epochs = Table("cluster-epochs", "Its epochs", columns)
    ratio = at_most(ours / theirs if found <= TOLERANCE else None, EPOCHS_GOAL)
    epochs.add(number(ours), number(theirs), error(found), *ratio)
    yield epochs


def traffic(arguments: Words) -> list[Cell]:
    """Of a whole run on two ranks, reading included."""
    preload = f"LD_PRELOAD={BUILD / 'libcount_traffic.so'}"
    run = fit([MPIRUN, "-n", "2", "env", preload], [*arguments, "--threads", "1"])
    counts = re.search(r"^traffic (\d+) (\d+) (\d+) (\d+)$", run.log, re.MULTILINE)
    if not counts:
        raise BenchmarkError(f"the ranks' traffic was not counted: {run.log}")
    cells = [len(run.x), *map(int, counts.groups())]
    return [number(run.result["epochs"]), *(Number(count, f"{count:,}") for count in cells)]


def run(settings: Settings) -> Iterator[Table]:
    columns = [
        "Problem",
        "Epochs",
        "Coefficients",
        "Reductions",
        "Bytes reduced",
        "Gathers",
        "Bytes gathered",
    ]
    messages = Table("cluster-traffic", "What two ranks exchange", columns)
    for name, model, flags in REAL_PROBLEMS:
        if settings.problems([name]):
            path = catalog.data_path(catalog.TABLES.get(name, name))
            messages.add(f"{name}, {model}", *traffic([path, *shlex.split(flags)]))
    if settings.problems(["dense"]):
        with TemporaryDirectory(dir=BUILD, prefix="cluster-") as folder:
            progress("cluster, ranks")
            data = Tall(2 * settings.synthetic_rows, Path(folder))
            data.convert([SVRSQP])
            yield speedups(data, settings.repeats(large=True))
            messages.add(data.title, *traffic([*data.fit_arguments(), *IN_MEMORY]))

            progress("cluster, beyond memory")
            data = Tall(5 * settings.synthetic_rows, Path(folder))
            yield from beyond_memory(data)
            messages.add(f"{data.title}, in the file", *traffic(data.fit_arguments()))
    yield messages

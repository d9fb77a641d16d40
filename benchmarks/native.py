"""Hands problems to the C++ drivers. drivers/job.hpp is the other side."""

import json
import os
import subprocess
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from benchmarks.problem import Array, Problem, kkt_error
from benchmarks.settings import BUILD, THREADS, TOLERANCE, BenchmarkError

Json = Any


@dataclass(frozen=True)
class Stored:
    """A problem whose arrays are also on disk."""

    problem: Problem
    description: Json


def constraint_texts(problem: Problem) -> Iterator[str]:
    if problem.unit_norm:
        yield "sum(coef^2) = 1"
    if problem.nonnegative:
        yield "coef >= 0"
    if problem.orderings:
        yield " <= ".join(f"x{j + 1}" for j in range(problem.orderings + 1))


@contextmanager
def store(problem: Problem) -> Iterator[Stored]:
    features = problem.features
    arrays: dict[str, Any] = {"labels": problem.labels, "a": problem.a, "b": problem.b}
    if problem.dense:
        arrays["values"] = features
    else:
        arrays["values"] = features.data
        arrays["starts"] = features.indptr.astype(np.int64)
        arrays["indices"] = features.indices.astype(np.int32)
    with TemporaryDirectory(dir=BUILD, prefix="problem-") as folder:
        for name, array in arrays.items():
            with Path(folder, name).open("wb") as file:
                array.tofile(file)
                if problem.large:  # Or else the kernel writes it back while a solver is timed
                    os.fsync(file.fileno())
        description = {
            "folder": folder,
            "rows": problem.rows,
            "columns": problem.columns,
            "entries": features.size,
            "equalities": len(problem.b),
            "dense": problem.dense,
            "l2": problem.l2,
            "l1": problem.l1,
            "intercept": problem.intercept,
            "constraints": list(constraint_texts(problem)),
        }
        yield Stored(problem, description)


def call(driver: str, job: Json, threads: int = THREADS) -> Json:
    finished = subprocess.run(
        [BUILD / driver],
        input=json.dumps(job),
        env={**os.environ, "OMP_NUM_THREADS": str(threads), "OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
        check=False,
    )
    if finished.returncode != 0:
        cause = finished.stderr.strip() or finished.stdout.strip()
        raise BenchmarkError(f"{driver} ended with status {finished.returncode}: {cause}")
    return json.loads(finished.stdout)


def vector(numbers: Json) -> Array:
    return np.array(numbers, dtype=np.float64)  # null becomes NaN


@dataclass(frozen=True)
class Fits:
    """svrsqp's runs on one problem, one for each seed."""

    runs: list[Json]
    error: float  # The largest KKT error, recomputed

    @property
    def reached(self) -> bool:
        return self.error <= TOLERANCE

    @property
    def status(self) -> str:
        return ", ".join(sorted({run["status"] for run in self.runs}))

    @property
    def seconds(self) -> float:
        return float(median(run["seconds"] for run in self.runs))

    @property
    def seconds_with_dataset(self) -> float:
        return float(median(run["seconds"] + run["dataset_seconds"] for run in self.runs))

    @property
    def epochs(self) -> float:
        return float(median(run["epochs"] for run in self.runs))

    @property
    def peak_bytes(self) -> float:
        """Of the whole process, data included, up to the end of its first solve."""
        return float(self.runs[0]["peak_bytes"])


def fit(
    stored: Stored,
    seeds: Iterable[int],
    options: Mapping[str, object],
    threads: int = THREADS,
    **extras: Json,
) -> Fits:
    """The extras are `trace`, `plain_reads` and `ablation`."""
    job = {
        "task": "fit",
        "problem": stored.description,
        "seeds": list(seeds),
        "options": {name: str(value) for name, value in options.items()},
    }
    runs = call("svrsqp_driver", job | extras, threads)
    return Fits(runs, max(kkt_error(stored.problem, vector(run["x"])) for run in runs))


def plain_read_seconds(runs: list[Json]) -> float:
    """The median time of the fastest way to read the matrix."""
    return float(np.median([run["plain_reads"] for run in runs], axis=0).min())

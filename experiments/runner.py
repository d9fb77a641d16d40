"""Runs the jobs of one data set that its journal does not yet hold."""

import sys
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from . import plan
from .data import DataSet
from .journal import Journal, fingerprint
from .results import Run
from .support import ExperimentError, say
from .worker import build_digest, start_worker

T = TypeVar("T")


@dataclass(frozen=True)
class Experiment:
    methods: tuple[plan.Method, ...]
    seeds: int
    epochs: float
    cores: int


def with_progress(items: Iterable[T], total: int, title: str) -> Iterator[T]:
    """A line that is redrawn on a terminal, and a line now and then elsewhere."""
    terminal = sys.stderr.isatty()
    began = shown = time.monotonic()
    try:
        for done, item in enumerate(items, start=1):
            yield item
            now = time.monotonic()
            if now - shown >= (0.2 if terminal else 30):
                shown = now
                left = (now - began) * (total - done) / done
                line = f"svrsqp: {title}: {done} of {total} runs, about {left:.0f} s left"
                sys.stderr.write(f"\r{line}\x1b[K" if terminal else f"{line}\n")
    finally:
        if terminal:
            sys.stderr.write("\r\x1b[K")


def run_data_set(experiment: Experiment, data: DataSet, journal: Journal, title: str) -> list[Run]:
    began = time.monotonic()
    build, digest = build_digest(), data.digest()
    jobs = list(plan.jobs(experiment.methods, experiment.seeds))
    draws = list(dict.fromkeys((job.constraint, job.seed) for job in jobs))

    with start_worker(data) as worker:
        if worker.columns < 2:
            raise ExperimentError(f"{data.path}: it has one feature; the problems need at least 2")
        instances = [plan.draw_instance(kind, worker.columns, seed) for kind, seed in draws]
        problems = [fingerprint(digest, instance) for instance in instances]
        keys, requests = [], []
        for job in jobs:
            index = draws.index((job.constraint, job.seed))
            options = job.options(worker.rows, experiment.epochs)
            keys.append(fingerprint(problems[index], job.method.name, job.method.solver, options))
            requests.append({"instance": index, "solver": job.method.solver, "options": options})

        pending = [k for k, key in enumerate(keys) if key not in journal.records]
        results = worker.run(instances, [requests[k] for k in pending], experiment.cores)
        for index, result in with_progress(results, len(pending), title):
            journal.add(keys[pending[index]], jobs[pending[index]].method.name, build, result)

    say(
        f"{title}: {len(pending)} runs in {time.monotonic() - began:.0f} s, "
        f"and {len(jobs) - len(pending)} from the journal"
    )
    return [
        Run.from_record(data.name, job, journal.records[key])
        for job, key in zip(jobs, keys, strict=True)
    ]

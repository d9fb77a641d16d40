"""The raw results, as CSV."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

from .results import MEASURES, Results, Run
from .support import replacing

IDENTITY = ("data", "constraint", "batch_size", "method", "setting", "seed")
FIELDS = ("outcome", "status", "objective", *MEASURES, "epochs", "seconds", "message", "build")


def identity(run: Run) -> tuple[object, ...]:
    job = run.job
    return run.data, job.constraint, job.batch_size, job.method.name, job.setting.label, job.seed


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with replacing(path) as partial, partial.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header)
        writer.writerows(rows)


def write_raw_results(results: Results, folder: Path) -> None:
    runs = ((*identity(run), *(getattr(run, name) for name in FIELDS)) for run in results.runs)
    write_csv(folder / "runs.csv", IDENTITY + FIELDS, runs)
    curves = ((*identity(run), *row) for run in results.runs for row in run.history.tolist())
    write_csv(folder / "curves.csv", (*IDENTITY, "epochs", *MEASURES), curves)

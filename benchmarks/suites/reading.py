"""Reading tables: from the text to the rows that the solver uses."""

import gzip
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from timeit import timeit

import pandas as pd

from benchmarks import catalog, native
from benchmarks.settings import BUILD, Settings
from benchmarks.tables import GOAL_COLUMNS, Cell, Table, at_least, duration

ROLES = {
    "target": "ClaimNb",
    "exposure": "Exposure",
    "ignore": ["IDpol"],
    "categorical": ["VehPower"],
}


def compare(path: Path, repeats: int) -> list[Cell]:
    """The two take turns. pandas only parses; svrsqp also builds the one-hot rows."""
    job = {"task": "read", "path": str(path), "roles": ROLES, "repeats": 1}
    turns = [
        (native.call("svrsqp_driver", job)[0], timeit(lambda: pd.read_csv(path), number=1))
        for _ in range(repeats)
    ]
    ours, theirs = (median(times) for times in zip(*turns, strict=True))
    return [path.name, duration(ours), duration(theirs), *at_least(theirs / ours, 1)]


def run(settings: Settings) -> Iterator[Table]:
    columns = ["File", "read_dataset", f"read_csv of pandas {pd.__version__}", *GOAL_COLUMNS]
    table = Table("reading", "Reading the motor claims table", columns)
    if settings.problems(["claims"]):
        packed = catalog.data_path(catalog.TABLES["claims"])
        with TemporaryDirectory(dir=BUILD, prefix="table-") as folder:
            plain = Path(folder, packed.stem)
            plain.write_bytes(gzip.decompress(packed.read_bytes()))
            for path in (plain, packed):
                table.add(*compare(path, settings.repeats()))
    yield table

"""Finished runs, kept so that an interrupted experiment can resume."""

import fcntl
import hashlib
import json
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from .support import ExperimentError, replacing


def fingerprint(*inputs: object) -> str:
    return hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()[:24]


class Journal:
    """One line of JSON for each run, under the fingerprint of all that went into it.

    Opening it removes the runs of the methods in `forget`, and any line that a crash has torn.
    """

    def __init__(self, path: Path, forget: Collection[str] = ()) -> None:
        self._path = path
        self.records: dict[str, dict[str, Any]] = {}
        content = path.read_bytes() if path.exists() else b""
        kept = []
        for line in content.splitlines():
            with suppress(ValueError, KeyError, TypeError):
                record = json.loads(line)
                if record["method"] not in forget:
                    self.records[record["key"]] = record
                    kept.append(line + b"\n")
        if not content or b"".join(kept) != content:
            with replacing(path) as partial:
                partial.write_bytes(b"".join(kept))

    def add(self, key: str, method: str, build: str, result: dict[str, Any]) -> None:
        self.records[key] = {"key": key, "method": method, "build": build, "result": result}
        with self._path.open("a") as file:
            file.write(json.dumps(self.records[key], separators=(",", ":")) + "\n")


@contextmanager
def exclusive(folder: Path) -> Iterator[None]:
    """Keeps other experiments out of the folder. The lock dies with the process."""
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / ".lock").open("w") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            raise ExperimentError(f"{folder}: another experiment is writing here") from error
        yield

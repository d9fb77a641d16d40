"""The Python end of worker.cpp."""

import hashlib
import json
import os
import signal
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import IO, Any

from .data import DataSet
from .support import ROOT, ExperimentError

PROGRAM = ROOT / "build" / "experiments" / "svrsqp_worker"


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def build_digest() -> str:
    if not PROGRAM.is_file():
        raise ExperimentError(f"{PROGRAM}: it is missing; experiments/run builds it")
    return hashlib.sha256(PROGRAM.read_bytes()).hexdigest()[:12]


class Worker:
    """A process that has read a data set, and takes one list of jobs."""

    def __init__(self, process: subprocess.Popen[bytes], errors: IO[bytes]) -> None:
        assert process.stdin and process.stdout
        self._process, self._errors = process, errors
        self._requests, self._replies = process.stdin, process.stdout
        shape = self._reply()
        self.rows: int = shape["rows"]
        self.columns: int = shape["columns"]

    def run(
        self, instances: Sequence[object], jobs: Sequence[object], threads: int
    ) -> Iterator[tuple[int, dict[str, Any]]]:
        """Yields each job's index and result, in the order that they end."""
        request = {"instances": instances, "jobs": jobs, "threads": threads}
        with suppress(BrokenPipeError), self._requests:  # The first reply then tells why
            self._requests.write(json.dumps(request).encode())
        for _ in jobs:
            reply = self._reply()
            yield reply["job"], reply["result"]

    def _reply(self) -> Any:
        if (line := self._replies.readline()).endswith(b"\n"):
            return json.loads(line)
        status = self._process.wait()
        if status == -signal.SIGINT:
            raise KeyboardInterrupt
        self._errors.seek(0)
        message = self._errors.read().decode(errors="replace").strip()
        raise ExperimentError(message or f"{PROGRAM.name} ended with status {status}")


@contextmanager
def start_worker(data: DataSet) -> Iterator[Worker]:
    command = [str(PROGRAM), str(data.path), *([str(data.columns)] if data.columns else [])]
    with (
        tempfile.TemporaryFile() as errors,
        subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors
        ) as process,
    ):
        try:
            yield Worker(process, errors)
        finally:
            process.kill()

"""`dense` as a converted file of any height. Its rows are drawn in chunks, and never held whole."""

import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.special import expit

from benchmarks import catalog
from benchmarks.problem import Array, Problem, kkt_error, plain_gradient
from benchmarks.settings import BenchmarkError

COLUMNS = 100
CHUNK_ROWS = 20_000
STEPS = 10_000  # Entries are multiples of 1/STEPS, so that each takes 8 bytes of text
LARGEST = 10 * STEPS - 1


@dataclass(frozen=True)
class Tall:
    rows: int  # A multiple of CHUNK_ROWS
    folder: Path

    @property
    def path(self) -> Path:
        return self.folder / "rows.svr"

    @property
    def title(self) -> str:
        return f"dense ({self.rows:,} x {COLUMNS})"

    def chunks(self) -> Iterator[Problem]:
        """Each has the ridge and the equalities of the whole problem."""
        random = np.random.default_rng(1)
        factor = catalog.correlation_factor(COLUMNS)
        truth = random.standard_normal(COLUMNS)
        truth *= 2 / np.linalg.norm(factor.T @ truth)
        a = random.standard_normal((catalog.EQUALITIES, COLUMNS))
        b = random.standard_normal(catalog.EQUALITIES)
        for _ in range(self.rows // CHUNK_ROWS):
            exact = random.standard_normal((CHUNK_ROWS, COLUMNS)) @ factor.T
            features = np.rint(STEPS * exact).clip(-LARGEST, LARGEST) / STEPS
            labels = np.where(random.random(CHUNK_ROWS) < expit(features @ truth), 1.0, -1.0)
            yield Problem("dense", features, labels, 1 / self.rows, a, b)

    def convert(self, command: list[str | Path]) -> None:
        """Pipes the rows as CSV into the command's `convert`."""
        fields = np.array([f"{k / STEPS:7.4f}," for k in range(-LARGEST, LARGEST + 1)], dtype="S8")
        arguments = [*command, "convert", "-", self.path, "--target", "y", "--quiet"]
        with subprocess.Popen(arguments, stdin=subprocess.PIPE) as process:
            assert process.stdin
            process.stdin.write("".join(f"x{j + 1}," for j in range(COLUMNS)).encode() + b"y\n")
            for chunk in self.chunks():
                numbers = fields[np.rint(STEPS * chunk.features).astype(int) + LARGEST]
                labels = np.where(chunk.labels > 0, b"      1\n", b"     -1\n")
                process.stdin.write(np.column_stack([numbers, labels]).tobytes())
        if process.returncode != 0:
            raise BenchmarkError(f"svrsqp convert ended with status {process.returncode}")
        first = next(self.chunks())
        np.savetxt(self.folder / "equalities", np.column_stack([first.a, first.b]), delimiter=",")

    def fit_arguments(self) -> list[str | Path]:
        model = ["--no-intercept", "--l2", repr(1 / self.rows)]
        return [self.path, "--equalities", self.folder / "equalities", *model]

    def kkt_errors(self, points: list[Array]) -> list[float]:
        gradients = np.zeros((len(points), COLUMNS))
        for chunk in self.chunks():
            gradients += [plain_gradient(chunk, x) * CHUNK_ROWS / self.rows for x in points]
        return [kkt_error(chunk, x, g) for x, g in zip(points, gradients, strict=True)]

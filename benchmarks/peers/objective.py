"""The objective for peers in Python. One pass at each point serves value, gradient and Hessian."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy import sparse

from benchmarks.problem import Array, Features, Problem
from benchmarks.settings import THREADS

Format = Literal["dense rows", "dense columns", "sparse rows", "sparse columns"]
Threading = Literal["one thread", "BLAS threads", "Python threads"]


@dataclass(frozen=True)
class Layout:
    format: Format = "dense rows"
    block_rows: int | None = None  # None is one block for each Python thread

    def __str__(self) -> str:
        return self.format + (f" in blocks of {self.block_rows}" if self.block_rows else "")


@dataclass(frozen=True)
class Plan:
    """How the products with the data are computed."""

    threading: Threading = "one thread"
    gradient: Layout = Layout()
    hessian: Layout | None = None

    def __str__(self) -> str:
        hessian = f", Hessian on {self.hessian}" if self.hessian else ""
        return f"{self.threading}, pass on {self.gradient}{hessian}"


@dataclass(frozen=True)
class Block:
    rows: slice
    matrix: Features  # The rows times their labels
    transpose: Features


def make_block(problem: Problem, rows: slice, form: Format) -> Block:
    matrix = sparse.diags_array(problem.labels[rows]) @ problem.features[rows]
    if form.startswith("sparse"):
        matrix = sparse.csr_array(matrix) if form == "sparse rows" else sparse.csc_array(matrix)
    else:
        matrix = matrix if problem.dense else matrix.toarray()
        matrix = np.asarray(matrix, order="C" if form == "dense rows" else "F")
    return Block(rows, matrix, matrix.T)


def split(problem: Problem, layout: Layout, workers: int) -> list[Block]:
    height = layout.block_rows or -(-problem.rows // workers)
    firsts = range(0, problem.rows, height)
    return [make_block(problem, slice(first, first + height), layout.format) for first in firsts]


class Objective:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._problem = problem
        self._workers = THREADS if plan.threading == "Python threads" else 1
        self._pool = ThreadPoolExecutor(THREADS - 1)
        self._blocks = self._hessian_blocks = split(problem, plan.gradient, self._workers)
        if plan.hessian not in (None, plan.gradient):
            self._hessian_blocks = split(problem, plan.hessian or plan.gradient, self._workers)
        self._slopes = np.empty(problem.rows)
        self.restart()

    def restart(self, watch: Callable[[Array, Array], None] | None = None) -> None:
        """Forgets the last point. `watch` gets each new point and its gradient."""
        self._watch = watch
        self._x = self._gradient = np.empty(0)
        self._value = np.nan

    def value_and_gradient(self, x: Array) -> tuple[float, Array]:
        if not np.array_equal(x, self._x):
            self._x = x = x.copy()
            means = self._sum(self._block_pass, self._blocks) / self._problem.rows
            self._value = means[0] + self._problem.l2 / 2 * (x @ x)
            self._gradient = self._problem.l2 * x - means[1:]
            if self._watch:
                self._watch(x, self._gradient)
        return self._value, self._gradient

    def hessian(self, x: Array) -> Array:
        self.value_and_gradient(x)
        hessian = self._sum(self._block_hessian, self._hessian_blocks) / self._problem.rows
        hessian[np.diag_indices_from(hessian)] += self._problem.l2
        return hessian

    def _sum(self, term: Callable[[Block], Array], blocks: list[Block]) -> Array:
        def share(worker: int) -> Any:
            return sum(map(term, blocks[worker :: self._workers]))

        others = [self._pool.submit(share, worker) for worker in range(1, self._workers)]
        return np.asarray(sum((other.result() for other in others), share(0)))

    def _block_pass(self, block: Block) -> Array:
        """The sum of the losses, and then minus the sum of their gradients."""
        # exp and log are vectorised in NumPy, where logaddexp and expit are not. Beyond a margin of
        # −700 the loss is linear to machine precision.
        margins = block.matrix @ self._x
        clipped = np.maximum(margins, -700)
        odds = np.exp(-clipped)
        total = 1 + odds
        slopes = np.divide(odds, total, out=self._slopes[block.rows])
        loss = np.log(total).sum() + (clipped - margins).sum()
        return np.concatenate(([loss], block.transpose @ slopes))

    def _block_hessian(self, block: Block) -> Array:
        slopes = self._slopes[block.rows]
        weights = slopes * (1 - slopes)
        matrix = block.matrix
        if isinstance(matrix, np.ndarray):
            scaled = np.sqrt(weights)[:, None] * matrix
            return np.asarray(scaled.T @ scaled)  # NumPy calls dsyrk for this
        by_rows = matrix.format == "csr"
        factors = np.repeat(weights, np.diff(matrix.indptr)) if by_rows else weights[matrix.indices]
        scaled = type(matrix)((factors * matrix.data, matrix.indices, matrix.indptr), matrix.shape)
        return np.asarray((block.transpose @ scaled).toarray())

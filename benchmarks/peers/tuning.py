"""Finds, by trial and off the clock, the fastest way for NumPy to evaluate a problem."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from time import perf_counter
from typing import get_args

import numpy as np
from threadpoolctl import ThreadpoolController

from benchmarks.peers.objective import Format, Layout, Objective, Plan, Threading
from benchmarks.problem import Problem
from benchmarks.settings import THREADS

TRIAL_ROWS = 100_000
DENSE_COLUMNS = 2000  # Wider data gets neither dense rows nor a Hessian


@contextmanager
def blas_threads(threading: Threading) -> Iterator[None]:
    """SciPy's copy of OpenBLAS keeps to one thread, or its idle threads spin against NumPy's."""
    pools = ThreadpoolController()
    paths = [pool["filepath"] for pool in pools.info()]
    of_numpy = pools.select(filepath=[path for path in paths if "scipy.libs" not in path])
    with (
        pools.limit(limits=1),
        of_numpy.limit(limits=THREADS if threading == "BLAS threads" else 1),
    ):
        yield


def layouts(problem: Problem) -> Iterator[Layout]:
    if problem.columns <= DENSE_COLUMNS:
        dense_formats: tuple[Format, ...] = ("dense rows", "dense columns")
        for form in dense_formats:
            yield Layout(form)
            yield from (Layout(form, rows) for rows in (1024, 4096) if rows < problem.rows)
    if not problem.dense:
        yield from (Layout("sparse rows"), Layout("sparse columns"))


def trial(problem: Problem, threading: Threading, layout: Layout) -> tuple[float, float]:
    """The best of a few times for a pass, and for a Hessian."""
    objective = Objective(problem, Plan(threading, layout))
    passes: list[float] = []
    hessians: list[float] = []
    for step in range(1, 6):
        x = np.full(problem.columns, 1e-3 * step)
        began = perf_counter()
        objective.value_and_gradient(x)
        passes.append(perf_counter() - began)
    while problem.columns <= DENSE_COLUMNS and len(hessians) < 5 and sum(hessians) < 0.05:
        began = perf_counter()
        objective.hessian(x)
        hessians.append(perf_counter() - began)
    return min(passes), min(hessians, default=np.inf)


def fastest_plans(problem: Problem) -> dict[bool, Plan]:
    """The plans for peers without the Hessian (False) and with it (True)."""
    rows = slice(TRIAL_ROWS)
    sample = replace(problem, features=problem.features[rows], labels=problem.labels[rows])
    times: dict[bool, dict[Plan, float]] = {False: {}, True: {}}
    for threading in get_args(Threading):
        passes, hessians = {}, {}
        with blas_threads(threading):
            for layout in layouts(problem):
                passes[layout], hessians[layout] = trial(sample, threading, layout)
        gradient = min(passes, key=passes.__getitem__)
        hessian = min(hessians, key=hessians.__getitem__)
        times[False][Plan(threading, gradient)] = passes[gradient]
        times[True][Plan(threading, gradient, hessian)] = passes[gradient] + hessians[hessian]
    return {second: min(plans, key=plans.__getitem__) for second, plans in times.items()}

"""The building blocks: a pass over the data, the published method's inner loop, and the reader."""

import warnings
from collections.abc import Callable, Iterator
from statistics import median
from timeit import repeat

import numpy as np
from scipy import sparse
from sklearn.datasets import load_svmlight_file
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression

from benchmarks import catalog, native
from benchmarks.problem import residuals
from benchmarks.settings import Settings
from benchmarks.tables import GOAL_COLUMNS, Cell, Table, at_least, at_most, duration

EPOCHS = 30


def median_seconds(work: Callable[[], object], repeats: int) -> float:
    return median(repeat(work, number=1, repeat=repeats))


def dense_pass(settings: Settings) -> list[Cell]:
    problem = catalog.standard_problem("dense", settings)
    with native.store(problem) as stored:
        job = {"task": "pass", "problem": stored.description, "repeats": 2 * settings.repeats()}
        runs = native.call("svrsqp_driver", job)
    ours, read = median(run["seconds"] for run in runs), native.plain_read_seconds(runs)
    what = f"Value and gradient on {problem.title}, over a plain read"
    return [what, duration(ours), duration(read), *at_most(ours / read, 1.5)]


def published_method(settings: Settings) -> list[Cell]:
    problem = catalog.with_equalities("a9a", catalog.real_data("a9a"), ridge=False)
    options = {"method": "svr-sqp-a", "batch_size": 16, "epochs": EPOCHS, "tol": 0}
    with native.store(problem) as stored:
        fits = native.fit(stored, range(settings.repeats()), options)
    errors = np.max([residuals(problem, native.vector(run["x"])) for run in fits.runs], axis=0)

    saga = LogisticRegression(
        solver="saga", C=np.inf, fit_intercept=False, max_iter=EPOCHS, tol=0, random_state=0
    )
    features = sparse.csr_matrix(problem.features)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        theirs = median_seconds(lambda: saga.fit(features, problem.labels), settings.repeats(True))
    what = (
        f"SAGA over svr-sqp-a, {EPOCHS} epochs of a9a "
        f"(feasible to {errors[0]:.0e}, stationary to {errors[1]:.0e})"
    )
    return [what, duration(fits.seconds), duration(theirs), *at_least(theirs / fits.seconds, 8)]


def reader(settings: Settings) -> list[Cell]:
    path, repeats = str(catalog.data_path("a9a")), settings.repeats()
    ours = median(native.call("svrsqp_driver", {"task": "read", "path": path, "repeats": repeats}))
    theirs = median_seconds(lambda: load_svmlight_file(path), repeats)
    what = "load_svmlight_file over read_dataset, on a9a"
    return [what, duration(ours), duration(theirs), *at_least(theirs / ours, 10)]


def run(settings: Settings) -> Iterator[Table]:
    table = Table("kernels", "Building blocks", ["Measure", "svrsqp", "Reference", *GOAL_COLUMNS])
    for name, measure in (("dense", dense_pass), ("a9a", published_method), ("a9a", reader)):
        if settings.problems([name]):
            table.add(*measure(settings))
    yield table

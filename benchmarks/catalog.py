"""The data sets, and the problems that are posed on them."""

import os
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.special import expit
from sklearn.datasets import load_svmlight_files

from benchmarks.problem import Array, Features, Problem
from benchmarks.settings import BenchmarkError, Settings

Data = tuple[Features, Array]

FILES = {
    "a9a": ["a9a"],
    "australian": ["australian_scale"],
    "heart": ["heart"],
    "ijcnn1": ["ijcnn1.tr"],
    "ionosphere": ["ionosphere_scale"],
    "mushrooms": ["mushrooms"],
    "phishing": ["phishing"],
    "sector": ["sector.scale.bz2"],
    "sonar": ["sonar_scale"],
    "splice": ["splice", "splice.t"],
    "w8a": ["w8a"],
}
TABLES = {"claims": "freMTPL2freq.csv.gz", "census": "adult.csv"}
FIRST_ROWS = {"australian": 621, "mushrooms": 5500}  # The sizes in the paper's Table 2
POSITIVE_LABEL = {"sector": 1}  # Elsewhere it is the larger of two
EQUALITIES = 10


def data_path(file: str) -> Path:
    folder = os.environ.get("SVRSQP_DATA")
    if not folder:
        raise BenchmarkError(f"set SVRSQP_DATA to the folder that holds the file {file}")
    path = Path(folder, file)
    if not path.is_file():
        raise BenchmarkError(f"{path} does not exist; SVRSQP_DATA must hold the file {file}")
    return path


@cache
def real_data(name: str) -> Data:
    """Dense if at least half the entries are stored, which is the rule of svrsqp's own reader."""
    parts = load_svmlight_files([str(data_path(file)) for file in FILES[name]])
    rows = slice(FIRST_ROWS.get(name))
    features = sparse.csr_matrix(sparse.vstack(parts[0::2]))[rows]  # Narrows the indices to 32 bits
    targets = np.concatenate(parts[1::2])[rows]
    labels = np.where(targets == POSITIVE_LABEL.get(name, targets.max()), 1.0, -1.0)
    if 2 * features.nnz >= np.prod(features.shape):
        return features.toarray(), labels
    return sparse.csr_array(features), labels


def logistic_labels(features: Features, random: np.random.Generator) -> Array:
    """Draws from a logistic model whose margins have a standard deviation of 2."""
    margins = features @ random.standard_normal(features.shape[1])
    return np.where(random.random(len(margins)) < expit(2 * margins / margins.std()), 1.0, -1.0)


def correlation_factor(columns: int) -> Array:
    """L such that L Lᵀ has the entries 0.9^|i − j|."""
    places = np.arange(columns)
    return np.linalg.cholesky(0.9 ** np.abs(places[:, None] - places)).astype(np.float64)


@cache
def dense_data(rows: int) -> Data:
    """100 correlated standard normal columns."""
    random = np.random.default_rng(1)
    features = random.standard_normal((rows, 100)) @ correlation_factor(100).T
    return features, logistic_labels(features, random)


def sparse_data(rows: int) -> Data:
    """A square matrix. Each row has one standard normal entry in each of 30 bands of columns."""
    random = np.random.default_rng(2)
    bands = 30
    edges = np.linspace(0, rows, bands + 1).astype(np.int32)
    indices = random.integers(edges[:-1], edges[1:], (rows, bands), dtype=np.int32).ravel()
    starts = bands * np.arange(rows + 1, dtype=np.int32)
    features = sparse.csr_array(
        (random.standard_normal(len(indices)), indices, starts), (rows, rows)
    )
    return features, logistic_labels(features, random)


SYNTHETIC: dict[str, Callable[[int], Data]] = {"dense": dense_data, "sparse": sparse_data}
NAMES = [*FILES, *TABLES, *SYNTHETIC]


def load(name: str, settings: Settings) -> Data:
    return SYNTHETIC[name](settings.synthetic_rows) if name in SYNTHETIC else real_data(name)


def with_equalities(name: str, data: Data, *, ridge: bool = True, seed: int = 0) -> Problem:
    """Ten equalities with standard normal entries on both sides. The ridge is 1/N."""
    features, labels = data
    random = np.random.default_rng(seed)
    a = random.standard_normal((EQUALITIES, features.shape[1]))
    b = random.standard_normal(EQUALITIES)
    return Problem(name, features, labels, 1 / len(labels) if ridge else 0.0, a, b)


def with_unit_norm(name: str, data: Data) -> Problem:
    features, labels = data
    no_rows = np.empty((0, features.shape[1]))
    return Problem(name, features, labels, 0.0, no_rows, np.empty(0), unit_norm=True)


def standard_problem(name: str, settings: Settings) -> Problem:
    return with_equalities(name, load(name, settings))

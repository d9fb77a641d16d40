import os
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

BUILD = Path(__file__).resolve().parents[2] / "build"


@pytest.fixture
def binary():
    random = np.random.default_rng(1)
    X = random.standard_normal((400, 5))
    return X, (random.random(400) < expit(X @ [1, -1, 0.5, 0, 2] + 0.3)).astype(int)


@pytest.fixture
def policies():
    """A small table of every kind of column."""
    random = np.random.default_rng(2)
    rows = 600
    table = pd.DataFrame(
        {
            "age": random.integers(18, 80, rows),
            "region": random.choice(["north", "south", "süd-west"], rows),
            "power": pd.Categorical(random.choice([4, 9, 10], rows)),
            "years": random.uniform(0.2, 2, rows),
        }
    )
    rate = np.exp(0.01 * table["age"] - 0.5 * (table["region"] == "north") - (table["power"] == 9))
    table["claims"] = random.poisson(rate * table["years"])
    table["claimed"] = np.where(table["claims"] > 0, "yes", "no")
    return table


@pytest.fixture
def shared_data():
    def path_of(name):
        path = Path(os.environ.get("SVRSQP_DATA", ""), name)
        if not path.is_file():
            pytest.skip(f"SVRSQP_DATA does not hold {name}")
        return path

    return path_of


@pytest.fixture
def command():
    def run(*arguments, stream="stdout"):
        words = [BUILD / "svrsqp", *map(str, arguments)]
        return getattr(subprocess.run(words, check=True, capture_output=True, text=True), stream)

    return run

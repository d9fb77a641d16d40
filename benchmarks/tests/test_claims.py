import numpy as np
import pytest

pd = pytest.importorskip("pandas")

from benchmarks.claims import CATEGORICAL, L2, Answer, Claims  # noqa: E402


def judged(counts, higher, ordered):
    """Two rows that differ in their power alone, and have the means 1 and exp(higher)."""
    columns = {name: ["a", "a"] for name in CATEGORICAL} | {"VehPower": [4, 10], "Density": [3, 3]}
    table = pd.DataFrame(columns | {"IDpol": [1, 2], "ClaimNb": counts, "Exposure": [1, 1]})
    names = [f"{name}[a]" for name in CATEGORICAL] + ["VehPower[4]", "Density"]
    coefficients = dict.fromkeys(names, 0.0) | {"VehPower[10]": higher}
    return Claims.of(table, ordered).judge(Answer(coefficients, 0.0, 0.0))


def test_an_ordering_absorbs_only_a_pull_against_it():
    assert judged([2, 0], 0.0, ordered=False) == pytest.approx((1, 0.5))
    assert judged([2, 0], 0.0, ordered=True) == pytest.approx((1, 0))
    assert judged([0, 2], 0.0, ordered=True) == pytest.approx((1, 0.5))


def test_a_broken_ordering_counts_as_an_error():
    objective, error = judged([1, np.exp(-2)], -2.0, ordered=True)
    assert objective == pytest.approx((1 + 3 * np.exp(-2)) / 2 + 2 * L2)
    assert error == 2

import numpy as np
import pytest

from experiments import plan
from experiments.figures import mean_curve
from experiments.results import Run, Sample
from experiments.tables import duel, entry


def make_run(feasibility, stationarity, status="budget_exhausted", epochs=(0, 2)):
    job = plan.Job(plan.ADAPTIVE, plan.STANDARD, "linear", 16, 0)
    history = np.array([[0, 1, 1], *([epoch, feasibility, stationarity] for epoch in epochs[1:])])
    return Run("data", job, "", status, "", 0, feasibility, stationarity, epochs[-1], 0, history)


def sample(*errors):
    return Sample([make_run(*pair) for pair in errors])


def test_an_entry_has_students_interval():
    three = sample((0, 0.01), (0, 0.02), (0, 0.03))
    assert three.half_width("stationarity") == pytest.approx(4.30265 * 0.01 / np.sqrt(3), rel=1e-5)
    assert entry(three, "stationarity") == "2.0e-2 ± 2e-2"
    assert entry(three, "feasibility") == "★"
    assert entry(sample((0.5, 12)), "stationarity") == "1.2e1"


def test_an_entry_shows_the_runs_that_went_wrong():
    mixed = sample((0, 0.1), (0, 0.1, "stalled"), (np.inf, np.inf, "evaluation_error"))
    assert entry(mixed, "stationarity") == "∞ (1 diverged, 1 failed)"


@pytest.mark.parametrize(
    ("better", "worse"),
    [
        (sample((1e-6, 1e-3)), sample((0, 1e-2))),
        (sample((0, 1), (0, 1)), sample((0, 1e-9), (1.5e-6, 1e-9))),
        (sample((1e-3, 1)), sample((1e-2, 1e-9))),
    ],
)
def test_feasibility_ranks_before_stationarity(better, worse):
    assert better.rank < worse.rank
    assert (duel(better, worse), duel(worse, better)) == ("better", "worse")
    assert duel(better, better) == "level"


def test_a_curve_keeps_the_runs_that_ended_early():
    full = make_run(0, 0.3, epochs=(0, 2, 4))
    epochs, mean, band = mean_curve(Sample([full, make_run(0, 0.1, "converged")]), "stationarity")
    assert epochs.tolist() == [0, 2, 4]
    assert mean == pytest.approx([1, 0.2, 0.2])
    assert band[:, -1] == pytest.approx([0.1, 0.3])

    _, mean, _ = mean_curve(Sample([full, make_run(0, 0.1, "evaluation_error")]), "stationarity")
    assert mean[1] == pytest.approx(0.2)
    assert mean[2] > 1e50

"""The plan and the journal, with the real worker."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from experiments import plan
from experiments.data import DataSet
from experiments.journal import Journal
from experiments.results import Cell, Results
from experiments.runner import Experiment, run_data_set

from .samples import libsvm_text, make_rows

SMALL = Experiment((plan.CONSTANT, plan.STOCHASTIC), seeds=2, epochs=4, cores=2)


@pytest.fixture
def run(tmp_path):
    (tmp_path / "data").write_bytes(libsvm_text(200, 12))

    def run(experiment=SMALL, forget=()):
        journal = Journal(tmp_path / "journal", forget)
        return run_data_set(experiment, DataSet("data", tmp_path / "data"), journal, "test")

    return run


def errors(runs):
    return [run.history.tolist() for run in runs]


def repeated(before, after):
    """The runs that were made afresh, as their time shows."""
    return [new for old, new in zip(before, after, strict=True) if old.seconds != new.seconds]


def test_the_grids_are_the_papers():
    jobs = [job for job in plan.jobs(plan.METHODS, 1) if job.constraint == "norm"]
    assert Counter(job.method.name for job in jobs if job.batch_size == 16) == {
        "svr-sqp-a": 7,
        "svr-sqp-c": 5,
        "sto-sqp": 5,
        "sto-subgrad-vr": 55,
    }
    job = plan.Job(plan.ADAPTIVE, plan.SHORT_LOOP, "norm", 16, seed=3)
    assert job.options(621, 30) == {
        "epochs": "30.0",
        "seed": "3",
        "tol": "0",
        "batch_size": "16",
        "inner_iterations": "9",
        "beta": "1.0",
    }


def test_every_method_starts_on_the_problem_that_its_seed_draws(run):
    features, labels = make_rows(200, 12)
    runs = run(Experiment(plan.METHODS, seeds=2, epochs=2, cores=2))
    for result in runs:
        instance = plan.draw_instance(result.job.constraint, 12, result.job.seed)
        x = np.array(instance["start"])
        if result.job.constraint == "linear":
            jacobian = np.reshape(instance["a"], (10, 12))
            residuals = jacobian @ x - instance["b"]
        else:
            jacobian, residuals = 2 * x[None], x @ x - 1
        gradient = -features.T @ (labels / (1 + np.exp(labels * (features @ x)))) / 200
        gradient -= jacobian.T @ np.linalg.lstsq(jacobian.T, gradient)[0]
        assert np.linalg.norm(x) == pytest.approx(0.1)
        if result.job.method.batched:
            expected = [0, np.abs(residuals).max(), np.abs(gradient).max()]
            assert result.history[0] == pytest.approx(expected)
    assert len({round(result.history[0, 2], 9) for result in runs if result.job.batch_size}) == 4


def test_results_do_not_depend_on_the_cores(run):
    one = run(replace(SMALL, cores=1))
    assert errors(run(replace(SMALL, cores=3), forget=["svr-sqp-c", "sto-sqp"])) == errors(one)


@pytest.mark.parametrize(("cut", "lost"), [(0, 0), (1, 0), (20, 1)])
def test_a_torn_journal_loses_only_its_last_run(run, tmp_path, cut, lost):
    before = run()
    content = (tmp_path / "journal").read_bytes()
    (tmp_path / "journal").write_bytes(content[: len(content) - cut])
    after = run()
    assert len(repeated(before, after)) == lost
    assert errors(after) == errors(before)
    assert not repeated(after, run())


def test_other_settings_and_other_data_are_run_afresh(run, tmp_path):
    before = run()
    assert all(result.epochs > 4 for result in run(replace(SMALL, epochs=8)))
    assert not repeated(before, run(replace(SMALL, seeds=3))[: len(before)])
    (tmp_path / "data").write_bytes(libsvm_text(200, 12, seed=1))
    assert all(old != new for old, new in zip(errors(before), errors(run()), strict=True))


def test_one_method_can_be_redone(run):
    before = run()
    redone = repeated(before, run(forget=["sto-sqp"]))
    assert {result.job.method.name for result in redone} == {"sto-sqp"}


def test_runs_that_fail_or_diverge_are_kept(run):
    wrong = plan.Setting("wrong", {"step_size": -1})
    wild = plan.Setting("wild", {"step_size": 10})
    calm = plan.Setting("calm", {"step_size": 1})
    method = plan.Method("Mine", "svr-sqp-c", (wrong, wild, calm))
    results = Results(run(Experiment((method,), seeds=2, epochs=30, cores=2)))
    cell = Cell("data", "linear", 16)

    failed = results.sample(cell, method, wrong)
    assert failed.trouble == "2 failed"
    assert failed.mean("stationarity") == np.inf
    assert "step_size is '-1'" in failed.runs[0].message
    assert results.sample(cell, method, wild).trouble == "2 diverged"
    assert results.tuned(cell, method).runs[0].job.setting is calm

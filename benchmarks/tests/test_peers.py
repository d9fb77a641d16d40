from dataclasses import replace
from typing import get_args

import numpy as np
import pytest
from scipy import sparse

from benchmarks.outcome import judge
from benchmarks.peers.methods import METHODS
from benchmarks.peers.objective import Format, Layout, Objective, Plan
from benchmarks.peers.recorder import best_runs
from benchmarks.problem import Problem, plain_gradient


@pytest.fixture
def problem():
    random = np.random.default_rng(0)
    features = random.standard_normal((50, 6)) * (random.random((50, 6)) < 0.6)
    labels = random.choice([-1.0, 1.0], 50)
    a, b = random.standard_normal((2, 6)), random.standard_normal(2)
    return Problem("tiny", features, labels, 0.02, a, b)


@pytest.mark.parametrize("form", get_args(Format))
@pytest.mark.parametrize("threading", ["one thread", "Python threads"])
@pytest.mark.parametrize("storage", [np.asarray, sparse.csr_array])
def test_every_plan_gives_the_same_derivatives(problem, form, threading, storage):
    plan = Plan(threading, Layout(form, block_rows=16), Layout(form))
    objective = Objective(replace(problem, features=storage(problem.features)), plan)
    x = np.linspace(-1, 1, 6)
    value, gradient = objective.value_and_gradient(x)
    losses = np.logaddexp(0, -problem.labels * (problem.features @ x))
    assert value == pytest.approx(losses.mean() + 0.01 * x @ x)
    assert gradient == pytest.approx(plain_gradient(problem, x))
    steps = 1e-6 * np.eye(6)
    changes = [
        plain_gradient(problem, x + step) - plain_gradient(problem, x - step) for step in steps
    ]
    assert objective.hessian(x) == pytest.approx(np.array(changes) / 2e-6, abs=1e-8)


def test_huge_margins_do_not_overflow(problem):
    x = np.full(6, 1e4)
    value, gradient = Objective(problem, Plan()).value_and_gradient(x)
    losses = np.logaddexp(0, -problem.labels * (problem.features @ x))
    assert value == pytest.approx(losses.mean() + 0.01 * x @ x, rel=1e-12)
    assert gradient == pytest.approx(plain_gradient(problem, x))


@pytest.mark.parametrize("name", METHODS)
def test_each_peer_reaches_the_tolerance(problem, name):
    (run,) = best_runs(problem, METHODS[name], Plan(), cap=np.inf, repeats=1)
    assert judge(problem, run).error <= 1e-8


def test_a_capped_peer_reports_the_error_that_it_reached(problem):
    (run,) = best_runs(problem, METHODS["newton"], Plan(), cap=0, repeats=1)
    outcome = judge(problem, run)
    assert outcome.ending == "time cap"
    assert 1e-8 < outcome.error < np.inf


SUM = {"a": np.ones((1, 6)), "b": np.ones(1)}
CHAIN = {"a": np.empty((0, 6)), "b": np.empty(0), "orderings": 4}


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("slsqp", SUM | {"nonnegative": True}),
        ("slsqp", SUM | {"l1": 0.03}),
        ("slsqp", CHAIN),
        ("trust-constr", SUM | {"l1": 0.03}),
        ("lbfgs", CHAIN),
    ],
)
def test_peers_agree_with_the_error_for_inequalities(problem, name, changes):
    problem = replace(problem, **changes)
    (run,) = best_runs(problem, METHODS[name], Plan(), cap=np.inf, repeats=1)
    assert judge(problem, run).error <= 1e-8

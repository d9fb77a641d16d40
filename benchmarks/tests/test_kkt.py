import numpy as np
import pytest

from benchmarks.outcome import Run, judge
from benchmarks.problem import Problem, kkt_error, plain_gradient, residuals


def two_rows(**changes):
    """At x = 0 the gradient is (−1/4, 1/2)."""
    fields = {"l2": 0.0, "a": np.array([[1.0, 1.0]]), "b": np.array([0.125])} | changes
    return Problem("two rows", np.diag([1.0, 2.0]), np.array([1.0, -1.0]), **fields)


def test_residuals_match_a_calculation_on_paper():
    assert residuals(two_rows(), np.zeros(2)) == pytest.approx((0.125, 0.375))
    assert kkt_error(two_rows(), np.zeros(2)) == pytest.approx(0.375)


def test_the_unit_norm_counts_as_a_constraint():
    problem = two_rows(a=np.empty((0, 2)), b=np.empty(0), unit_norm=True)
    assert residuals(problem, np.array([2.0, 0.0])) == pytest.approx((3, 0.5))


def test_the_gradient_matches_finite_differences():
    problem, x = two_rows(l2=0.3), np.array([0.7, -0.2])

    def value(x):
        return np.logaddexp(0, -problem.labels * (problem.features @ x)).mean() + 0.15 * x @ x

    differences = [(value(x + step) - value(x - step)) / 2e-6 for step in 1e-6 * np.eye(2)]
    assert plain_gradient(problem, x) == pytest.approx(differences, abs=1e-8)


def test_a_point_that_is_not_finite_never_passes():
    assert kkt_error(two_rows(), np.array([np.nan, 0.0])) == np.inf


def test_the_clock_stops_at_the_first_iterate_within_the_tolerance():
    problem = two_rows(a=np.eye(2), b=np.zeros(2))
    trace = [(1.0, np.full(2, 1e-7)), (2.0, np.full(2, 1e-9)), (3.0, np.zeros(2))]
    outcome = judge(problem, Run("", trace))
    assert (outcome.reached, outcome.seconds, outcome.error) == (True, 2.0, 1e-9)
    assert not judge(problem, Run("", trace[:1])).reached

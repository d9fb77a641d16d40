import numpy as np
import pytest

from benchmarks.outcome import Run, judge
from benchmarks.problem import Problem, kkt_error, plain_gradient, prox, residuals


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


NO_ROWS = {"a": np.empty((0, 2)), "b": np.empty(0)}


@pytest.mark.parametrize(
    ("changes", "x", "gradient", "wrong_gradient"),
    [
        ({"b": np.ones(1), "nonnegative": True}, [1, 0], [2, 3], [2, 1]),
        (NO_ROWS | {"orderings": 1}, [2, 2], [-1, 1], [1, -1]),
        ({"b": np.zeros(1), "l1": 1.0}, [0, 0], [5, 6.5], [5, 8]),
    ],
)
def test_the_error_is_small_near_a_bound_unless_its_multiplier_is_wrong(
    changes, x, gradient, wrong_gradient
):
    problem, x, inwards = two_rows(**changes), np.array(x, dtype=float), np.array([-1.0, 1.0])
    assert kkt_error(problem, x, np.array(gradient)) == 0
    assert kkt_error(problem, x + 1e-9 * inwards, np.array(gradient)) == pytest.approx(1e-9, 1e-5)
    assert kkt_error(problem, x - 1e-7 * inwards, np.array(gradient)) > 1e-8
    assert kkt_error(problem, x, np.array(wrong_gradient)) >= 0.5


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"b": np.ones(1), "nonnegative": True}, [0.75, 0, 0.25, 0]),
        ({"b": np.array([20.0]), "nonnegative": True}, [6.375, 3.375, 5.875, 4.375]),
        ({"b": np.zeros(1), "l1": 1.0}, [0.5, -0.5, 0, 0]),
        ({"a": np.empty((0, 4)), "b": np.empty(0), "orderings": 2}, [0.5, 0.5, 1.5, 0]),
    ],
)
def test_each_proximal_map_matches_a_calculation_on_paper(changes, expected):
    problem = two_rows(**{"a": np.ones((1, 4))} | changes)
    assert prox(problem, np.array([2, -1, 1.5, 0])) == pytest.approx(expected, abs=1e-15)


def test_the_intercept_is_neither_bounded_nor_penalised():
    problem = two_rows(**NO_ROWS, l2=1.0, l1=1.0, nonnegative=True, intercept=True)
    assert residuals(problem, np.array([0, 0, -np.log(3)])) == pytest.approx((0, 0.25))

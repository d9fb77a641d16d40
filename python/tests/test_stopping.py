"""Programs on which a test in absolute terms says the wrong thing."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

import svrsqp


@pytest.mark.parametrize("start", [0, 1e9, 1e14, 1e18])
def test_a_huge_x_does_not_excuse_a_violation(start):
    row = NonlinearConstraint(
        lambda x: np.sin(x[0] - x[1]), 2, 2, jac=lambda x: np.cos(x[0] - x[1]) * np.array([1.0, -1])
    )
    result = svrsqp.minimize(lambda x: (0.0, np.zeros(2)), [start, start], jac=True, constraints=row)
    assert not result.success


@pytest.mark.parametrize("factor", [1e-15, 1, 1e15])
@pytest.mark.parametrize("n", [10, 600])
def test_a_budget_is_shared_alike_at_any_size_of_the_objective(factor, n):
    gains = np.linspace(1, 20, n)
    with np.errstate(divide="ignore"):
        result = svrsqp.minimize(
            lambda x: (-factor * gains @ np.sqrt(x), -factor * gains / (2 * np.sqrt(x))),
            np.ones(n),
            jac=True,
            bounds=Bounds(0, np.inf),
            constraints=LinearConstraint(np.ones(n), n, n),
        )
    assert result.success, result.message
    assert_allclose(result.x, n * gains**2 / np.sum(gains**2), rtol=1e-4)


@pytest.mark.parametrize("size", [1e-9, 1e-6, 1, 1e6])
@pytest.mark.parametrize("start", [0.3, 5])
def test_differences_follow_the_size_of_a_variable(size, start):
    """The likelihood of a normal sample with this variance and a mean of 1."""
    result = svrsqp.minimize(
        lambda x: np.log(x[0]) + size * (1 + (x[1] - 1) ** 2) / x[0],
        [start * size, 0],
        bounds=[(1e-3 * size, None), (None, None)],
    )
    assert result.success, result.message
    assert_allclose(result.x, [size, 1], rtol=1e-5)

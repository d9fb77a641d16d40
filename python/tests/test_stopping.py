"""Programs on which a test in absolute terms says the wrong thing."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, rosen, rosen_der

import svrsqp


@pytest.mark.parametrize("start", [0, 1e9, 1e14, 1e18])
def test_a_huge_x_does_not_excuse_a_violation(start):
    row = NonlinearConstraint(
        lambda x: np.sin(x[0] - x[1]), 2, 2, jac=lambda x: np.cos(x[0] - x[1]) * np.array([1.0, -1])
    )
    result = svrsqp.minimize(
        lambda x: (0.0, np.zeros(2)), [start, start], jac=True, constraints=row
    )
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


@pytest.mark.parametrize(
    ("factor", "origin", "start"),
    [(1, 0, [1e5, 1e5]), (1e-12, 1e6, [-1.2, 1]), (1e-20, 0, [100, 100]), (1e12, 1e9, [-1.2, 1])],
)
def test_a_curved_valley_is_followed_to_its_end(factor, origin, start):
    result = svrsqp.minimize(
        lambda x: factor * rosen(x - origin),
        np.add(start, origin),
        jac=lambda x: factor * rosen_der(x - origin),
    )
    assert result.success, result.message
    assert_allclose(result.x - origin, 1, atol=1e-3)


@pytest.mark.parametrize("stiffness", [1e10, 1e18])
def test_a_stiff_direction_does_not_excuse_a_soft_one(stiffness):
    def f(x):
        gap, miss = x[0] - x[1], x.sum() - 10
        return stiffness * gap**2 + miss**2, 2 * stiffness * gap * np.array([1, -1]) + 2 * miss

    assert_allclose(svrsqp.minimize(f, [0, 1], jac=True).x, 5, rtol=1e-6)


@pytest.mark.parametrize(("unit", "weight"), [(1e9, 1), (1e-9, 1), (1, 1e-10)])
def test_a_variable_that_starts_at_zero_is_moved(unit, weight):
    def f(x):
        misses = x / [unit, 1] - [1, 2]
        return [weight, 1] @ misses**2, 2 * misses * [weight / unit, 1]

    result = svrsqp.minimize(f, [0, 0], jac=True)
    assert result.success, result.message
    assert_allclose(result.x, [unit, 2], rtol=1e-4)


def test_a_slope_that_only_fades_is_no_minimum():
    result = svrsqp.minimize(
        lambda x: (-np.log(x[0]), -1 / x), [1], jac=True, bounds=[(1e-3, None)]
    )
    assert not result.success


@pytest.mark.parametrize("budget", [1e4, 1e8])
def test_a_logarithm_is_followed_to_a_distant_budget(budget):
    gains = np.array([1.0, 2, 3])
    result = svrsqp.minimize(
        lambda x: -gains @ np.log(x),
        np.ones(3),
        bounds=Bounds(1e-9, np.inf),
        constraints=LinearConstraint(np.ones(3), ub=budget),
    )
    assert result.success, result.message
    assert_allclose(result.x, budget * gains / 6, rtol=1e-2)


def test_a_tiny_can_has_its_volume():
    result = svrsqp.minimize(
        lambda x: 2 * np.pi * x[0] * (x[0] + x[1]),
        [1, 1],
        bounds=Bounds(0, np.inf),
        constraints={"type": "eq", "fun": lambda x: np.pi * x[0] ** 2 * x[1] - 1e-6},
    )
    assert result.success, result.message
    assert_allclose(result.x, np.cbrt(1e-6 / (2 * np.pi)) * np.array([1, 2]), rtol=1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_a_variance_is_found_beside_its_pole(seed):
    y = np.random.default_rng(seed).normal(1e-4, 1e-3, 500)

    def deviance(p):
        squares = np.sum((y - p[0]) ** 2)
        gradient = [2 * np.sum(p[0] - y) / p[1], y.size / p[1] - squares / p[1] ** 2]
        return y.size * np.log(p[1]) + squares / p[1], np.array(gradient)

    result = svrsqp.minimize(deviance, [0, 1e-5], jac=True, bounds=[(None, None), (1e-12, None)])
    assert result.success, result.message
    assert_allclose(result.x, [y.mean(), y.var()], rtol=1e-5)

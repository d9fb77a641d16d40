"""New units or a new origin for a column, a row or the objective must not change the answer."""

import numpy as np
import pytest
from hard_fits import LOSSES
from numpy.testing import assert_allclose
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint
from scipy.special import expit, logsumexp, softmax

import svrsqp

SEEDS = range(24)


def powers_of_ten(random, count=None):
    """From 1e-12 to 1e12, with the ends as likely as the rest."""
    return 10.0 ** np.clip(random.integers(-24, 25, count), -12, 12)


class Table:
    """Whole numbers, so that a shift of 1e12 rounds nothing."""

    def __init__(self, seed):
        self.random = random = np.random.default_rng([1, seed])
        self.loss = LOSSES[seed % len(LOSSES)]
        self.X = np.round(100 * random.standard_normal((random.choice([80, 3000]), 4)))
        eta = self.X @ [0.004, -0.003, 0.002, 0.001]
        self.y = {
            "logistic": 1.0 * (random.random(len(eta)) < expit(eta)),
            "poisson": random.poisson(np.exp(eta)),
        }.get(self.loss, np.round(random.gamma(2, 50 * np.exp(eta))) + 1)
        self.limit = 0.2 if self.loss in ("squared", "huber") else 0.002

    def fit(
        self, scales=(1, 1, 1, 1), shifts=0, rows=(1, 1), clash=False, unit=1, origin=0, weight=1
    ):
        """The status and the predictions, in the first units."""
        X, y = (self.X + shifts) * scales, self.y * unit + origin
        is_linear = self.loss in ("squared", "huber")
        b = [f"{float(scale)!r} * x{j + 1}" for j, scale in enumerate(scales)]
        first, second = map(float, rows)
        limit = float(self.limit * (unit if is_linear else 1))
        constraints = [
            f"{first!r} * ({b[0]} + {b[1]}) = {first * limit!r}",
            f"{second!r} * ({b[2]} - {b[3]}) <= 0",
        ]
        if clash:
            constraints.append(f"{second!r} * ({b[0]} + {b[1]}) >= {2 * second * limit!r}")
        if self.loss == "logistic":
            model = svrsqp.ConstrainedLogisticRegression(constraints=constraints)
        else:
            model = svrsqp.ConstrainedRegressor(
                loss=self.loss, huber_threshold=20 * unit, constraints=constraints
            )
        model.fit(X, y, sample_weight=np.full(len(y), weight))
        predicted = model.predict_proba(X)[:, 1] if self.loss == "logistic" else model.predict(X)
        return model.result_.status.name, (predicted - origin) / unit

    def check(self, rounding=0.0, **change):
        status, expected = self.fit()
        changed_status, predicted = self.fit(**change)
        assert status == changed_status == "converged"
        assert_allclose(
            predicted, expected, atol=(1e-5 + rounding) * np.abs(expected).max(), rtol=0
        )
        with pytest.warns(UserWarning, match="no point satisfies"):
            assert self.fit(clash=True, **change)[0] == "infeasible"


@pytest.mark.parametrize("seed", SEEDS)
def test_a_fit_ignores_the_units_of_its_columns(seed):
    table = Table(seed)
    table.check(scales=powers_of_ten(table.random, 4))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_fit_ignores_the_origins_of_its_columns(seed):
    table = Table(seed)
    shifts = table.random.choice([-1, 1], 4) * np.maximum(1, powers_of_ten(table.random, 4))
    # The intercept and each product round at the size of shift * coefficient.
    table.check(shifts=shifts, rounding=1e-15 * 0.01 * np.abs(shifts).sum())


@pytest.mark.parametrize("seed", SEEDS)
def test_a_fit_ignores_the_units_of_its_constraints(seed):
    table = Table(seed)
    table.check(rows=powers_of_ten(table.random, 2))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_fit_ignores_the_units_of_its_weights_and_targets(seed):
    table = Table(seed)
    weight, unit = powers_of_ten(table.random, 2)
    table.check(weight=weight, unit=1 if table.loss == "logistic" else unit)


@pytest.mark.parametrize("seed", [s for s in SEEDS if LOSSES[s % 6] in ("squared", "huber")])
def test_a_fit_ignores_the_origin_of_its_targets(seed):
    Table(seed).check(origin=1e12, rounding=1e-15 * 1e12 / 100)


class Program:
    """A strictly convex f in a ball, on a plane and within bounds."""

    def __init__(self, seed):
        self.random = random = np.random.default_rng([2, seed])
        self.A, self.centre = random.standard_normal((8, 5)), 2 * random.standard_normal(5)
        self.normal, self.start = random.standard_normal(5), random.uniform(0.1, 0.4, 5)

    def solve(self, factor=1, constant=0, scales=1, shifts=0, rows=(1, 1), clash=False):
        def x_of(z):
            return z / scales - shifts

        def z_of(x):
            return (x + shifts) * scales * np.ones(5)

        def f(z):
            x = x_of(z)
            value = logsumexp(self.A @ x) + np.sum((x - self.centre) ** 2) / 2
            gradient = softmax(self.A @ x) @ self.A + x - self.centre
            return factor * value + constant, factor * gradient / scales

        normal = rows[0] * self.normal / scales
        level = normal @ z_of(np.zeros(5)) + rows[0] * (100 if clash else 0.1)
        constraints = [
            LinearConstraint(normal, level, level),
            NonlinearConstraint(
                lambda z: rows[1] * np.sum(x_of(z) ** 2),
                -np.inf,
                2 * rows[1],
                jac=lambda z: 2 * rows[1] * x_of(z) / scales,
            ),
        ]
        bounds = Bounds(z_of(-0.5), z_of(3))
        result = svrsqp.minimize(
            f, z_of(self.start), jac=True, bounds=bounds, constraints=constraints
        )
        return result.status.name, x_of(result.x)

    def check(self, rounding=0.0, **change):
        status, expected = self.solve()
        changed_status, x = self.solve(**change)
        assert status == changed_status == "converged"
        assert_allclose(x, expected, atol=1e-5 + rounding, rtol=0)
        assert self.solve(clash=True, **change)[0] == "infeasible"


@pytest.mark.parametrize("seed", SEEDS)
def test_minimize_ignores_the_units_of_the_objective(seed):
    program = Program(seed)
    program.check(factor=powers_of_ten(program.random))


@pytest.mark.parametrize("seed", SEEDS)
def test_minimize_ignores_a_constant_in_the_objective(seed):
    program = Program(seed)
    program.check(constant=(-1) ** seed * 10.0 ** (12 - seed // 4))


@pytest.mark.parametrize("seed", SEEDS)
def test_minimize_ignores_the_units_of_the_rows(seed):
    program = Program(seed)
    program.check(rows=powers_of_ten(program.random, 2))


@pytest.mark.parametrize("seed", SEEDS)
def test_minimize_ignores_the_units_of_a_variable(seed):
    program = Program(seed)
    program.check(scales=np.where(np.arange(5) == seed % 5, powers_of_ten(program.random), 1))


@pytest.mark.parametrize("seed", SEEDS)
def test_minimize_ignores_the_units_of_all_variables(seed):
    program = Program(seed)
    program.check(scales=powers_of_ten(program.random, 5 if seed % 2 else None))


@pytest.mark.parametrize("seed", SEEDS)
def test_minimize_ignores_the_origin_of_a_variable(seed):
    program = Program(seed)
    shift = 10.0 ** (12 - seed // 3)
    program.check(shifts=shift * (np.arange(5) == seed % 5), rounding=1e-14 * shift)

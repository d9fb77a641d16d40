"""Judges a hard fit's answer by SciPy's solvers, in whitened variables and extended precision."""

import numpy as np
from hard_fits import WIDE
from scipy import optimize, sparse
from scipy.special import expit

EPSILON = np.finfo(float).eps
MOST_EPOCHS = 500
MOST_EPOCHS_IF_INFEASIBLE = 30


def losses(fit, eta):
    """Each row's loss, less its least value, and its derivative."""
    y = fit.targets
    if fit.loss == "logistic":
        return np.logaddexp(0, (1 - 2 * y) * eta), expit(eta) - y
    if fit.is_linear:
        limit = fit.threshold if fit.loss == "huber" else np.inf
        slopes = np.clip(eta - y, -limit, limit)
        return slopes * (eta - y - slopes / 2), slopes
    mean, positive = np.exp(eta), np.where(y > 0, y, 1)
    if fit.loss == "poisson":
        return mean - y - y * (eta - np.log(positive)), mean - y
    if fit.loss == "gamma":
        return y / mean + eta - 1 - np.log(y), 1 - y / mean
    root = np.sqrt(mean)
    ratio = np.where(y > 0, y / root, 0)
    return 2 * root + 2 * ratio - 4 * np.sqrt(y), root - ratio


def objective(fit, x):
    coefficients = x[: len(fit.names)]
    penalty = fit.l2 / 2 * coefficients @ coefficients + fit.l1 * np.abs(coefficients).sum()
    return float(np.average(losses(fit, fit.eta(x))[0], weights=fit.weights) + penalty)


def prediction_slopes(fit, predictions):
    if fit.is_linear:
        return np.ones_like(predictions)
    return predictions * (1 - predictions) if fit.loss == "logistic" else predictions


def row_value(fit, row, x):
    """The value, and the size of the terms that form it."""
    if row.means is None:
        terms = row.linear * x if row.squares is None else row.squares * x * x
        return terms.sum(), np.abs(terms).sum()
    predictions = fit.predictions(np.where(row.means != 0, fit.eta(x), 0))
    spread = prediction_slopes(fit, predictions) * (np.abs(fit.design) @ np.abs(x))
    return row.means @ predictions, np.abs(row.means) @ (np.abs(predictions) + spread)


def is_feasible(fit, x, share):
    """Each row may be off by this share of its size at the witness, and by its rounding."""
    for row in fit.rows:
        value, terms = row_value(fit, row, x)
        size = row_value(fit, row, fit.witness)[1]
        if row.means is not None:
            size = np.abs(row.means) @ np.abs(
                fit.predictions(fit.eta(fit.witness)) + fit.unit * fit.is_linear
            )
        allowed = share * (min(size, 1e2) + 1e-3 * size * (size > 1e2)) + 200 * EPSILON * terms
        if not row.lower - allowed <= value <= row.upper + allowed:
            return False
    return True


def whitening(fit, curvature):
    """T such that the weighted rows times T have orthonormal columns, or columns of zeros."""
    n = fit.design.shape[1]
    ridge = np.sqrt(fit.l2 / curvature) * np.eye(n)[: len(fit.names)]
    rows = np.r_[np.sqrt(fit.weights / fit.weights.sum())[:, None] * fit.design.astype(WIDE), ridge]
    change, lengths = np.eye(n, dtype=WIDE), np.sqrt((rows * rows).sum(axis=0))
    done = []
    for j in [n - 1, *range(n - 1)]:
        for _ in range(2):
            overlaps = rows[:, j] @ rows[:, done]
            rows[:, j] -= rows[:, done] @ overlaps
            change[:, j] -= change[:, done] @ overlaps
        remainder = np.sqrt(rows[:, j] @ rows[:, j])
        if remainder > 1e-12 * lengths[j] and len(done) < len(rows):
            done.append(j)
            rows[:, j] /= remainder
            change[:, j] /= remainder
        else:
            change[:, j] /= lengths[j] or 1
    return change * fit.unit


class Whitened:
    """The fit in the variables (u, t), where x = start + T u, and t bounds the L1 term's parts."""

    def __init__(self, fit, start, scale):
        self.fit, self.start, self.scale = fit, start.astype(WIDE), scale
        self.change = whitening(fit, scale / fit.unit**2)
        self.design = (fit.design.astype(WIDE) @ self.change).astype(float)
        self.eta, self.shares = fit.eta(start), fit.weights / fit.weights.sum()
        self.n, self.parts = len(start), len(fit.names) * (fit.l1 > 0)

    def x(self, v):
        return self.start + self.change @ v[: self.n]

    def objective(self, v):
        values, slopes = losses(self.fit, self.eta + self.design @ v[: self.n])
        count = len(self.fit.names)
        coefficients = self.x(v)[:count]
        value = self.shares @ values + self.fit.l2 / 2 * coefficients @ coefficients
        gradient = (
            self.shares * slopes @ self.design + self.fit.l2 * coefficients @ self.change[:count]
        )
        gradient = np.r_[gradient / self.scale, np.ones(self.parts)].astype(float)
        return float(value / self.scale + v[self.n :].sum()), gradient

    def row(self, row, v):
        if row.means is not None:
            predictions = self.fit.predictions(self.eta + self.design @ v[: self.n])
            slopes = prediction_slopes(self.fit, predictions)
            return row.means @ predictions, row.means * slopes @ self.design
        x = self.x(v)
        if row.squares is None:
            return row.linear @ x, row.linear @ self.change
        return row.squares @ (x * x), 2 * row.squares * x @ self.change

    def constraints(self):
        """In SLSQP's form, each with a gradient of length 1 at the start."""
        found = []
        for row in self.fit.rows:
            length = float(np.linalg.norm(self.row(row, np.zeros(self.n))[1])) or 1.0
            limit, factor = (
                (row.lower, 1 / length) if row.lower > -np.inf else (row.upper, -1 / length)
            )
            found.append(
                {
                    "type": "eq" if row.lower == row.upper else "ineq",
                    "fun": lambda v, r=row, b=limit, a=factor: np.array(
                        [a * (self.row(r, v)[0] - b)], float
                    ),
                    "jac": lambda v, r=row, a=factor: np.r_[
                        a * self.row(r, v)[1], np.zeros(self.parts)
                    ].astype(float)[None],
                }
            )
        weight = self.fit.l1 / self.scale
        for sign in (1, -1) if self.parts else ():
            matrix = np.c_[sign * weight * self.change[: self.parts], np.eye(self.parts)].astype(
                float
            )
            constant = (sign * weight * self.start[: self.parts]).astype(float)
            found.append(
                {
                    "type": "ineq",
                    "fun": lambda v, a=matrix, b=constant: a @ v + b,
                    "jac": lambda _, a=matrix: a,
                }
            )
        return found

    def origin(self):
        parts = self.fit.l1 / self.scale * np.abs(self.start[: self.parts])
        return np.r_[np.zeros(self.n), parts].astype(float)

    def by_slsqp(self):
        found = optimize.minimize(
            self.objective,
            self.origin(),
            jac=True,
            method="SLSQP",
            constraints=self.constraints(),
            options={"ftol": 1e-13, "maxiter": 150},
        )
        return self.x(found.x)

    def by_least_deviations(self):
        """The linear program that Huber's loss becomes as its threshold vanishes."""
        rows, origin = len(self.eta), self.origin()
        slack = sparse.eye_array(rows)
        equal = [
            sparse.hstack(
                [np.c_[self.design / self.fit.unit, np.zeros((rows, self.parts))], slack, -slack]
            )
        ]
        limits = [(self.fit.targets - self.eta) / self.fit.unit] * 2
        for constraint in self.constraints():
            jacobian = constraint["jac"](origin)
            limit = jacobian @ origin - constraint["fun"](origin)
            equal.append(sparse.hstack([jacobian, sparse.csr_array((len(limit), 2 * rows))]))
            limits = [
                np.r_[limits[0], limit],
                np.r_[limits[1], limit + (np.inf if constraint["type"] == "ineq" else 0)],
            ]
        costs = self.shares * self.fit.threshold * self.fit.unit / self.scale
        found = optimize.milp(
            np.r_[np.zeros(self.n), np.ones(self.parts), costs, costs],
            constraints=optimize.LinearConstraint(sparse.vstack(equal), *limits),
            bounds=optimize.Bounds(
                np.r_[np.full(self.n, -np.inf), np.zeros(self.parts + 2 * rows)]
            ),
        )
        return self.start if found.x is None else self.x(found.x)


def objective_gap(fit, x):
    """How far the best feasible point that SciPy finds is below x, over what is allowed."""
    ours = objective(fit, x)
    scale = max(ours, 0.1 * min(objective(fit, fit.witness), 1e6 * max(ours, 1e-6 * fit.loss_unit)))
    slopes = np.abs(losses(fit, fit.eta(x))[1])
    rounding = (
        10 * EPSILON * np.average(slopes * (np.abs(fit.design) @ np.abs(x)), weights=fit.weights)
    )
    near = Whitened(fit, x, scale)
    rivals = [near.by_slsqp()]
    if fit.is_convex:
        rivals.append(Whitened(fit, fit.witness, scale).by_slsqp())
    if fit.loss == "huber" and fit.threshold < 1e-2 * fit.unit and len(fit.targets) <= 1000:
        rivals.append(near.by_least_deviations())
    best = min(
        (objective(fit, rival) for rival in rivals if is_feasible(fit, rival, 1e-10)), default=ours
    )
    return (ours - best) / (1e-6 * scale + rounding)


def fault_of(fit, result):
    """What is wrong with the result, or None."""
    wanted = "converged" if fit.is_feasible else "infeasible"
    if result.status.name != wanted:
        return f"{result.status.name} after {result.epochs:.0f} epochs: {result.message}"
    if result.epochs > (MOST_EPOCHS if fit.is_feasible else MOST_EPOCHS_IF_INFEASIBLE):
        return f"{wanted} only after {result.epochs:.0f} epochs"
    if not fit.is_feasible:
        return None
    with np.errstate(all="ignore"):
        if not is_feasible(fit, result.x, 1e-5):
            return "converged at a point that is not feasible"
        gap = objective_gap(fit, result.x)
    return None if gap <= 1 else f"converged, but SciPy gains {gap:.3g} times what is allowed"

"""A seeded generator of fits that are hard in the ways that real tables are.

A feasible draw's constraints are made to hold at a witness, which is not the model that drew the
targets, so many of them bind. An infeasible draw adds rows that contradict each other.
"""

import warnings
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.special import expit

import svrsqp

LOSSES = ("logistic", "squared", "huber", "poisson", "gamma", "tweedie")
WIDE = np.longdouble


@dataclass
class Row:
    """lower <= linear @ x + squares @ x**2 + means @ predictions <= upper; None means zeros."""

    lower: float
    upper: float
    linear: np.ndarray | None = None
    squares: np.ndarray | None = None
    means: np.ndarray | None = None


@dataclass
class HardFit:
    loss: str
    table: pd.DataFrame
    names: list[str]
    design: np.ndarray  # With a last column of ones if there is an intercept
    weights: np.ndarray
    offsets: np.ndarray
    groups: np.ndarray
    intercept: bool
    traits: list[str]
    targets: np.ndarray | None = None
    witness: np.ndarray | None = None
    unit: float = 1.0  # Of eta
    loss_unit: float = 1.0
    threshold: float = 1.345
    l1: float = 0.0
    l2: float = 0.0
    texts: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    is_feasible: bool = True
    is_convex: bool = True

    @property
    def is_linear(self):
        return self.loss in ("squared", "huber")

    def eta(self, x):
        return (self.design.astype(WIDE) @ x + self.offsets).astype(float)

    def predictions(self, eta):
        return eta if self.is_linear else expit(eta) if self.loss == "logistic" else np.exp(eta)

    def group_mean(self, group):
        """The text of a mean, and the rows' shares in it. None stands for all rows."""
        if group is None:
            return "mean(prediction)", self.weights / self.weights.sum()
        weights = self.weights * (self.groups == group)
        return f"mean(prediction where s == {group})", weights / weights.sum()

    def add(self, text, relation, limit, **parts):
        self.texts.append(f"{text} {relation} {float(limit)!r}")
        lower, upper = (
            (-np.inf if relation == "<=" else limit),
            (np.inf if relation == ">=" else limit),
        )
        self.rows.append(Row(lower, upper, **parts))

    def add_linear(self, factors, relation, limit):
        names = [*self.names, "intercept"]
        text = " + ".join(f"{float(a)!r} * {names[j]}" for j, a in factors.items())
        linear = np.zeros(self.design.shape[1])
        linear[list(factors)] = list(factors.values())
        self.add(text, relation, limit, linear=linear)

    def solve(self, **options):
        settings = {"l1": self.l1, "l2": self.l2, "fit_intercept": self.intercept, "threads": 1}
        settings |= {"constraints": self.texts, **options}
        if self.loss == "logistic":
            model = svrsqp.ConstrainedLogisticRegression(**settings)
        else:
            model = svrsqp.ConstrainedRegressor(
                loss=self.loss, huber_threshold=self.threshold, **settings
            )
        extras = {"sample_weight": self.weights, "offset": self.offsets}
        with warnings.catch_warnings(action="ignore"):
            return model.fit(self.table, self.targets, columns={"s": self.groups}, **extras).result_


def _columns(random, rows, count, has):
    """The columns as a user has them, and the well-behaved ones that they are made from."""
    plain = random.standard_normal((rows, count))
    if has("correlated", 0.3):
        plain += 3 * random.standard_normal((rows, 1))
        plain /= 3
    columns = plain.copy()
    if has("heavy tails", 0.2):
        columns = plain = random.standard_t(1.5, (rows, count))
    if has("outlying rows", 0.2):
        columns = columns.copy()
        columns[random.integers(rows, size=2), random.integers(count)] *= 10 ** random.uniform(2, 6)
    if has("extreme units", 0.35):
        columns = columns * 10.0 ** random.integers(-9, 10, count)
    columns = columns.copy()
    if has("timestamp", 0.35):
        origin, spread = [(1.7e9, 86400), (1.7e12, 1e3), (1.7e9, 3e7), (2010, 8)][
            random.integers(4)
        ]
        columns[:, 0] = np.round(origin + spread * plain[:, 0])
        if count > 2 and has("end time", 0.3):
            columns[:, 1] = columns[:, 0] + np.round(max(2, spread * 1e-4) * plain[:, 1])
    elif count > 3 and has("year powers", 0.1):
        year = random.integers(1990, 2025, rows).astype(float)
        for power in range(3):
            columns[:, power], plain[:, power] = (
                year ** (power + 1),
                ((year - 2007) / 15) ** (power + 1),
            )
    return columns, np.clip(plain, -4, 4)


def _targets(random, fit, signal, has):
    rows = len(signal)
    if fit.loss == "logistic":
        targets = (random.random(rows) < expit(signal + fit.offsets)).astype(float)
        targets[:2] = 0, 1
        return targets, 0.0
    if fit.is_linear:
        noise = (
            random.standard_t(1.5, rows) if has("heavy noise", 0.3) else random.normal(size=rows)
        )
        if has("extreme targets", 0.4):
            fit.unit = 10.0 ** random.integers(-9, 10)
            fit.offsets *= fit.unit
        level = fit.unit * (1e6 if fit.intercept and has("shifted targets", 0.1) else 1)
        return level + fit.unit * (signal + noise) + fit.offsets, level
    extreme = fit.intercept and has("extreme targets", 0.3)
    level = np.log(10.0 ** random.integers(-9, 10)) if extreme else 0.0
    mean = np.exp(signal + fit.offsets)
    if fit.loss == "gamma":
        return np.exp(level) * mean * random.gamma(2, 0.5, rows), level
    counts = random.poisson(mean).astype(float)
    counts[0] += 1
    return np.exp(level) * (counts if fit.loss == "poisson" else random.gamma(counts, 1)), level


def _witness(random, fit, numeric, level):
    """A plausible model: its eta is moderate, and its penalties are about the loss."""
    columns = fit.design[:, : len(fit.names)]
    centres = np.median(columns, axis=0) * fit.intercept
    reach = np.abs(columns - centres).max(axis=0)
    sizes = fit.unit / np.where(reach > 0, reach, 1)
    loss = fit.loss_unit
    largest = min(np.sqrt(loss / fit.l2) if fit.l2 else np.inf, loss / fit.l1 if fit.l1 else np.inf)
    witness = random.normal(0, numeric**-0.5, len(sizes)) * np.minimum(sizes, largest)
    witness[numeric:].sort()
    return np.r_[witness, level - centres @ witness] if fit.intercept else witness


def _add_constraint(random, fit):
    x, n, numeric = fit.witness, len(fit.names), len(fit.table.select_dtypes("number").columns)
    j, k = map(int, random.choice(numeric, 2, replace=False))
    relation = str(random.choice(["=", "<=", ">="]))
    kind = random.choice(
        ["signs", "fixed", "pair", "sum", "order", "ball", "mean", "gap", "intercept"]
    )
    predictions = fit.predictions(fit.eta(x))
    if kind == "signs":
        for column in range(0, min(numeric, 12), random.integers(1, 3)):
            fit.add_linear({column: 1}, ">=" if x[column] >= 0 else "<=", 0)
    elif kind == "fixed":
        fit.add_linear({j: 1}, relation, x[j])
    elif kind == "pair":
        fit.add_linear({j: 1, k: -1}, ">=" if x[j] >= x[k] else "<=", 0)
    elif kind == "sum":
        fit.add("sum(coef)", relation, x[:n].sum(), linear=1.0 * (np.arange(len(x)) < n))
    elif kind == "order" and n > numeric:
        fit.texts.append("increasing(g[*])")
        steps = np.diff(np.eye(len(x))[numeric:n], axis=0)
        fit.rows += [Row(0, np.inf, linear=step) for step in steps]
    elif kind == "ball":
        relation = "=" if random.random() < 0.2 else "<="
        fit.is_convex &= relation == "<="
        room = 1 if relation == "=" else 1.1
        fit.add(
            "sum(coef^2)", relation, room * x[:n] @ x[:n], squares=1.0 * (np.arange(len(x)) < n)
        )
    elif kind == "mean":
        text, shares = fit.group_mean(random.choice([None, 0, 1]))
        fit.is_convex &= fit.is_linear
        fit.add(text, relation, shares @ predictions, means=shares)
    elif kind == "gap":
        (first, plus), (second, minus) = fit.group_mean(0), fit.group_mean(1)
        fit.is_convex &= fit.is_linear
        fit.add(f"{first} - {second}", relation, (plus - minus) @ predictions, means=plus - minus)
    elif kind == "intercept" and fit.intercept:
        factors = {n: 1} if random.random() < 0.5 else {n: 1, 0: fit.design[0, 0]}
        fit.add_linear(factors, relation, sum(a * x[column] for column, a in factors.items()))


def _add_clash(random, fit):
    fit.is_feasible = False
    size = np.abs(fit.witness[:2]).sum()
    predictions = fit.predictions(fit.eta(fit.witness))
    means = [fit.group_mean(group) for group in (None, 0, 1, 2)]
    values = [shares @ predictions for _, shares in means]
    step = max(fit.unit, abs(values[0])) if fit.is_linear else values[0]
    kind = random.choice(["linear", "twice", "ball", "range", "rounded", "crossed", "frozen"])
    fit.traits.append(f"clash: {kind}")
    if kind == "linear":
        fit.add_linear({0: 1, 1: 1}, ">=", size)
        fit.texts += ["v0 <= 0", "v1 <= 0"]
    elif kind == "ball":
        fit.add_linear({0: 1, 1: 1}, ">=", 2 * size)
        fit.add("v0^2 + v1^2", "<=", size**2)
    elif kind == "range" and not fit.is_linear:
        fit.add(means[1][0], "=", 1.2 if fit.loss == "logistic" else -step)
    elif kind == "rounded":
        for (text, _), value, error in zip(means, values, (1e-3 * step, 0, 0, 0), strict=True):
            fit.add(text, "=", value + error)
    elif kind == "crossed":
        fit.add(means[1][0], ">=", values[1] + 0.05 * step)
        fit.add(means[1][0], "<=", values[1] - 0.05 * step)
    elif kind == "frozen" and not fit.offsets.any():
        fit.texts.append("coef = 0")
        fit.add(f"{means[1][0]} - {means[2][0]}", ">=", 0.1 * step)
        fit.add(means[0][0], "<=", values[0] + step)
    else:
        fit.add_linear({0: 1, 1: 1}, "=", size)
        fit.add_linear({0: 2, 1: 2}, "=", 3 * size)


def draw(seed):
    random = np.random.default_rng([2204, seed])
    traits = []

    def has(trait, chance):
        found = random.random() < chance
        traits.extend([trait] * found)
        return found

    rows, count = int(random.choice([60, 300, 1000, 4000])), int(random.integers(2, 10))
    if has("n > N", 0.1):
        rows, count = 20, int(random.integers(21, 40))
    columns, plain = _columns(random, rows, count, has)
    table = pd.DataFrame(columns).add_prefix("v")
    names, signal = list(table), plain @ random.normal(0, count**-0.5, count)
    weights, levels = np.ones(rows), np.zeros(rows, dtype=int)
    if has("factor", 0.5):
        shares = 0.4 ** np.arange(8) if has("rare levels", 0.6) else np.ones(4)
        drawn = random.choice(len(shares), rows, p=shares / shares.sum())
        present, levels = np.unique(drawn, return_inverse=True)
        table["g"] = [f"L{level}" for level in present[levels]]
        names += [f"g[L{level}]" for level in present]
        columns = np.c_[columns, np.eye(len(present))[levels]]
        signal += random.normal(0, 0.5, len(present))[levels]
        if has("light level", 0.2):
            weights[levels == levels[-1]] = 10 ** random.uniform(-9, -4)
    if has("extreme weights", 0.25):
        weights *= 10 ** random.uniform(-4, 4, rows) * 10.0 ** random.integers(-9, 10)
    offsets = random.normal(0, 0.5, rows) * has("offsets", 0.25)
    intercept = not has("no intercept", 0.15)
    design = np.c_[columns, np.ones(rows)] if intercept else columns
    loss = str(random.choice(LOSSES))
    fit = HardFit(
        loss, table, names, design, weights, offsets, np.arange(rows) % 3, intercept, traits
    )
    fit.targets, level = _targets(random, fit, signal, has)
    if loss == "huber" and has("tiny threshold", 0.4):
        fit.threshold = fit.unit * 10 ** random.uniform(-8, -1)

    slope = min(fit.unit, fit.threshold) if loss == "huber" else fit.unit
    slope *= np.exp(level * {"poisson": 1, "tweedie": 0.5}.get(loss, 0))
    if has("l2", 0.7 if rows < count else 0.35):
        fit.l2 = 10 ** random.uniform(-8, -1) * slope / fit.unit
    if has("l1", 0.3):
        fit.l1 = 10 ** random.uniform(-5, -1) * slope
    fit.loss_unit = slope * fit.unit
    fit.witness = _witness(random, fit, count, level)
    for _ in range(random.choice(4, p=[0.2, 0.35, 0.3, 0.15])):
        _add_constraint(random, fit)
    if random.random() < 0.15:
        _add_clash(random, fit)
    return fit

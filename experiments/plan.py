"""What is run: the problems, the methods and their grids, from sections 5.1 and 5.3."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

EPOCHS = 30
SEEDS = 10
BATCH_SIZES = (16, 128)
CONSTRAINTS = ("linear", "norm")  # (5.1) and (5.2)
EQUALITIES = 10
STEPS = (1e-3, 1e-2, 1e-1, 1.0, 10.0)
MERIT_PARAMETERS = tuple(float(f"1e{power}") for power in range(-10, 1))


@dataclass(frozen=True)
class Setting:
    label: str  # Unique within its method
    options: Mapping[str, float] = field(default_factory=dict)  # As in docs/options.md, with _
    inner_divisor: int = 2  # S = ⌊N / (inner_divisor · b)⌋


@dataclass(frozen=True)
class Method:
    title: str
    solver: str  # The name that run_method receives in worker.cpp
    grid: tuple[Setting, ...]  # Tuning takes the best of these
    sweeps: tuple[Setting, ...] = ()  # These are run too, but never chosen
    batched: bool = True  # False if it picks its own batches, and stops at its own tolerance

    @property
    def name(self) -> str:
        return self.title.lower()

    @property
    def settings(self) -> tuple[Setting, ...]:
        return self.grid + self.sweeps


BETAS = {beta: Setting(f"β={beta:g}", {"beta": beta}) for beta in STEPS}
ALPHAS = tuple(Setting(f"α={alpha:g}", {"step_size": alpha}) for alpha in STEPS)
ALPHAS_AND_TAUS = tuple(
    Setting(f"α={alpha:g} τ={tau:g}", {"step_size": alpha, "merit_parameter": tau})
    for alpha in STEPS
    for tau in MERIT_PARAMETERS
)
STANDARD = BETAS[1]
OTHER_BETAS = tuple(setting for setting in BETAS.values() if setting is not STANDARD)
LONG_LOOP = Setting("S=N/b", STANDARD.options, inner_divisor=1)
SHORT_LOOP = Setting("S=N/4b", STANDARD.options, inner_divisor=4)

ADAPTIVE = Method("SVR-SQP-A", "svr-sqp-a", (STANDARD,), (*OTHER_BETAS, LONG_LOOP, SHORT_LOOP))
CONSTANT = Method("SVR-SQP-C", "svr-sqp-c", ALPHAS)
STOCHASTIC = Method("Sto-SQP", "sto-sqp", tuple(BETAS.values()))
SUBGRADIENT = Method("Sto-Subgrad-VR", "sto-subgrad-vr", ALPHAS_AND_TAUS)

# The methods of Tables 3 and 4 and of Figure 5. A new one goes here.
COMPARED = (
    ADAPTIVE,
    STOCHASTIC,
    SUBGRADIENT,
    Method("auto", "auto", (Setting("defaults"),), batched=False),
)
METHODS = (CONSTANT, *COMPARED)


@dataclass(frozen=True)
class Job:
    method: Method
    setting: Setting
    constraint: str
    batch_size: int | None
    seed: int

    def options(self, rows: int, epochs: float) -> dict[str, str]:
        """The solver's options, as the text that `set_option` takes."""
        options: dict[str, float] = {"epochs": float(epochs), "seed": self.seed}
        if self.batch_size is not None:
            steps = max(1, rows // (self.setting.inner_divisor * self.batch_size))
            options |= {"tol": 0, "batch_size": self.batch_size, "inner_iterations": steps}
        return {name: repr(value) for name, value in {**options, **self.setting.options}.items()}


def jobs(methods: tuple[Method, ...], seeds: int) -> Iterator[Job]:
    """Seed by seed, so that each stretch of the list costs about the same."""
    for seed in range(seeds):
        for constraint in CONSTRAINTS:
            for method in methods:
                for batch_size in BATCH_SIZES if method.batched else (None,):
                    for setting in method.settings:
                        yield Job(method, setting, constraint, batch_size, seed)


def draw_instance(constraint: str, columns: int, seed: int) -> dict[str, list[float] | list[str]]:
    """The start and the constraints that every method meets with this seed. `a` is row by row."""
    random = np.random.RandomState(seed)  # Unlike Generator's, its stream is fixed across releases
    start = random.standard_normal(columns)
    count = min(EQUALITIES, columns - 1) if constraint == "linear" else 0
    return {
        "start": (0.1 * start / np.linalg.norm(start)).tolist(),
        "a": random.standard_normal(count * columns).tolist(),
        "b": random.standard_normal(count).tolist(),
        "constraints": ["sum(coef^2) = 1"] if constraint == "norm" else [],
    }

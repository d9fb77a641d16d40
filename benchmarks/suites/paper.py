"""The paper's 20 problems, with default options but for a budget of 30 epochs."""

from collections.abc import Iterator
from statistics import median

from benchmarks import catalog, native
from benchmarks.problem import Problem
from benchmarks.settings import Settings, progress
from benchmarks.tables import Table, error, number, verdict

DATA_SETS = [name for name in catalog.FILES if name != "sector"]
KINDS = ["ten linear", "unit norm"]
GOAL = 19


def pose(name: str, kind: str, seed: int) -> Problem:
    data = catalog.real_data(name)
    if kind == "unit norm":
        return catalog.with_unit_norm(name, data)
    return catalog.with_equalities(name, data, ridge=False, seed=seed)


def solve(problem: Problem, seed: int, settings: Settings) -> native.Fits:
    with native.store(problem) as stored:
        return native.fit(stored, [seed], {"method": settings.method, "epochs": 30})


def run(settings: Settings) -> Iterator[Table]:
    seeds = range(2 if settings.quick else 10)
    columns = ["Data set", "Constraints", f"Seeds of {len(seeds)} at 1e-8", "Median epochs"]
    columns += ["Most epochs", "Largest KKT error", "Status"]
    table = Table("paper-problems", "The paper's problems in 30 epochs", columns)
    solved = 0
    for name in settings.problems(DATA_SETS):
        progress(f"{name}: svrsqp")
        for kind in KINDS:
            fits = [solve(pose(name, kind, seed), seed, settings) for seed in seeds]
            epochs = [fit.epochs for fit in fits]
            solved += all(fit.reached for fit in fits)
            table.add(
                *(name, kind, str(sum(fit.reached for fit in fits))),
                *(number(median(epochs)), number(max(epochs))),
                error(max(fit.error for fit in fits)),
                ", ".join(sorted({fit.status for fit in fits})),
            )
    if not table.rows:
        return
    yield table

    posed, all_problems = len(table.rows), len(DATA_SETS) * len(KINDS)
    outcome = verdict(solved >= GOAL) if posed == all_problems else "n/a"
    row = [f"{solved} of {posed}", f"≥ {GOAL} of {all_problems}", outcome]
    yield Table("paper", "Problems at 1e-8 on every seed", ["Solved", "Goal", "Verdict"], [row])

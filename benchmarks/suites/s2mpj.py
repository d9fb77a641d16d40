"""`svrsqp.minimize` on small nonlinear programs, against SciPy's SLSQP and trust-constr."""

import re
from collections.abc import Iterator

from benchmarks import s2mpj
from benchmarks.settings import Settings, progress
from benchmarks.tables import Cell, Table, error, verdict

GOAL = 34


def families() -> dict[str, list[str]]:
    """The Hock-Schittkowski and Boggs-Tolle problems that have constraints or bounds."""
    equalities: list[str] = []
    others: list[str] = []
    for row in s2mpj.index():
        if re.fullmatch(r"(HS|BT)\d+(LNP)?", row["problem_name"]) and row["ptype"] != "u":
            is_plain = row["mb"] == row["m_ub"] == "0"
            (equalities if is_plain else others).append(row["problem_name"])
    return {"Equalities only": equalities, "With inequalities or bounds": others}


def run(settings: Settings) -> Iterator[Table]:
    if settings.only:
        return
    solvers = [solver for solver in s2mpj.SOLVERS if settings.wants(solver)]
    title = f"HS and BT problems solved to a KKT error of {s2mpj.TOLERANCE:g}"
    summary = Table("s2mpj", title, ["Problems", "Count", *solvers, "Goal", "Verdict"])
    columns = ["Problem", "Solver", "KKT error", "Objective", "Evaluations", "Ending"]
    details = Table("s2mpj-all", "Every run", columns)
    for family, names in list(families().items())[: 1 if settings.quick else None]:
        progress(f"s2mpj, {family.lower()}")
        solved = dict.fromkeys(solvers, 0)
        for name in names:
            program = s2mpj.Program(name)
            for solver in solvers:
                found = s2mpj.attempt(program, solver, 2.0 if settings.quick else 3.0)
                solved[solver] += found.solved
                cells = (f"{found.objective:.8g}", str(found.evaluations), found.ending)
                details.add(name, solver, error(found.error), *cells)
        goal: list[Cell] = ["", ""]
        if not summary.rows and "svrsqp" in solved:
            goal = [f"≥ {GOAL}", verdict(solved["svrsqp"] >= GOAL)]
        summary.add(family, str(len(names)), *map(str, solved.values()), *goal)
    yield summary
    yield details

"""The default method with one part switched off at a time."""

from collections.abc import Iterator

from benchmarks import catalog, native
from benchmarks.settings import Settings, progress
from benchmarks.suites.peers import PROBLEMS
from benchmarks.tables import Table, duration, error, number

VARIANTS = {
    "full method": {},
    "no inner loop": {"inner_loop": False},
    "no scored sampling": {"scored_sampling": False},
    "H = I": {"curvature": False},
}
EPOCHS = 200


def run(settings: Settings) -> Iterator[Table]:
    columns = [
        "Problem",
        "Variant",
        "Epochs",
        "Time",
        "Over the full method",
        "KKT error",
        "Status",
    ]
    table = Table("ablation", f"Ablation, with a budget of {EPOCHS} epochs", columns)
    for name in settings.problems(PROBLEMS):
        progress(f"{name}: svrsqp")
        problem = catalog.standard_problem(name, settings)
        seeds = range(min(settings.repeats(), 3 if problem.large else 5))
        options = {"method": "auto", "epochs": EPOCHS}
        with native.store(problem) as stored:
            results = {
                variant: native.fit(stored, seeds, options, ablation=switches)
                for variant, switches in VARIANTS.items()
            }
        full = results["full method"]
        for variant, fits in results.items():
            ratio = fits.seconds / full.seconds if fits.reached and full.reached else None
            cells = (number(fits.epochs), duration(fits.seconds), number(ratio), error(fits.error))
            table.add(name, variant, *cells, fits.status)
    yield table

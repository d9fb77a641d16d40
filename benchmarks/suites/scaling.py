"""The dense solve's time and memory, and their growth with the number of rows."""

from collections.abc import Iterator

from benchmarks import catalog, native
from benchmarks.settings import Settings
from benchmarks.tables import GOAL_COLUMNS, Table, at_most, duration, error, megabytes, number


def run(settings: Settings) -> Iterator[Table]:
    if not settings.problems(["dense"]):
        return
    columns = ["Problem", "Status", "KKT error", "Epochs", "Time, with Dataset", "Plain read"]
    sizes = Table("scaling-sizes", "The dense solve", [*columns, "Peak memory", "Data"])
    measured = []
    for rows in (settings.synthetic_rows // 10, settings.synthetic_rows):
        problem = catalog.with_equalities("dense", catalog.dense_data(rows))
        with native.store(problem) as stored:
            seeds = range(settings.repeats(large=True))
            fits = native.fit(stored, seeds, {"method": settings.method}, plain_reads=True)
        read = native.plain_read_seconds(fits.runs)
        data = problem.features.nbytes + problem.labels.nbytes
        sizes.add(
            *(problem.title, fits.status, error(fits.error), number(fits.epochs)),
            *(duration(fits.seconds_with_dataset), duration(read)),
            *(megabytes(fits.peak_bytes), megabytes(data)),
        )
        measured.append(fits)
    yield sizes

    small, large = measured
    seconds = large.seconds_with_dataset
    table = Table("scaling", "Scaling", ["Measure", *GOAL_COLUMNS])
    for measure, ratio, goal in (
        ("Solve over a plain read, set-up included", seconds / read, 15),
        ("Peak memory over the data", large.peak_bytes / data, 1.25),
        ("Growth of time at ten times the rows", seconds / small.seconds_with_dataset, 11),
        ("Growth of memory at ten times the rows", large.peak_bytes / small.peak_bytes, 11),
    ):
        table.add(measure, *at_most(ratio if small.reached and large.reached else None, goal))
    yield table

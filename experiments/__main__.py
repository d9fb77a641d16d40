"""Run section 5 of the SVR-SQP paper, and write its tables, figures and raw results.

A run that was interrupted resumes when the command is given again.
"""

import argparse
import os
import sys
from pathlib import Path

from . import plan
from .data import LIBSVM_SITE, PAPER_DATA, Collection, DataSet, prepare
from .export import write_raw_results
from .journal import Journal, exclusive
from .results import Results
from .runner import Experiment, run_data_set
from .support import ROOT, ExperimentError, replacing, say
from .tables import format_tables, outcomes_table
from .worker import available_cores, build_digest

PAPER_CURVES = ("australian", "splice")


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number, at least 1")
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="experiments/run", description=__doc__)
    add = parser.add_argument
    names = [method.name for method in plan.METHODS]
    sets = ", ".join(PAPER_DATA)
    add("data", nargs="*", metavar="DATA", help=f"LIBSVM files, or some of {sets} (all of these)")
    add("--output", type=Path, default=ROOT / "build/paper", metavar="DIR", help="(build/paper)")
    add("--seeds", type=count, default=plan.SEEDS, metavar="N", help="runs a setting (%(default)s)")
    add("--epochs", type=count, default=plan.EPOCHS, metavar="N", help="the budget (%(default)s)")
    add("--jobs", type=count, default=available_cores(), metavar="N", help="runs at once (cores)")
    add(
        "--redo",
        action="append",
        default=[],
        choices=[*names, "all"],
        metavar="METHOD",
        help=f"discard the saved runs of one of {', '.join(names)}, or of all; repeatable",
    )
    add("--no-figures", action="store_true", help="write only the tables and the raw results")
    add("--base-url", default=LIBSVM_SITE, metavar="URL", help="for downloads (%(default)s)")
    return parser.parse_intermixed_args()


def find_data(arguments: argparse.Namespace) -> list[DataSet]:
    """All of it comes before any run, so that a missing file is reported at once."""
    local = Path(folder) if (folder := os.environ.get("SVRSQP_DATA")) else None
    if local and not local.is_dir():
        raise ExperimentError(f"SVRSQP_DATA is {local}, which is not a folder")
    collection = Collection(local, arguments.output / "downloads", arguments.base_url)
    found: dict[str, DataSet] = {}
    for choice in arguments.data or PAPER_DATA:
        data = prepare(choice, collection, arguments.output / "data")
        if found.setdefault(data.name, data) != data:
            raise ExperimentError(f"{choice}: another data set is called {data.name} too")
    return list(found.values())


def run(arguments: argparse.Namespace) -> Results:
    experiment = Experiment(plan.METHODS, arguments.seeds, arguments.epochs, arguments.jobs)
    redo = [method.name for method in plan.METHODS if {method.name, "all"} & {*arguments.redo}]
    data_sets = find_data(arguments)
    # Every journal forgets first, so that resuming without --redo mixes in no old runs.
    journals = [Journal(arguments.output / f"journal/{d.name}.jsonl", redo) for d in data_sets]
    runs = []
    for k, data in enumerate(data_sets, start=1):
        title = f"[{k}/{len(data_sets)}] {data.name}"
        runs += run_data_set(experiment, data, journals.pop(0), title)
    return Results(runs)


def report(results: Results, arguments: argparse.Namespace) -> None:
    build = build_digest()
    if older := sorted({run.job.method.name for run in results.runs if run.build != build}):
        say(f"another build made runs of {', '.join(older)}; --redo any that you have changed")
    write_raw_results(results, arguments.output)
    with replacing(arguments.output / "tables.md") as partial:
        partial.write_text(format_tables(results, arguments.seeds, arguments.epochs), "utf-8")
    if not arguments.no_figures:
        from .figures import write_figures  # Importing matplotlib takes a second

        say("drawing the figures")
        curves = results.data_sets if arguments.data else PAPER_CURVES
        write_figures(results, curves, arguments.output)
    print(outcomes_table(results))
    print(f"The results are in {arguments.output}; start with tables.md.")


def main() -> int:
    arguments = parse_arguments()
    try:
        with exclusive(arguments.output):
            report(run(arguments), arguments)
    except (ExperimentError, OSError) as error:
        say(f"error: {error}")
        return 2
    except KeyboardInterrupt:
        say(f"interrupted; run it again{', without --redo,' if arguments.redo else ''} to resume")
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())

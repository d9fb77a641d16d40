"""The whole command, in a quick form: one small file and two seeds."""

import csv
import gzip
import os
import signal
import subprocess
import sys
import time

import pytest
from matplotlib.image import imread

from experiments import plan
from experiments.journal import exclusive
from experiments.support import ROOT

from .samples import libsvm_text

RUNS = len(list(plan.jobs(plan.METHODS, seeds=2)))


@pytest.fixture
def start(site, tmp_path):
    def start(*arguments):
        command = [sys.executable, "-m", "experiments", "--base-url", site.url, "--seeds", "2"]
        return subprocess.Popen(
            [*command, "--output", "out", *arguments],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(ROOT)},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # As on a terminal
        )

    return start


def finish(process, status=0):
    output = process.communicate(timeout=300)[0]
    assert process.returncode == status, output
    assert "Traceback" not in output and "Warning" not in output
    return output


def read_runs(tmp_path):
    with (tmp_path / "out/runs.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_a_data_set_goes_from_download_to_tables_and_figures(site, start, tmp_path):
    site.files["heart"] = libsvm_text(270, 13)
    output = finish(start("heart"))

    runs = read_runs(tmp_path)
    assert len(runs) == RUNS
    assert {run["status"] for run in runs if run["method"] == "auto"} == {"converged"}
    outcomes = [run["outcome"] for run in runs if run["method"] == "svr-sqp-c"]
    assert "diverged" in outcomes
    assert f"| SVR-SQP-C | {outcomes.count('finished')} | {outcomes.count('diverged')} |" in output

    tables = (tmp_path / "out/tables.md").read_text("utf-8")
    assert "## Table 4" in tables
    assert "| 2.2e1 † |" in tables  # These rows are not the real ones, and the comparison shows it
    for name in ("1-heart", "2", "3-heart", "4-heart", "5-heart"):
        assert imread(tmp_path / f"out/figure{name}.png").std() > 0

    redone = finish(start("heart", "--redo", "auto", "--no-figures"))
    assert "heart: 4 runs in" in redone
    assert (tmp_path / "out/tables.md").read_text("utf-8") == tables
    assert site.requests == ["heart"]


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_stopped_experiment_resumes(start, tmp_path, stop, status):
    # Fewer features than the paper has equalities, and enough rows to be caught at work.
    (tmp_path / "mine.gz").write_bytes(gzip.compress(libsvm_text(2000, 6)))
    journal = tmp_path / "out/journal/mine.gz.jsonl"
    process = start("mine.gz")
    while process.poll() is None and not (journal.exists() and b"\n" in journal.read_bytes()):
        time.sleep(0.005)
    os.killpg(process.pid, stop)
    finish(process, status)
    saved = journal.read_bytes().count(b"\n")
    assert saved > 0

    assert f"and {saved} from the journal" in finish(start("mine.gz", "--no-figures"))
    runs = read_runs(tmp_path)
    assert len(runs) == RUNS
    assert "failed" not in {run["outcome"] for run in runs}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "mine: this is not a file, nor one of a9a"),
        ("1 1:1 2:1\n-1 1:x\n", "mine:2"),
        ("1 1:1 2:1\n2 1:2\n3 2:1\n", "label"),
        ("1 1:1\n-1 1:2\n", "need at least 2"),
    ],
)
def test_a_bad_file_gets_one_error(start, tmp_path, content, message):
    if content:
        (tmp_path / "mine").write_text(content)
    (line,) = finish(start("mine"), status=2).splitlines()
    assert message in line


def test_two_experiments_cannot_share_a_folder(start, tmp_path):
    with exclusive(tmp_path / "out"):
        assert "another experiment is writing here" in finish(start("heart"), status=2)

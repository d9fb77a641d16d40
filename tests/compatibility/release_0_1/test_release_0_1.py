"""Scripts written against release 0.1. The files beside them are that release's own output."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

import svrsqp

HERE = Path(__file__).parent
COMMAND = Path(svrsqp.__file__).parents[2] / "svrsqp"
RELEASED = json.loads((HERE / "fit.json").read_text(encoding="utf-8"))
PREDICTIONS = pd.read_csv(HERE / "predictions.csv")["prediction"]

RULES = ["increasing(power[*])", 'mean(prediction where region == "north") <= 2.5']
ROLES = ["--target=claims", "--ignore=id", "--categorical=power", "--drop-first"]
ROLES += ["--exposure=years", "--weights=weight", "--offset=shift"]
MODEL = ["--loss=poisson", "--l2=0.01", *(f"--constraint={rule}" for rule in RULES)]
FORMAT = [
    "--format=csv",
    "--separator=,",
    "--decimal=.",
    "--encoding=utf-8",
    "--skip-lines=0",
    "--header",
]
PUBLISHED = {
    "method": "svr-sqp-a",
    "epochs": 300,
    "time_limit": 100,
    "tol": 1e-7,
    "seed": 1,
    "threads": 1,
    "batch_size": 4,
    "inner_iterations": 5,
    "step_size": 0.1,
    "beta": 1,
    "merit_parameter": 0.1,
    "lipschitz": 2,
    "constraint_lipschitz": 0,
    "sigma": 0.5,
    "merit_reduction": 1e-6,
    "step_limit": 1e6,
    "ratio_parameter": 0.1,
    "ratio_reduction": 0.01,
    "theta": 1e4,
}


@pytest.fixture(autouse=True)
def _among_copies_of_the_files(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(HERE, tmp_path / "files"))


def run(*arguments, status=0):
    done = subprocess.run([COMMAND, *arguments], capture_output=True, encoding="utf-8")
    assert done.returncode == status, done.stderr
    return done.stdout


def assert_holds(found, released):
    """Later releases may add keys, reword text and take another path to the answer."""
    if isinstance(released, dict):
        for key in released.keys() - {"message", "warnings", "epochs", "seconds"}:
            assert_holds(found[key], released[key])
        assert found.keys() >= released.keys()
    elif isinstance(released, list):
        for pair in zip(found, released, strict=True):
            assert_holds(*pair)
    else:
        assert found == pytest.approx(released, abs=1e-6)


@pytest.mark.parametrize(
    "source",
    [
        ["policies.csv", *ROLES, *FORMAT, "--missing=drop"],
        ["policies.csv", *ROLES, "--start=model.json"],
        ["policies.csv", *ROLES, "--checkpoint=checkpoint.json", "--resume"],
        ["policies.svr"],
        ["policies.svr", "--memory=1K"],
    ],
)
def test_fit_gives_the_released_json(source):
    found = json.loads(
        run("fit", *source, *MODEL, "--json", "--standard-errors", "--covariance=model")
    )
    assert_holds(found, RELEASED)
    assert found["seconds"].keys() >= {"read", "solve"}


@pytest.mark.parametrize("data", ["policies.csv", "policies.svr"])
def test_predict_opens_the_released_model(data):
    run("predict", "model.json", data, "--output=new.csv", "--quiet")
    assert_allclose(pd.read_csv("new.csv")["prediction"], PREDICTIONS, rtol=1e-12)


def test_convert_fit_and_predict_write_their_files():
    Path("rules.txt").write_text("\n".join(RULES))
    run("convert", "policies.csv", "new.svr", *ROLES, *FORMAT, "--quiet")
    outputs = ["--model=new.json", "--trace=trace.csv", "--report=report.html"]
    run("fit", "new.svr", *MODEL[:2], "--constraints=rules.txt", *outputs)
    run("predict", "new.json", "policies.csv", *FORMAT, "--output=new.csv")
    assert_allclose(pd.read_csv("new.csv")["prediction"], PREDICTIONS, rtol=1e-6)
    columns = "epochs,seconds,objective,feasibility,stationarity,step_size,merit_parameter"
    assert Path("trace.csv").read_text().startswith(columns)
    assert "<html" in Path("report.html").read_text(encoding="utf-8")


def test_the_flags_of_libsvm_files_and_published_methods():
    Path("rows").write_text("1 1:1\n3 2:1\n" * 10)
    Path("sum.csv").write_text("1,1,2\n")
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in PUBLISHED.items()]
    model = ["--features=2", "--loss=squared", "--no-intercept", "--equalities=sum.csv"]
    found = json.loads(run("fit", "rows", *model, *flags, "--json"))
    assert found["coefficients"] == pytest.approx({"x1": 0, "x2": 2}, abs=1e-5)


@pytest.mark.parametrize(
    ("flags", "intercept"),
    [
        (["--positive=1"], np.log(3)),
        (["--loss=huber", "--huber-threshold=0.3"], 1.1),
        (["--loss=tweedie", "--tweedie-power=1.2"], np.log(2)),
        (["--loss=gamma"], np.log(2)),
    ],
)
def test_the_flags_of_the_losses(flags, intercept):
    Path("rows.csv").write_text("1,1\n2,1\n3,1\n4,5\n")
    table = ["rows.csv", "--no-header", "--columns=a,y", "--target=y"]
    found = json.loads(run("fit", *table, *flags, "--l1=100", "--json"))
    assert found["intercept"] == pytest.approx(intercept, abs=1e-6)


def test_the_exit_statuses():
    assert "svrsqp" in run("--help")
    assert svrsqp.__version__ in run("--version")
    for flag, name in (
        ("--epochs=1", "budget_exhausted"),
        ("--constraint=1 <= age <= 0", "infeasible"),
    ):
        assert (
            json.loads(run("fit", "policies.svr", *MODEL, flag, "--json", status=1))["status"]
            == name
        )
    assert run("fit", "absent.csv", status=2) == ""


@pytest.mark.filterwarnings("ignore:the standard errors")
def test_the_regressor():
    table = pd.read_csv("policies.csv")
    X, y = table.drop(columns="claims"), table["claims"]
    model = svrsqp.ConstrainedRegressor(
        loss="poisson",
        tweedie_power=1.5,
        huber_threshold=1.345,
        constraints=RULES,
        l2=0.01,
        l1=0,
        fit_intercept=True,
        categorical=["power"],
        ignore=["id"],
        drop_first=True,
        standard_errors=True,
        covariance="model",
        warm_start=False,
        verbose=False,
    )
    model.fit(X, y, sample_weight="weight", offset="shift", exposure="years", columns=None)
    assert_allclose(model.coef_, list(RELEASED["coefficients"].values()), atol=1e-6)
    assert model.intercept_ == pytest.approx(RELEASED["intercept"], abs=1e-6)
    assert model.result_.success
    assert "power[10]" in model.summary()
    model.save("new.json")
    for path in ("new.json", "model.json"):
        assert_allclose(svrsqp.ConstrainedRegressor.load(path).predict(X), PREDICTIONS, rtol=1e-6)
    assert svrsqp.plot_coefficients(model, top=3, ax=Figure().add_subplot()).has_data()
    assert svrsqp.plot_convergence(model, against="epochs", ax=Figure().add_subplot()).has_data()


def test_the_classifier():
    X, y = np.repeat(np.eye(2), 8, axis=0), np.array(list("aaaaaabb" + "aabbbbbb"))
    model = svrsqp.ConstrainedLogisticRegression(
        equalities=([[1, 1]], 0), fit_intercept=False, **PUBLISHED
    )
    model.fit(X, y)
    assert list(model.classes_) == list(model.predict(np.eye(2))) == ["a", "b"]
    assert_allclose(model.decision_function(np.eye(2)), [-np.log(3), np.log(3)], atol=1e-5)
    assert_allclose(model.predict_proba(X[:1]), [[0.75, 0.25]], atol=1e-5)
    assert_allclose(model.predict_log_proba(X[:1]), np.log([[0.75, 0.25]]), atol=1e-5)
    assert model.score(X, y, sample_weight=None, offset=None, exposure=None) == 0.75


def test_minimize():
    def f(x, indices, points):
        misses = x - points[indices]
        return np.mean(np.sum(misses**2, axis=1)) / 2, misses.mean(axis=0)

    seen = []
    result = svrsqp.minimize(
        f,
        np.zeros(3),
        args=(np.array([[2.0, 4, -1], [4, 2, -3]]),),
        jac=True,
        n_terms=2,
        constraints=[
            LinearConstraint([1, -1, 0], 0, 0),
            NonlinearConstraint(lambda x: x @ x, -np.inf, 2, jac=lambda x: 2 * x),
            {"type": "ineq", "fun": lambda x: 5 - x[0]},
        ],
        bounds=Bounds(0, 10),
        l1=0.5,
        method="auto",
        tol=1e-8,
        callback=lambda intermediate_result: seen.append(intermediate_result.x),
        options={"maxiter": 100, "disp": False},
        seed=1,
    )
    assert result.status == svrsqp.Status.converged == 0
    assert_allclose(seen[-1], [1, 1, 0], atol=1e-6)
    assert_allclose(result.multipliers, [0, 0.75, 0], atol=1e-6)
    assert result.keys() >= {
        "x",
        "fun",
        "success",
        "message",
        "warnings",
        "feasibility",
        "stationarity",
        "method",
        "nit",
        "epochs",
        "seconds",
        "history",
        "constraint_values",
        "active",
        "bound_multipliers",
        "jac",
        "maxcv",
        "nfev",
        "njev",
    }
    names = "converged budget_exhausted infeasible unbounded stalled evaluation_error interrupted"
    assert [svrsqp.Status(number).name for number in range(7)] == names.split()

import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from sklearn import linear_model
from sklearn.datasets import load_svmlight_file
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import accuracy_score, r2_score
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

from svrsqp import ConstrainedLogisticRegression, ConstrainedRegressor, Status, _core

BOTH = pytest.mark.parametrize("kind", [ConstrainedLogisticRegression, ConstrainedRegressor])


@BOTH
@pytest.mark.filterwarnings("ignore")
def test_scikit_learns_checks(kind):
    check_estimator(kind())


@BOTH
def test_every_solver_option_is_a_parameter(kind):
    assert _core.describe_options().keys() <= kind().get_params().keys()


@BOTH
def test_grid_search_over_a_pipeline_in_two_processes(kind, binary):
    pipeline = make_pipeline(StandardScaler(), kind(constraints="sum(coef) = 0"))
    grid = {f"{kind.__name__.lower()}__l2": [100.0, 1e-3]}
    search = GridSearchCV(pipeline, grid, cv=2, n_jobs=2, error_score="raise").fit(*binary)
    best = search.best_estimator_[-1]
    assert best.l2 == 1e-3 and abs(best.coef_.sum()) < 1e-12 < abs(best.coef_).min()


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (ConstrainedLogisticRegression(), linear_model.LogisticRegression(C=np.inf, tol=1e-10)),
        (ConstrainedRegressor(), linear_model.LinearRegression()),
        (ConstrainedRegressor(l1=0.03), linear_model.Lasso(alpha=0.03, tol=1e-10)),
        (
            ConstrainedRegressor(loss="tweedie", tweedie_power=1.2, l2=0.1),
            linear_model.TweedieRegressor(power=1.2, alpha=0.1, tol=1e-10),
        ),
    ],
)
def test_weighted_fits_agree_with_scikit_learn(ours, theirs, binary):
    X, y = binary
    weights = np.arange(len(y)) % 4
    ours.fit(X, y, weights)
    theirs.fit(X, y, weights)
    assert_allclose(ours.coef_, theirs.coef_, atol=1e-5, strict=True)
    assert_allclose(ours.intercept_, theirs.intercept_, atol=1e-5, strict=True)
    assert_allclose(ours.predict(X), theirs.predict(X), atol=1e-5)


def test_multipliers_balance_the_gradient(binary):
    X, y = binary
    model = ConstrainedLogisticRegression(
        constraints=["sum(coef) = 1", "x2 >= 0"], equalities=([1, 0, -1, 0, 0], [0.5])
    ).fit(X, y)
    rows = np.array([[1, 1, 1, 1, 1], [0, 1, 0, 0, 0], [1, 0, -1, 0, 0]])
    gradient = (model.predict_proba(X)[:, 1] - y) @ X / len(y)
    assert_allclose(rows @ model.coef_[0], [1, 0, 0.5], atol=1e-12)
    assert_allclose(gradient + model.multipliers_ @ rows, 0, atol=1e-8)
    assert model.result_.constraints[1]["row"] == "x2 >= 0" and "x2 >= 0" in model.summary()


@pytest.mark.parametrize("covariance", ["model", "sandwich"])
def test_standard_errors_are_those_of_the_reduced_model(covariance, binary):
    X, y = binary
    model = ConstrainedLogisticRegression(
        constraints="x5 = 2", standard_errors=True, covariance=covariance
    ).fit(X, y)
    p, free = model.predict_proba(X)[:, 1], np.column_stack([X[:, :4], np.ones(len(y))])
    variance = np.linalg.inv(free.T * (p * (1 - p)) @ free)
    if covariance == "sandwich":
        variance = variance @ (free.T * (y - p) ** 2 @ free) @ variance
    expected = np.sqrt(variance.diagonal())
    assert_allclose(model.standard_errors_, [[*expected[:4], 0]], rtol=1e-2)
    assert_allclose(model.intercept_standard_error_, expected[4:], rtol=1e-2)
    assert not hasattr(model.set_params(standard_errors=False).fit(X, y), "standard_errors_")


def test_reference_answer_on_sparse_rows(shared_data):
    model = ConstrainedLogisticRegression(constraints="sum(coef^2) = 1", fit_intercept=False)
    model.fit(*load_svmlight_file(shared_data("a9a")))
    assert model.objective_ == pytest.approx(0.41995754, abs=1e-7)


def test_repeated_and_unsorted_entries_are_summed_in_a_copy(binary):
    X, y = binary
    halves = np.repeat(X[:, ::-1] / 2, 2, axis=1).ravel()
    indices = np.tile(np.repeat(np.arange(5)[::-1], 2), len(X))
    messy = sparse.csr_array((halves, indices, np.arange(len(X) + 1) * 10))
    model = ConstrainedRegressor()
    assert_allclose(model.fit(messy, y).coef_, model.fit(X, y).coef_, atol=1e-8)
    assert messy.nnz == halves.size


@pytest.mark.parametrize("layout", [np.asarray, sparse.csr_array])
def test_rows_are_not_copied(layout):
    values = np.random.default_rng(0).standard_normal((5000, 100))
    values.flags.writeable = False
    X, model = layout(values), ConstrainedRegressor()
    tracemalloc.start()
    model.fit(X, values[:, 0], 1 + np.arange(5000) % 3).predict(X)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < values.nbytes / 4


def test_one_thread_starts_no_other():
    tasks = Path("/proc/self/task")
    if not tasks.is_dir():
        pytest.skip("the system does not list threads")
    X = sparse.csr_array(np.random.default_rng(0).random((20000, 20)) < 0.5, dtype=np.float64)

    def threads_started():  # Workers belong to their caller, so a new caller has none
        before = set(tasks.iterdir())
        ConstrainedRegressor(threads=1).fit(X, np.arange(20000) % 3).predict(X)
        return set(tasks.iterdir()) - before

    with ThreadPoolExecutor(1) as pool:
        assert not pool.submit(threads_started).result()


def test_empty_choices_and_one_number_for_b(binary):
    X, y = binary
    model = ConstrainedRegressor(categorical=[], ignore=(), equalities=(np.eye(5)[:2], 1))
    assert_allclose(model.fit(sparse.csr_array(X), y).coef_[:2], 1)


@BOTH
def test_score_takes_what_fit_takes(kind, binary):
    X, y = binary
    frame = pd.DataFrame({"a": X[:, 0], "shift": X[:, 4], "w": np.arange(len(y)) % 3})
    named = kind().fit(frame, y, "w", offset="shift")
    given = {"sample_weight": frame["w"], "offset": X[:, 4]}
    plain = kind().fit(X[:, :1], y, **given)
    metric = accuracy_score if kind is ConstrainedLogisticRegression else r2_score
    expected = pytest.approx(metric(y, named.predict(frame), sample_weight=frame["w"]))
    assert named.score(frame, y, "w") == expected and plain.score(X[:, :1], y, **given) == expected


def test_offsets_and_exposures(binary):
    X, y = binary
    exposure = np.linspace(0.5, 2, len(y))
    model = ConstrainedRegressor(loss="poisson").fit(X, y, exposure=exposure, offset=X[:, 0])
    rates = linear_model.PoissonRegressor(alpha=0, tol=1e-10).fit(X, y / exposure, exposure)
    assert_allclose(model.coef_ + [1, 0, 0, 0, 0], rates.coef_, atol=1e-6)
    assert_allclose(model.predict(X, exposure=2, offset=X[:, 0]), 2 * rates.predict(X), rtol=1e-5)


@pytest.mark.parametrize("wrap", [lambda v: {"group": v}, lambda v: pd.Series(v, name="group")])
def test_extra_columns_for_where(wrap, binary):
    X, y = binary
    group = np.where(X[:, 0] > 0, "a", "b")
    text = 'mean(prediction where group == "a" and label == 1) = 0.6'
    model = ConstrainedLogisticRegression(constraints=text).fit(X, y, columns=wrap(group))
    assert model.predict_proba(X)[(group == "a") & (y == 1), 1].mean() == pytest.approx(0.6)


@BOTH
def test_warm_start_and_pickle(kind, binary):
    model = kind(warm_start=True, constraints="sum(coef^2) = 0.1").fit(*binary)
    copy = pickle.loads(pickle.dumps(model))
    assert copy.summary() == model.summary() and copy.result_.nit == model.n_iter_
    assert copy.multipliers_.tolist() == model.multipliers_.tolist() != []
    assert copy.predict(binary[0]).tolist() == model.predict(binary[0]).tolist()
    assert copy.fit(*binary).n_iter_ == copy.result_.nit == 0 < model.n_iter_


def test_changed_coefficients_count(binary):
    model = ConstrainedRegressor().fit(*binary)
    model.coef_, model.intercept_ = np.eye(5)[1], 2
    assert_allclose(model.predict(binary[0]), binary[0][:, 1] + 2)


@pytest.mark.parametrize(
    ("parameters", "status"),
    [
        ({"epochs": 2}, Status.budget_exhausted),
        ({"constraints": ["x1 + x2 = 1", "x1 + x2 = 2"]}, Status.infeasible),
    ],
)
def test_not_converging_warns(parameters, status, binary):
    with pytest.warns(ConvergenceWarning, match=status.name):
        model = ConstrainedLogisticRegression(**parameters).fit(*binary)
    assert model.result_.status is status


def test_separation_suggests_the_python_parameter(binary):
    with pytest.warns(UserWarning, match="`l2`"):
        ConstrainedLogisticRegression().fit(binary[0], binary[0][:, 0] > 0)


@pytest.mark.parametrize(
    ("parameters", "arguments", "message"),
    [
        ({"constraints": "x9 = 0"}, {}, "x9"),
        ({"constraints": {"type": "eq"}}, {}, "it must hold text"),
        ({"l2": "big"}, {}, "l2 is 'big'"),
        ({"l2": -1}, {}, "l2 is -1"),
        ({"batch_size": 1.5}, {}, "batch_size is '1.5'"),
        ({"loss": "cubic"}, {}, "cubic"),
        ({"loss": "gamma"}, {}, r"row \d+"),
        ({"equalities": (np.ones((1, 3)), [0])}, {}, "must be 1 x 4"),
        ({"categorical": [4]}, {}, "positions below 4"),
        ({}, {"exposure": np.zeros(400)}, r"exposure\[0\] is 0"),
        ({}, {"exposure": np.full(400, np.inf)}, r"exposure\[0\] is inf"),
        ({}, {"offset": np.full(400, np.nan)}, r"^offset\[0\] is nan"),
        ({}, {"sample_weight": -np.ones(400)}, r"^sample_weight\[0\] is -1"),
        ({}, {"columns": ["group"]}, "columns is of type list"),
        ({}, {"offset": "shift"}, "X has no column"),
        ({}, {"sample_weight": [1, 2]}, r"sample_weight has shape \(2,\)"),
        ({}, {"columns": {"group": [1]}}, r"column 'group' has shape \(1,\)"),
    ],
)
def test_a_bad_fit_is_named_and_keeps_the_last(parameters, arguments, message, binary):
    X, y = binary
    model = ConstrainedRegressor().fit(X, y)
    before = model.predict(X)
    with pytest.raises((ValueError, TypeError), match=message):
        model.set_params(**parameters).fit(X[:, :4], y, **arguments)
    assert model.predict(X).tolist() == before.tolist() and model.result_.success

import json
from io import StringIO

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from sklearn.datasets import dump_svmlight_file

from svrsqp import (
    ConstrainedLogisticRegression,
    ConstrainedRegressor,
    plot_coefficients,
    plot_convergence,
)

FEATURES = ["age", "region", "power"]


def test_a_fair_classifier_of_adults(shared_data):
    table = pd.read_csv(shared_data("adult.csv"))
    X, y = table.drop(columns="income"), table["income"]
    parity = 'mean(prediction where sex == "Female") = mean(prediction where sex == "Male")'
    model = ConstrainedLogisticRegression(l2=1e-4, constraints=[parity]).fit(X, y)
    assert model.objective_ == pytest.approx(0.36019781, abs=1e-7)
    assert model.multipliers_ == pytest.approx([-0.371787], abs=1e-5)
    assert model.score(X, y) == pytest.approx(0.8354, abs=1e-4)
    assert np.ptp(pd.Series(model.predict_proba(X)[:, 1]).groupby(X["sex"]).mean()) < 1e-8


def test_a_frame_fits_and_predicts_as_its_file_does(policies, command, tmp_path):
    data, theirs, ours = tmp_path / "a.csv", tmp_path / "theirs.json", tmp_path / "ours.json"
    policies.to_csv(data, index=False)
    flags = "--target claims --loss poisson --exposure years --ignore claimed --categorical power"
    flags += " --drop-first --constraint increasing(power[*]) --json"
    expected = json.loads(command("fit", data, *flags.split(), "--model", theirs))
    model = ConstrainedRegressor(
        loss="poisson", ignore=["claimed"], drop_first=True, constraints="increasing(power[*])"
    ).fit(policies.drop(columns="claims"), policies["claims"], exposure="years")
    assert list(model.coef_names_) == list(expected["coefficients"])
    assert_allclose(model.coef_, list(expected["coefficients"].values()), atol=1e-7)

    model.save(ours)
    predicted = pd.read_csv(StringIO(command("predict", ours, data)))["prediction"]
    assert_allclose(model.predict(policies[policies.columns[::-1]]), predicted)
    assert_allclose(model.predict(policies[FEATURES], exposure=1) * policies["years"], predicted)
    loaded = ConstrainedRegressor.load(theirs)
    assert_allclose(loaded.predict(pd.read_csv(data)), predicted, rtol=1e-6)
    assert loaded.loss == "poisson" and "region[süd-west]" in loaded.summary()


def test_a_model_of_a_file_scores_a_frame_of_bools(policies, command, tmp_path):
    table = pd.DataFrame({"old": policies["age"] > 50, "claimed": policies["claims"] > 1})
    table.to_csv(tmp_path / "a.csv", index=False)
    command("fit", tmp_path / "a.csv", "--target", "claimed", "--model", tmp_path / "model.json")
    loaded = ConstrainedLogisticRegression.load(tmp_path / "model.json")
    fitted = ConstrainedLogisticRegression().fit(table[["old"]], table["claimed"])
    assert_allclose(loaded.predict_proba(table), fitted.predict_proba(table), atol=1e-6)
    assert loaded.score(table, table["claimed"]) == fitted.score(table, table["claimed"])


def test_a_matrix_model_goes_through_the_file(binary, command, tmp_path):
    X, y = binary
    data, path = tmp_path / "rows.libsvm", tmp_path / "model.json"
    dump_svmlight_file(X, y, str(data), zero_based=False)
    model = ConstrainedLogisticRegression().fit(X, y)
    model.save(path)
    predicted = pd.read_csv(StringIO(command("predict", path, data)))["prediction"]
    assert_allclose(model.predict_proba(X)[:, 1], predicted)
    command("fit", data, "--positive", 0, "--model", path)
    loaded = ConstrainedLogisticRegression.load(path)
    assert loaded.classes_.tolist() == [1, 0]
    assert loaded.predict(X).tolist() == model.predict(X).tolist()
    with pytest.raises(ValueError, match="load it as ConstrainedLogisticRegression"):
        ConstrainedRegressor.load(path)
    with pytest.raises(FileNotFoundError):
        model.save(tmp_path / "absent" / "model.json")


@pytest.mark.parametrize(
    "labels",
    [("no", "yes"), ("10", "9"), (" a", " b"), ("1.0", "2.0"), (False, True)],
)
def test_the_last_class_is_the_positive_one(labels, policies):
    y = np.array(labels)[(policies["claims"] > 0).to_numpy(int)]
    model = ConstrainedLogisticRegression().fit(policies[FEATURES], y)
    assert model.classes_.tolist() == list(labels)
    share = model.predict_proba(policies)[:, 1].mean()
    assert share == pytest.approx(np.mean(y == labels[1]))


@pytest.mark.parametrize(
    "convert",
    [
        lambda X: X.convert_dtypes(),
        lambda X: X.astype(object),
        lambda X: X.set_axis(range(3), axis=1),
        lambda X: X.to_numpy(),
        lambda X: X.to_numpy().tolist(),
    ],
)
def test_other_forms_of_a_table(convert, policies):
    X, y = policies[FEATURES].copy(), policies["claims"]
    X.loc[::7, "region"] = None
    expected = ConstrainedRegressor().fit(X, y)
    assert "region[NA]" in expected.coef_names_
    model = ConstrainedRegressor(categorical=[2]).fit(convert(X), y)
    assert_allclose(model.predict(convert(X)), expected.predict(X), atol=1e-6)


def test_unseen_levels_warn_and_missing_numbers_do_not_pass(policies):
    model = ConstrainedRegressor().fit(policies[FEATURES], policies["claims"])
    with pytest.warns(UserWarning, match="600 rows have a level unseen in training"):
        model.predict(policies.assign(region="east"))
    with pytest.raises(ValueError, match="NaN.*row 1"):
        model.predict(policies.assign(age=np.nan))
    with pytest.raises(ValueError, match="no column 'age'"):
        model.predict(policies.drop(columns="age"))


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([1.0] * 599 + [np.nan], "row 600: column 'extra': the value is missing"),
        ([1] * 599 + ["ten"], "holds numbers, but also 'ten'"),
        ([f"id{k}" for k in range(600)], "looks like an id; leave it out with `ignore`"),
        (pd.date_range("2020", periods=600), "holds times"),
    ],
)
def test_a_bad_column_is_named_and_can_be_ignored(values, message, policies):
    X, y = policies[FEATURES].assign(extra=values), policies["claims"]
    with pytest.raises((ValueError, TypeError), match=message):
        ConstrainedRegressor().fit(X, y)
    assert len(ConstrainedRegressor(ignore="extra").fit(X, y).coef_) == 7


def test_plots_show_the_fit(policies):
    X = policies[FEATURES].rename(columns={"region": "$\\x$"})
    model = ConstrainedRegressor(l2=1e-3, standard_errors=True).fit(X, policies["claims"])
    figure = Figure()
    left, right = figure.subplots(1, 2)
    line = plot_convergence(model, ax=left).lines[0]
    assert_allclose(line.get_ydata(), model.result_.history["stationarity"])
    shown = [
        label.get_text() for label in plot_coefficients(model, top=6, ax=right).get_yticklabels()
    ]
    assert shown == list(model.coef_names_[1:])
    figure.savefig(StringIO(), format="svg")

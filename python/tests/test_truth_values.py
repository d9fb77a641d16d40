import json
from io import StringIO

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from svrsqp import ConstrainedLogisticRegression, ConstrainedRegressor

TABLE = pd.DataFrame({"a": [0.0, 1, 0, 1], "b": [True, False, False, True], "y": [5.0, 2, 1, 6]})
SPELLINGS = [("True", "False"), ("TRUE", "FALSE"), ("true", "false"), ("1", "0")]


def write(path, spelling):
    TABLE.assign(b=np.where(TABLE["b"], *spelling)).to_csv(path, index=False)
    return path


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.filterwarnings("error")
def test_models_predict_frames_and_files_alike(spelling, command, tmp_path):
    data = write(tmp_path / "a.csv", spelling)
    ours, theirs = tmp_path / "ours.json", tmp_path / "theirs.json"
    model = ConstrainedRegressor().fit(TABLE[["a", "b"]], TABLE["y"])
    assert list(model.coef_names_) == ["a", "b"]
    model.save(ours)
    command("fit", data, "--target", "y", "--loss", "squared", "--model", theirs)
    other = write(tmp_path / "b.csv", SPELLINGS[0])
    command("convert", data, tmp_path / "a.svr")
    for path in (ours, theirs):
        for rows in (data, other, tmp_path / "a.svr"):
            predicted = pd.read_csv(StringIO(command("predict", path, rows)))["prediction"]
            assert_allclose(predicted, TABLE["y"], atol=1e-6)
        for frame in (TABLE, pd.read_csv(data, dtype={"b": str})):
            assert_allclose(ConstrainedRegressor.load(path).predict(frame), TABLE["y"], atol=1e-6)


@pytest.mark.parametrize("ignored", [False, True])
@pytest.mark.parametrize("condition", ["b == True", 'b == "True"', "b != false", "b == 1", "b > 0"])
def test_where_takes_every_spelling(condition, ignored, command, tmp_path):
    rule = f"mean(prediction where {condition}) = 9"
    residuals = np.array([3.5, 7.5, 7.5, 3.5] if ignored else [3.5, 0, 0, 3.5])
    expected = np.mean(residuals**2) / 2
    model = ConstrainedRegressor(constraints=rule, ignore=["b"] * ignored)
    assert model.fit(TABLE[["a", "b"]], TABLE["y"]).objective_ == pytest.approx(expected)
    flags = ["--target", "y", "--loss", "squared", "--json", *["--ignore", "b"] * ignored]
    for spelling in SPELLINGS:
        output = command("fit", write(tmp_path / "a.csv", spelling), *flags, "--constraint", rule)
        assert json.loads(output)["objective"] == pytest.approx(expected)


def test_levels_may_be_numbers_for_a_bool_column():
    model = ConstrainedRegressor(levels={"b": [1, 0]}).fit(TABLE[["b"]], TABLE["y"])
    assert list(model.coef_names_) == ["b[True]", "b[False]"]


def test_a_bool_target_is_scored_in_its_file(command, tmp_path):
    model = ConstrainedLogisticRegression(l2=0.1).fit(TABLE[["y"]], TABLE["b"])
    model.save(tmp_path / "model.json")
    data = write(tmp_path / "a.csv", SPELLINGS[0])
    assert "accuracy 1.0000" in command("predict", tmp_path / "model.json", data, stream="stderr")


def test_a_regression_takes_true_and_false_as_its_target(command, tmp_path):
    data, model = tmp_path / "data.csv", tmp_path / "model.json"
    data.write_text("a,y\n0,True\n0,False\n0,False\n0,False\n1,True\n")
    command("fit", data, "--target", "y", "--loss", "squared", "--model", model)
    predictions = command("predict", model, data).split()[1:]
    assert_allclose(np.array(predictions, dtype=float), [0.25, 0.25, 0.25, 0.25, 1], atol=1e-7)
    assert "0.15" in command("predict", model, data, stream="stderr")  # The mean squared residual

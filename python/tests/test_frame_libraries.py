from datetime import date, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

from svrsqp import ConstrainedLogisticRegression, ConstrainedRegressor, plot_coefficients


class PlainFrame:
    """A frame of a library that Narwhals does not know."""

    def __init__(self, columns):
        self.columns, self._values = list(columns), columns

    def __getitem__(self, name):
        return self._values[name]


LIBRARIES = pytest.mark.parametrize(
    "frame", [pd.DataFrame, pl.DataFrame, pa.table, pa.record_batch, PlainFrame]
)


@LIBRARIES
def test_every_frame_goes_by_name(frame, policies):
    table = policies[["age", "region", "years"]].assign(
        code=policies["power"].astype(str), old=policies["age"] > 50, w=np.arange(600) % 3
    )
    columns = table.to_dict("list")
    columns["region"][::7] = [None] * 86
    backwards = frame(dict(reversed(columns.items())) | {"notes": [[1, 2]] * 600})
    y, arguments = policies["claims"], {"sample_weight": "w", "exposure": "years"}
    expected = ConstrainedRegressor(loss="poisson", drop_first=True)
    predicted = expected.fit(pd.DataFrame(columns), y, **arguments).predict(pd.DataFrame(columns))
    model = ConstrainedRegressor(loss="poisson", drop_first=True)
    model.fit(frame(columns), y, **arguments)

    assert list(model.feature_names_in_) == list(columns)
    assert list(model.coef_names_) == list(expected.coef_names_)
    assert {"region[NA]", "code[10]", "old"} < set(model.coef_names_)
    assert_allclose(model.coef_, expected.coef_, atol=1e-9)
    assert_allclose(expected.predict(backwards), predicted)
    assert model.score(backwards, y, "w") == pytest.approx(expected.score(backwards, y, table["w"]))
    with pytest.raises(ValueError, match="no column 'age'"):
        model.predict(frame({k: v for k, v in columns.items() if k != "age"}))


@LIBRARIES
def test_further_columns_may_be_any_frame(frame):
    rule = 'mean(prediction where g == "b") = 7'
    model = ConstrainedRegressor(constraints=rule)
    model.fit([[0.0], [1.0]], [1, 2], columns=frame({"g": ["a", "b"]}))
    assert_allclose(model.predict([[0.0], [1.0]]), [1, 7], atol=1e-7)


@pytest.mark.parametrize("frame", [pl.DataFrame, pa.table])
def test_kinds_of_column(frame):
    def names(values, **parameters):
        X = frame({"v": values})
        return list(ConstrainedRegressor(l2=1, **parameters).fit(X, X["v"].is_null()).coef_names_)

    assert names([2**60 + 1, None], categorical=["v"]) == [f"v[{2**60 + 1}]", "v[NA]"]
    assert names([date(2020, 1, 2), None], categorical=["v"]) == ["v[2020-01-02]", "v[NA]"]
    midnight = datetime(2020, 1, 2, tzinfo=ZoneInfo("Asia/Tokyo"))
    assert names([midnight, None], categorical=["v"]) == ["v[2020-01-02 00:00:00]", "v[NA]"]
    for values in ([1, None], [1.5, None], [True, None]):
        with pytest.raises(ValueError, match="row 2: column 'v': the value is missing"):
            names(values)
    with pytest.raises(TypeError, match="holds times"):
        names([date(2020, 1, 2), None])


def test_records_go_by_name_and_bad_frames_are_refused():
    table = pd.DataFrame({"a": [0.0, 1, 0], "b": [0.0, 0, 1]})
    model = ConstrainedRegressor().fit(table.to_records(index=False), [1, 2, 4])
    assert_allclose(model.predict(table[["b", "a"]].to_records(index=False)), [1, 2, 4])
    with pytest.raises(TypeError, match="collect"):
        model.predict(pl.DataFrame(table).lazy())
    with pytest.raises(ValueError, match="must have rows"):
        model.predict(pl.DataFrame(table).head(0))
    with pytest.raises(ValueError, match="'a'"):
        model.predict(pa.table([[1], [2], [3]], names=["a", "a", "b"]))


def test_labels_may_be_a_polars_series(policies):
    table = pl.DataFrame(policies[["age", "claimed"]].to_dict("list"))
    model = ConstrainedLogisticRegression(
        constraints='mean(prediction where claimed == "no") = 0.5'
    )
    model.fit(table.drop("claimed"), table["claimed"])
    assert model.predict_proba(table)[policies["claimed"] == "no", 1].mean() == pytest.approx(0.5)


SIZES = ["low", "mid", "high"]


def plotted(model):
    ax = plot_coefficients(model, ax=Figure().subplots())
    labels = [label.get_text() for label in ax.get_yticklabels()]
    return dict(zip(labels, ax.containers[0][0].get_xdata(), strict=True))


@pytest.mark.parametrize(
    "X",
    [
        pd.DataFrame({"size": pd.Categorical(SIZES, ["unused", *SIZES], ordered=True)}),
        pl.DataFrame({"size": SIZES}, schema={"size": pl.Enum(SIZES)}),
        pa.table({"size": pa.DictionaryArray.from_arrays([0, 1, 2], SIZES, ordered=True)}),
        pa.table(
            {"size": pa.DictionaryArray.from_arrays([0, 1, 2], SIZES, ordered=True)}
        ).to_pandas(types_mapper=pd.ArrowDtype),
    ],
)
def test_an_ordered_categorical_declares_its_order(X, tmp_path):
    model = ConstrainedRegressor(constraints="increasing(size[*])", fit_intercept=False)
    assert_allclose(model.fit(X, [1, 4, 2]).predict(X), [1, 3, 3], atol=1e-7)
    assert list(model.coef_names_) == ["size[high]", "size[low]", "size[mid]"]
    model.save(tmp_path / "model.json")
    for each in (model, ConstrainedRegressor.load(tmp_path / "model.json")):
        assert list(plotted(each)) == [f"size[{size}]" for size in SIZES]
        assert_allclose(list(plotted(each).values()), [1, 3, 3], atol=1e-7)


@pytest.mark.parametrize(
    ("X", "levels"),
    [
        (pd.DataFrame({"x1": SIZES}), {"x1": SIZES}),
        (pd.DataFrame({"x1": pd.Categorical(SIZES, ordered=True)}), {"x1": SIZES}),
        (np.array([[5.0], [1.0], [3.0]]), {0: [5, 1, 3]}),
        (pl.DataFrame({"x1": ["b", None, "a"]}), {"x1": ["b", None, "a"]}),
    ],
)
def test_levels_declares_the_order(X, levels):
    model = ConstrainedRegressor(levels=levels, constraints="increasing(x1[*])", drop_first=True)
    assert_allclose(model.fit(X, [1, 4, 2]).predict(X), [1, 3, 3], atol=1e-7)
    later = next(iter(levels.values()))[1:]
    assert list(model.coef_names_) == [f"x1[{level or 'NA'}]" for level in later]


@pytest.mark.parametrize("wrap", [np.asarray, lambda X: pd.DataFrame(X).add_prefix("v")])
def test_where_follows_an_ordered_categorical(wrap):
    X, size = wrap(np.eye(3)), pd.Series(pd.Categorical(SIZES, SIZES, ordered=True), name="size")
    model = ConstrainedRegressor(constraints='mean(prediction where size > "mid") = 9')
    assert_allclose(model.fit(X, [1, 2, 3], columns=size).predict(X), [1, 2, 9], atol=1e-6)


@pytest.mark.parametrize("mapper", [None, pd.ArrowDtype])
@pytest.mark.parametrize("levels", [[3, 1, 2], [datetime(2012, month, 1) for month in (3, 1, 2)]])
def test_an_ordered_dictionary_may_hold_any_type(levels, mapper):
    X = pa.table({"d": pa.DictionaryArray.from_arrays([0, 1, 2, None], levels, ordered=True)})
    X = X.to_pandas(types_mapper=mapper) if mapper else X
    model = ConstrainedRegressor(constraints="increasing(d[*])", fit_intercept=False)
    assert_allclose(model.fit(X, [1, 4, 2, 0]).predict(X), [1, 3, 3, 0], atol=1e-7)


def test_bands_are_plotted_by_their_numbers():
    X = pd.DataFrame({"a": [1, 0, 0], "band": ["5-9", "10-14", "<5"], "b": [0, 1, 0]})
    model = ConstrainedRegressor(l2=1).fit(X, [1, 2, 3])
    assert list(plotted(model)) == ["a", "band[<5]", "band[5-9]", "band[10-14]", "b"]


@pytest.mark.parametrize(
    ("levels", "message"),
    [
        (SIZES, "must be a dict"),
        ({"size": "low,mid,high"}, "must be a list"),
        ({"size": set(SIZES)}, "must be a list"),
        ({"size": ["low", "mid"]}, "high"),
        ({"sise": SIZES}, "sise"),
    ],
)
def test_bad_levels_are_named(levels, message):
    with pytest.raises((TypeError, ValueError), match=message):
        ConstrainedRegressor(levels=levels).fit(pd.DataFrame({"size": SIZES}), [1, 2, 3])

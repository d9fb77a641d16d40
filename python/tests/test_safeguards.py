import gzip
import warnings

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from sklearn.model_selection import GridSearchCV

from svrsqp import ConstrainedLogisticRegression, ConstrainedRegressor, plot_coefficients

RAW, SHOWN = "\x1b\x7f\x9b\u202e\u2066_", r"\x1b\x7f\u009b\u202e\u2066_"


@pytest.mark.parametrize("kind", [ConstrainedLogisticRegression, ConstrainedRegressor])
@pytest.mark.parametrize("wrap", [np.asarray, lambda X: pd.DataFrame(X).add_prefix("v")])
@pytest.mark.parametrize(("role", "neutral"), [("offset", 0), ("exposure", 1)])
@pytest.mark.filterwarnings("error")
def test_a_forgotten_offset_or_exposure_warns(kind, wrap, role, neutral, binary, tmp_path):
    X, y = wrap(binary[0]), binary[1]
    fitted = kind().fit(X, y, **{role: np.linspace(0.5, 2, len(y))})
    fitted.save(tmp_path / "model.json")
    for model in (fitted, kind.load(tmp_path / "model.json")):
        with pytest.warns(UserWarning, match=f"fitted with an {role}") as caught:
            predicted = model.predict(X)
        assert caught[0].filename == __file__
        assert_allclose(model.predict(X, **{role: neutral}), predicted)
        with pytest.warns(UserWarning, match=f"fitted with an {role}"):
            model.score(X, y)
    kind().fit(X, y).predict(X)


@pytest.mark.filterwarnings("error")
def test_grid_search_scores_with_an_exposure_that_is_a_column():
    random = np.random.default_rng(0)
    X = pd.DataFrame({"a": random.normal(size=2000)})
    years = np.exp(-X["a"])  # Counts do not depend on a, though rates do
    y = random.poisson(years * np.exp(X["a"]))
    search = GridSearchCV(
        ConstrainedRegressor(loss="poisson"),
        {"l2": [1e-4, 100]},
        scoring="neg_mean_poisson_deviance",
    )
    assert search.fit(X.assign(years=years), y, exposure="years").best_params_ == {"l2": 1e-4}
    with pytest.warns(UserWarning, match="fitted with an exposure"):
        search.fit(X, y, exposure=years)


@pytest.mark.parametrize("contents", [b"a,y\n1,2\n", b"1 1:2\n", gzip.compress(b"a,y\n1,2\n")])
def test_save_replaces_a_model_but_not_data(contents, binary, tmp_path):
    model, path = ConstrainedRegressor().fit(*binary), tmp_path / "file"
    model.save(path)
    model.save(path)
    path.write_bytes(contents)
    with pytest.raises(ValueError, match="looks like data"):
        model.save(path)
    assert path.read_bytes() == contents


def test_shown_text_is_escaped_and_names_are_kept(tmp_path):
    X = pd.DataFrame({f"g{RAW}": [f"a{RAW}", "b"] * 4, f"n{RAW}": range(8), f"e{RAW}": np.nan})
    model = ConstrainedRegressor(constraints=f"`n{RAW}` <= 1", standard_errors=True)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        model.fit(X, np.arange(8) % 3).predict(X.assign(**{f"g{RAW}": RAW}))
    model.save(tmp_path / RAW)
    loaded = ConstrainedRegressor.load(tmp_path / RAW)
    assert f"g{RAW}[a{RAW}]" == model.coef_names_[0] == loaded.coef_names_[0]

    labels = plot_coefficients(model, ax=Figure().subplots()).get_yticklabels()
    texts = [model.summary(), loaded.summary(), labels[0].get_text()]
    texts += [str(warning.message) for warning in caught]
    for fail in (
        lambda: model.save(tmp_path / "absent" / RAW),
        lambda: ConstrainedRegressor(loss=RAW).fit(X, range(8)),
        lambda: ConstrainedRegressor(ignore=[RAW]).fit(X, range(8)),
        lambda: ConstrainedRegressor(constraints=RAW).fit(X, range(8)),
    ):
        with pytest.raises((OSError, ValueError)) as error:
            fail()
        texts.append(str(error.value))
    assert all(SHOWN in text for text in texts), texts
    for text in [*texts, repr(model), repr(loaded), repr(model.result_)]:
        assert not set(text) & set(RAW[:-1])

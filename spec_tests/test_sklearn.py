"""GuideRegressor among scikit-learn's tools."""

import dataclasses
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from sklearn.compose import ColumnTransformer
from sklearn.metrics import r2_score
from sklearn.model_selection import GridSearchCV, KFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import (
    check_dataframe_column_names_consistency,
    parametrize_with_checks,
)

import refguide
from refguide import RefguideError
from refguide.sklearn import GuideRegressor

RESPONSES = ["Slump", "Flow", "Strength"]


@pytest.fixture(scope="module")
def steps():
    """Two outputs that step with `dose` and `site`, with gaps in `noise` and the second output."""
    generator = np.random.default_rng(0)
    x = pd.DataFrame(
        {
            "dose": generator.choice([1.0, 2.0, 3.0, 4.0], 120),
            "site": pd.Categorical(generator.choice([1, 2, 3], 120)),
            "noise": np.where(np.arange(120) % 7, generator.normal(size=120), np.nan),
        }
    )
    y = pd.DataFrame({"a": 10.0 * (x["dose"] > 2), "b": 10.0 * (x["site"] == 2)})
    return x, y, y.assign(b=y["b"].where(np.arange(120) % 11 > 0))


@parametrize_with_checks([GuideRegressor(folds=3, interactions=False)])
def test_check_estimator(estimator, check):
    check(estimator)


def test_column_names_are_checked():
    check_dataframe_column_names_consistency("GuideRegressor", GuideRegressor(max_depth=1))


def test_the_parameters_are_the_options_of_a_multiresponse_fit():
    curves = {"intervals", "interval_tie", "span", "lowess_iterations", "smoother", "bandwidth"}
    options = {k: v for k, v in dataclasses.asdict(refguide.Options()).items() if k not in curves}
    assert GuideRegressor().get_params() == options | {"categorical": None}


def test_the_recommended_estimator_fits_with_the_recommended_options(steps):
    fitted = GuideRegressor.recommended(normalize=False, folds=2).fit(*steps[:2]).model_.options
    for_curves = {"lowess_iterations": None, "interval_tie": 1}
    expected = refguide.Options.recommended(normalize=False, folds=2, **for_curves)
    assert fitted == expected.for_sample(120)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_the_tree_is_that_of_fit(concrete, concrete_model, frame):
    x = frame({name: concrete[name] for name in concrete if name not in RESPONSES})
    y = frame({name: concrete[name] for name in RESPONSES})
    estimator = GuideRegressor(normalize=True, bonferroni="predictors").fit(x, y)
    estimator = pickle.loads(pickle.dumps(estimator))
    assert str(estimator.model_) == str(concrete_model)
    assert list(map(tuple, estimator.predict(x))) == concrete_model.predict(concrete)
    assert list(estimator.apply(x)) == concrete_model.apply(concrete)


@pytest.mark.parametrize(
    ("convert", "categorical"),
    [
        (lambda x: x, None),
        (lambda x: x.astype(float), ["site"]),
        (lambda x: x.to_numpy(float), [1]),
        (lambda x: x.assign(site=x["site"].map({1: "u", 2: "v", 3: "w"})).to_numpy(object), None),
    ],
)
def test_one_split_isolates_the_middle_category(steps, convert, categorical):
    x, y, _ = steps
    estimator = GuideRegressor(max_depth=1, categorical=categorical).fit(convert(x), y["b"])
    assert list(estimator.predict(convert(x))) == list(y["b"])


def test_model_selection_with_several_outputs_and_missing_values(steps):
    x, y, gappy = steps
    scale = ColumnTransformer([("scale", StandardScaler(), ["dose"])], remainder="passthrough")
    pipeline = make_pipeline(scale.set_output(transform="pandas"), GuideRegressor(min_leaf=5))
    search = GridSearchCV(pipeline, {"guideregressor__max_depth": [1, 2]}, cv=2).fit(x, gappy)
    assert search.best_params_ == {"guideregressor__max_depth": 2}
    assert search.predict(x).tolist() == y.to_numpy().tolist()
    assert list(cross_val_score(GuideRegressor(min_leaf=5), x, gappy, cv=KFold(3))) == [1, 1, 1]


def test_score_is_r_squared_on_the_observed_values(steps):
    x, y, gappy = steps
    estimator = GuideRegressor(max_depth=1).fit(x, y)
    predicted, weights, seen = estimator.predict(x), np.arange(120), gappy["b"].notna()
    expected = r2_score(y, predicted, sample_weight=weights)
    assert estimator.score(x, y, weights) == pytest.approx(expected)
    each = r2_score(y["a"], predicted[:, 0]), r2_score(y["b"][seen], predicted[seen, 1])
    assert estimator.score(x, gappy.convert_dtypes()) == pytest.approx(np.mean(each))


def test_feature_importances_are_shares_in_the_order_of_the_columns(steps):
    x, y, _ = steps
    estimator = GuideRegressor().fit(x[["noise", "site", "dose"]], y)
    scores = estimator.model_.importance()
    shares = [scores[name] / sum(scores.values()) for name in ("noise", "site", "dose")]
    assert list(estimator.feature_importances_) == pytest.approx(shares)
    assert list(GuideRegressor(max_depth=0).fit(x, y).feature_importances_) == [0, 0, 0]
    assert not hasattr(GuideRegressor(), "feature_importances_")


def test_a_lazy_frame_is_refused_with_the_mend():
    x, y = pl.DataFrame({"a": [1, 2]}), pl.DataFrame({"y": [0, 1]})
    fitted = GuideRegressor().fit(x, y)
    for call in (
        lambda: GuideRegressor().fit(x.lazy(), y),
        lambda: GuideRegressor().fit(x, y.lazy()),
        lambda: fitted.predict(x.lazy()),
        lambda: fitted.score(x, y.lazy()),
    ):
        with pytest.raises(RefguideError, match="collect"):
            call()


def test_rows_that_mix_words_and_numbers_keep_their_types():
    rows = [["ab"[k % 2], k if k % 5 else np.nan, k % 3 == 0] for k in range(30)]
    columns = GuideRegressor(max_depth=0).fit(rows, list(range(30))).model_.schema.predictors
    assert [(x.categorical, x.missing) for x in columns] == [(True, 0), (False, 6), (True, 0)]


def test_an_ordered_categorical_is_cut_in_its_order_unless_declared_nominal():
    levels = ["none", "mild", "severe"]
    x = pd.DataFrame({"pain": pd.Categorical(levels * 12, levels, ordered=True)})
    y = [0, 6, 1] * 12
    assert list(GuideRegressor(max_depth=1).fit(x, y).predict(x[:3])) == [0, 3.5, 3.5]
    nominal = GuideRegressor(max_depth=1, categorical=["pain"])
    assert list(nominal.fit(x, y).predict(x[:3])) == [0.5, 6, 0.5]


@pytest.mark.filterwarnings("ignore:X does not have valid feature names")
def test_booleans_may_come_back_as_numbers():
    x = pd.DataFrame({"smokes": [True, False] * 15, "age": [40.0] * 30})
    fitted = GuideRegressor().fit(x, [7, 2] * 15)
    for rows in (x.astype(int), x.to_numpy(), x.to_numpy(float)):
        assert list(fitted.predict(rows)) == [7, 2] * 15


def test_a_new_category_gives_a_warning():
    fitted = GuideRegressor().fit([["a"], ["b"]] * 15, [7, 2] * 15)
    with pytest.warns(UserWarning, match="no split on 'x0' saw 'c'"):
        fitted.predict([["c"]])


def test_an_output_may_share_a_predictors_name(steps):
    x, y, _ = steps
    assert list(GuideRegressor().fit(x, y["a"].rename("dose")).predict(x)) == list(y["a"])


@pytest.mark.parametrize(
    "parameters", [{"categorical": [3]}, {"categorical": ["city"]}, {"min_leaf": 0}]
)
def test_bad_parameters_are_refused_at_fit(steps, parameters):
    estimator = GuideRegressor(**parameters)
    with pytest.raises(RefguideError, match=r"from 0 to 2|no column 'city'|min_leaf"):
        estimator.fit(*steps[:2])


def test_the_hint_without_scikit_learn():
    script = "import sys, refguide; sys.modules['sklearn'] = None; refguide.sklearn"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert 'pip install ".[sklearn]"' in run.stderr.splitlines()[-1]


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_columns_in_another_order_are_refused(frame):
    estimator = GuideRegressor().fit(frame({"a": [1, 2], "b": [3, 4]}), [0, 1])
    with pytest.raises(ValueError, match="same order"):
        estimator.predict(frame({"b": [3], "a": [1]}))

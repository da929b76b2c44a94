"""What a forecast result shows, and how it is updated and converted."""

import pickle
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.stats.stattools import jarque_bera

import nightcast
from tests.support.cases import KINDS, TABLE_COLUMNS, arguments_for, dated, seasonal_values

SALES = dated(seasonal_values(), name="sales")
NOT_ATTRIBUTES = {"models", "forecast_measures", "scenario_forecasts"}
KNOWN = {"model": "arma", "fixed": {"mean": 9, "ar": [0.6], "sigma2": 0.1}}


@pytest.fixture(scope="module")
def arma():
    return nightcast.forecast(SALES, 6, "arma", p=1, q=1, trend=1, transform="none", holdout=4)


@pytest.fixture(scope="module")
def known():
    return nightcast.forecast(dated([9.6, 9, 9, 8.9]), 4, **KNOWN)


def numbers_after(label, text):
    line = re.search(rf"^\s*{label}\b(.*)", text, re.MULTILINE)[1]
    return [float(number) for number in re.findall(r"-?\d+\.?\d*(?:e[+-]\d+)?", line)]


@pytest.mark.parametrize("view", sorted(set(TABLE_COLUMNS) - NOT_ATTRIBUTES))
def test_each_table_has_its_views_columns(arma, view):
    table = getattr(arma, view.replace("forecast_intervals", "intervals"))
    assert tuple(table.columns) == ("series_id", *TABLE_COLUMNS[view])
    assert table.empty == (view in ("effects", "members"))


def test_known_parameters_give_the_closed_form(known):
    table = known.table
    assert list(table.forecast) == approx([8.94, 8.964, 8.9784, 8.98704])
    half_widths = table.upper_95 - table.forecast
    assert list(half_widths) == approx([0.6198, 0.7228, 0.7565, 0.7682], abs=1e-4)


@pytest.mark.parametrize("new", [8.8, [8.8], np.array([8.8]), dated([8.8], "2000-05-01")])
def test_an_update_moves_on_and_leaves_the_old_result(known, new):
    table = known.update(new).table
    assert list(table.forecast[:3]) == approx([8.88, 8.928, 8.9568])
    assert table.origin_date[0] == pd.Timestamp("2000-05-01")
    assert known.table.origin_date[0] == pd.Timestamp("2000-04-01")


def test_an_update_can_revise_and_can_leave_a_gap(known):
    for revision in (dated([8], "2000-04-01"), {"2000-04": 8}):
        table = known.update(revision).table
        assert (table.target_date[0], table.forecast[0]) == (pd.Timestamp("2000-05"), approx(8.4))
    for after_a_gap in (dated([8], "2000-06-01"), [np.nan, 8]):
        assert known.update(after_a_gap).table.target_date[0] == pd.Timestamp("2000-07-01")


@pytest.mark.parametrize("kind", KINDS)
def test_an_update_refits_nothing_and_matches_the_backtest(kind):
    keys = {"horizon": 1, "model": kind, **arguments_for(kind)}
    before = nightcast.forecast(SALES[:-3], **keys)
    after = before.update(SALES[-3:-2]).update(SALES[-2:-1])
    assert list(after.coefficients.estimate) == approx(list(before.coefficients.estimate))
    rows = nightcast.forecast(SALES, holdout=3, refit="none", **keys).backtests
    assert after.table.upper_95[0] == approx(rows[rows.model == kind].upper_95.iloc[-1])


@pytest.mark.parametrize(
    ("new", "message"),
    [
        ([], "no new values"),
        (["a"], "numbers"),
        ([np.inf], "infinite"),
        (pd.Series([1.0], pd.period_range("2001Q1", periods=1, freq="Q")), "calendar"),
    ],
)
def test_a_bad_update_is_refused(known, new, message):
    with pytest.raises(nightcast.NightcastError, match=message):
        known.update(new)


def test_the_summary_holds_the_estimates_and_statsmodels_tests_of_the_residuals(arma):
    text, residuals = arma.summary(), arma.components.residual
    ar1 = arma.coefficients.set_index("term").loc["ar1", "estimate":]
    assert numbers_after("ar1", text) == approx(list(ar1), abs=1e-3)
    winner = arma.candidates.query("stage == 'arma' and is_selected")
    assert numbers_after("BIC", text) == approx([winner.bic.item()], abs=1e-3)
    statistic, p_value = acorr_ljungbox(residuals, [24], model_df=2).iloc[0]
    assert numbers_after("Ljung-Box", text) == approx([24, statistic, 22, p_value], abs=6e-3)
    assert numbers_after("Jarque-Bera", text) == approx(jarque_bera(residuals), abs=6e-3)
    assert "Backtest" in text and "96 values" in text
    assert repr(text) == str(text)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("values", [SALES, [7] * 30, [1, 5, 2]], ids=["usual", "constant", "three"])
def test_every_kind_has_a_summary_with_no_nan_in_it(kind, values):
    result = nightcast.forecast(dated(list(values)), 3, kind, **arguments_for(kind))
    text = " ".join(result.summary().split())
    assert result.table.specification[0] in text
    assert ("a fallback for" in text) == result.table.is_fallback[0]
    assert not {"nan", "inf", "-inf", "none", "<na>"} & set(text.lower().split())


def test_statsmodels_carries_on_with_the_same_forecasts(arma):
    prediction = arma.to_statsmodels().get_forecast(6)
    assert list(prediction.predicted_mean) == approx(list(arma.table.forecast))
    assert list(prediction.conf_int().iloc[:, 1]) == approx(list(arma.table.upper_95))


@pytest.mark.parametrize(
    ("series", "kind", "cure"), [(SALES, "naive", 'model="arma"'), ([7] * 9, "arma", "constant")]
)
def test_only_an_arma_converts(series, kind, cure):
    with pytest.raises(nightcast.NightcastError, match=cure):
        nightcast.forecast(dated(list(series)), model=kind).to_statsmodels()


def test_the_plot_draws_the_history_the_forecast_and_its_bounds(arma):
    drawn = [list(trace.y) for trace in arma.plot().data]
    for values in (SALES, arma.table.forecast, arma.table.lower_95, arma.table.upper_80):
        assert list(values) in drawn


def test_a_notebook_shows_a_table_in_which_names_stay_text():
    result = nightcast.forecast(SALES.rename("<b>sales</b>"), 2, "naive")
    for page in (result._repr_html_(), result.summary()._repr_html_()):
        assert "&lt;b&gt;sales" in page and "<b>" not in page
        assert "2008-02-01" in page
    assert repr(result).splitlines()[0] == "Forecast of <b>sales</b> by naive"


@pytest.mark.parametrize("kind", ["auto", "arma"])
def test_a_result_survives_pickling(kind):
    result = nightcast.forecast(SALES[:-1], 3, kind, **arguments_for(kind))
    copy = pickle.loads(pickle.dumps(result))
    pd.testing.assert_frame_equal(copy.update(SALES[-1:]).table, result.update(SALES[-1:]).table)


def test_the_summary_tests_the_residuals_as_the_models_keys_say():
    keys = {"p": 1, "q": 0, "box_lags": 7, "box_test": "box_pierce", "box_adjust": False}
    summary = nightcast.forecast(dated(seasonal_values()), 1, "arma", **keys).summary()
    assert re.search(r"Box-Pierce: +Q\(7\) = \S+ on 7 degrees", summary)


def test_an_argument_without_effect_warns():
    with pytest.warns(UserWarning, match="window: has no effect"):
        nightcast.forecast(dated(seasonal_values()), model="naive", holdout=0, window=24)

"""`nightcast.forecast`: what it reads, which keys it takes, and what it refuses."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import nightcast
from nightcast.config.models import MODEL_KINDS
from tests.support.cases import (
    KINDS,
    ORDERED,
    TABLE_COLUMNS,
    dated,
    noise,
    seasonal_values,
    series_of,
    small_grid,
    tables_for,
)

SALES = dated(seasonal_values(), name="sales")
MONTHS = pd.period_range("2000-01", periods=96, freq="M")
MODEL_KEYS = {
    "fixed": {"ar": [0.3]},
    "ar_lags": [2],
    "ma_lags": [3],
    "trend": 3,
    "seasonal": "none",
    "p": 3,
    "q": 3,
    "criterion": "aic",
    "box_test": "box_pierce",
    "box_level": 0.999,
    "box_lags": 7,
    "box_adjust": False,
    "estimation": "joint",
    "parameter_uncertainty": True,
    "method": "css",
    "regressors": ["outliers"],
}


def naive(series, **keys):
    return nightcast.forecast(series, model="naive", **keys).table


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "bvar"])
def test_the_table_is_what_the_pipeline_would_publish(kind):
    table = nightcast.forecast(SALES, 12, kind, **small_grid(kind)).table
    published = tables_for(series_of(SALES), kind, horizon=12, holdout=0)["model_forecasts"]
    assert set(table.series_id) == {"sales"}
    assert not table.is_fallback.any()
    pd.testing.assert_frame_equal(
        table.drop(columns="series_id"), published.drop(columns="std_error")
    )


def test_the_defaults_are_auto_and_the_frequencys_horizon():
    table = nightcast.forecast(SALES).table
    assert list(table.model) == ["auto"] * 24
    assert {*table.columns, "std_error"} == {"series_id", *TABLE_COLUMNS["model_forecasts"]}


@pytest.mark.parametrize(
    "index",
    [
        MONTHS,
        MONTHS.to_timestamp(how="end"),
        MONTHS.to_timestamp().tz_localize("Asia/Tokyo"),
        [month.start_time.date() + dt.timedelta(14) for month in MONTHS],
        [str(month) for month in MONTHS],
    ],
    ids=["periods", "month ends", "a time zone", "mid-month dates", "text"],
)
def test_any_spelling_of_the_dates_gives_the_same_forecast(index):
    pd.testing.assert_frame_equal(naive(SALES.set_axis(index)), naive(SALES))


@pytest.mark.parametrize(
    ("index", "following"),
    [
        (pd.period_range("2020Q1", periods=8, freq="Q"), "2022-01-01"),
        (pd.date_range("2020-03-01", periods=8, freq="3MS"), "2022-01-01"),
        (pd.date_range("2010-06-30", periods=8, freq="YE-JUN"), "2018-01-01"),
        (pd.Index(range(2010, 2018)), "2018-01-01"),
        (pd.Index(range(622, 630), name="year"), "0630-01-01"),
        (pd.period_range("2020-11-28", periods=8, freq="W-SAT"), "2021-01-23"),
        (pd.bdate_range("2024-01-03", periods=8), "2024-01-15"),
        (pd.date_range("2024-01-05", periods=8), "2024-01-13"),
    ],
)
def test_the_forecast_follows_the_series_calendar(index, following):
    assert naive(pd.Series(noise(8), index)).target_date[0] == np.datetime64(following)


def test_order_repeats_types_and_frames_make_no_difference():
    whole = SALES.round()
    for spelling in (whole[::-1], pd.concat([whole, whole[:5]]), whole.astype("Int64")):
        pd.testing.assert_frame_equal(naive(spelling), naive(whole))
    pd.testing.assert_frame_equal(naive(whole.to_frame()), naive(whole))


def test_an_absent_row_is_the_same_gap_as_a_missing_value():
    blank = SALES.astype("Float64").mask(SALES.index == SALES.index[90])
    pd.testing.assert_frame_equal(naive(blank), naive(blank.dropna()))
    assert naive(blank).upper_95[0] != naive(SALES).upper_95[0]


def test_the_callers_series_is_not_changed_or_kept():
    own = SALES.copy()
    result = nightcast.forecast(own, model="naive")
    pd.testing.assert_series_equal(own, SALES)
    own.iloc[:] = 0
    assert result.components.trend.to_numpy() == approx(SALES.to_numpy())


def test_a_stated_frequency_reads_sparse_dates_as_gaps():
    assert naive(SALES[::3]).target_date[0] == pd.Timestamp("2008-01-01")
    monthly = naive(SALES[::3], frequency="M", detect=False)
    assert monthly.target_date[0] == pd.Timestamp("2007-11-01")


@pytest.mark.parametrize("key", sorted(MODEL_KINDS["arma"].model_fields.keys() - {"kind"}))
def test_every_key_of_arma_has_an_effect(key):
    spiked = SALES + 25 * (np.arange(96) == 70)
    base = {"p": "0..4", "q": 1} if key in ("criterion", "box_level") else {}
    plain, keyed = (
        nightcast.forecast(spiked if key == "regressors" else SALES, 3, "arma", **base | keys)
        for keys in ({}, {key: MODEL_KEYS[key]})
    )
    assert not (plain.table.equals(keyed.table) and plain.candidates.equals(keyed.candidates))


def test_series_keys_have_their_effects():
    assert naive(SALES, transform="log").specification[0] == "log, naive"
    intervals = nightcast.forecast(SALES, 2, "naive", levels=[0.5, 99]).intervals
    assert list(intervals.level) == [50, 50, 99, 99]
    struck = SALES - 20 * (SALES.index == "2005-10-01")
    event = {"name": "strike", "date": "2005-10"}
    effects = nightcast.forecast(struck, model="sarima", transform="none", events=[event]).effects
    assert effects.query("term == 'strike'").estimate.item() == approx(-20, abs=3)


def test_the_adjustment_flag_counts_as_evidence_about_the_season():
    faint = dated(noise(120, seed=2) + 1.2 * np.sin(np.arange(120) * np.pi / 6))
    benchmarks = [
        nightcast.forecast(faint, model="drift", adjusted=flag).accuracy.model.iloc[-1]
        for flag in (False, True)
    ]
    assert benchmarks == ["seasonal_naive", "naive"]


def test_the_backtest_keys_reach_the_backtest():
    keys = {"holdout": 5, "refit": "none", "window": 10}
    rows = nightcast.forecast(SALES, 1, "drift", **keys).backtests.query("model == 'drift'")
    slope = (SALES.iloc[90] - SALES.iloc[81]) / 9
    assert rows.forecast.to_numpy() == approx(SALES.to_numpy()[90:95] + slope)


def test_a_short_series_gets_a_labelled_forecast():
    table = nightcast.forecast(dated([134, 140, 222, 213])).table
    assert table.is_fallback.all() and np.isfinite(table[ORDERED]).all(axis=None)


@pytest.mark.parametrize(
    ("series", "message"),
    [
        ([1, 2, 3], "list has no dates"),
        (pd.Series([1.0, 2, 3]), "row numbers"),
        (pd.Series([1.0, 2, 3], ["a", "b", "c"]), "'a', which is not a date"),
        (pd.Series([1.0, 2, 3], ["199201", "199202", "199203"]), "'199201', which is not a date"),
        (pd.Series(noise(60), pd.date_range("2020", periods=60, freq="h")), "resample"),
        (pd.DataFrame({"a": SALES, "b": SALES}), "2 columns"),
        (dated([1, 2]), "at least 3"),
        (dated([1]), "at least 3"),
        (pd.Series([]), "at least 3"),
        (dated([1, "two", 3]), "must be one column of numbers"),
        (dated([1, np.inf, 3]), "2000-02-01 is infinite"),
        (pd.concat([SALES, SALES[3:4] + 1]), "2000-04-01 is repeated"),
    ],
)
def test_a_bad_series_is_refused_with_its_cause(series, message):
    with pytest.raises(nightcast.NightcastError, match=message) as refusal:
        nightcast.forecast(series)
    assert isinstance(refusal.value, ValueError)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"horizon": 0}, "^horizon: must be from 1"),
        ({"horizon": 10**9}, "^horizon: must be from 1"),
        ({"model": "thetta"}, '^model: .*Did you mean "theta"'),
        ({"kind": "arma"}, "is called model here"),
        ({"p": 2}, '^p: is not a key of auto. It needs model="arma" or model="arfima"'),
        ({"model": "arma", "criterium": "aic"}, '^criterium: .*Did you mean "criterion"'),
        ({"model": "arma", "fixed": {"ar": [1.1]}}, "^fixed.ar: is not stationary"),
        ({"model": "arma", "p": 24, "q": 24}, r"ARMA\(24,24\) needs"),
        ({"level": 90}, '^level: .*Did you mean "levels"'),
        ({"freq": "M"}, '^freq: .*Did you mean "frequency"'),
        ({"levels": 120}, "^levels: 120 is not a level"),
        ({"frequency": "hourly"}, "^frequency:"),
        ({"adjusted": "yes"}, "^adjusted:"),
    ],
)
def test_a_bad_key_is_refused_by_name(keys, message):
    with pytest.raises(nightcast.NightcastError, match=message):
        nightcast.forecast(SALES, **keys)

"""Series that break other forecasting tools, for every model kind."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from nightcast.errors import RefusedError
from tests.support.cases import (
    ESTIMATED_KINDS,
    KINDS,
    ORDERED,
    assert_sound,
    forecasts_for,
    noise,
    published_series,
    seasonal_values,
    series_of,
    tables_for,
)

every_kind = pytest.mark.parametrize("kind", KINDS)
TIME = np.arange(1, 125)
PATHS = {
    "line": (1.0 * TIME, 1e-9),
    "line with floating-point noise": (TIME + 1e-12 * noise(124), 1e-9),
    "rounded line": (np.round(TIME / 3, 2), 1e-3),
    "falling line": (50.0 - TIME, 1e-9),
    "growth": (100 * 1.02**TIME, 1e-9),
    "rounded growth": (np.round(100 * 1.02**TIME, 2), 1e-4),
    "growth rounded to whole numbers": (np.round(100 * 1.02**TIME), 2e-2),
    "season on a line": (TIME + np.resize([5, 3, 0, 4, -2, 6, 1, 1, 9, 0, 2, 7], 124), 1e-9),
}


def widths(rows):
    return (rows.upper_95 - rows.lower_95).to_numpy()


@every_kind
@pytest.mark.parametrize("value", [7, 0, -0.1])
def test_a_constant_is_forecast_flagged_and_not_searched(kind, value):
    tables = tables_for(series_of([value] * 30), kind)
    rows = tables["model_forecasts"]
    assert (rows[ORDERED] == value).all(axis=None)
    assert rows.note.str.contains("constant").all()
    assert tables["candidates"].empty
    assert len(tables["accuracy"]) and tables["accuracy"].mase.isna().all()


@pytest.mark.parametrize("kind", ESTIMATED_KINDS)
@pytest.mark.parametrize("path", PATHS)
def test_an_exact_path_continues(kind, path):
    values, tolerance = PATHS[path]
    rows = forecasts_for(series_of(values[:100]), kind)
    assert rows.forecast.to_numpy() == approx(values[100:], rel=tolerance)


def test_on_an_exact_path_drift_continues_and_the_naive_forecasts_stay_naive():
    for values, _ in (PATHS["line"], PATHS["growth"]):
        series = series_of(values[:100])
        assert forecasts_for(series, "drift").forecast.to_numpy() == approx(values[100:])
        assert (forecasts_for(series, "naive").forecast == values[99]).all()
        assert forecasts_for(series, "seasonal_naive").forecast.iloc[0] == values[88]


@every_kind
@pytest.mark.parametrize("values", [[], [5], [5, np.nan, 6]])
def test_fewer_than_three_values_are_refused_with_the_minimum(kind, values):
    with pytest.raises(RefusedError, match="at least 3"):
        tables_for(series_of(values), kind)


@every_kind
@pytest.mark.parametrize("count", [3, 9])
def test_a_few_values_among_many_gaps_get_a_forecast(kind, count):
    values = np.full(11 * (count - 1) + 1, np.nan)
    values[::11] = 100 + noise(count)
    tables = tables_for(series_of(values), kind)
    assert_sound(tables["model_forecasts"])
    assert tables["model_forecasts"].forecast.between(90, 110).all()


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "drift"])
def test_four_values_get_a_labelled_simple_forecast_near_the_data(kind):
    tables = tables_for(series_of([134, 140, 222, 213]), kind)
    rows = tables["model_forecasts"]
    assert_sound(rows)
    assert rows.forecast.between(134, 222).all()
    assert set(rows.specification) == {"naive"}
    assert set(rows.is_fallback) == set(rows.note.str.contains("too short")) == {kind != "naive"}
    assert len(tables["backtests"]) == 1


@pytest.mark.parametrize("kind", [*ESTIMATED_KINDS, "seasonal_naive"])
@pytest.mark.parametrize(("frequency", "n", "season"), [("monthly", 14, 12), ("weekly", 95, 52)])
def test_under_two_cycles_there_is_no_seasonal_model_and_a_reason(kind, frequency, n, season):
    tables = tables_for(series_of(seasonal_values(n, season=season), frequency), kind, holdout=0)
    assert_sound(tables["model_forecasts"])
    assert (tables["components"].seasonal == 0).all()
    assert "too short for a season" in tables["models"].note.item()


@every_kind
@pytest.mark.parametrize("factor", [1e-9, 1e12])
def test_units_change_nothing_else(kind, factor):
    plain, scaled = (forecasts_for(series_of(k * seasonal_values()), kind) for k in (1, factor))
    assert not scaled.is_fallback.any()
    assert scaled.specification.iloc[0] == plain.specification.iloc[0]
    assert scaled[ORDERED].to_numpy() / factor == approx(plain[ORDERED].to_numpy(), rel=1e-5)


@every_kind
@pytest.mark.parametrize("jitter", [0, 0.1])
def test_values_of_both_signs_stay_in_levels_and_logs_are_refused(kind, jitter):
    series = series_of(np.tile([5, 3, 0, 4, -2, 6], 10) - jitter * np.abs(noise(60)))
    tables = tables_for(series, kind, holdout=2)
    assert_sound(tables["model_forecasts"])
    assert set(tables["models"]["transform"]) == {"none"}
    with pytest.raises(RefusedError, match="2000-03-01"):
        tables_for(series, kind, transform="log")


@every_kind
def test_one_gap_keeps_its_slot_and_is_not_scored(kind):
    values = 100 + noise(80)
    values[76] = np.nan
    tables = tables_for(series_of(values), kind, holdout=6, horizon=2)
    assert tables["model_forecasts"].forecast.between(96, 104).all()
    assert not tables["models"].is_fallback.any()
    assert len(tables["components"]) == 80
    assert np.isnan(tables["components"].residual.iloc[76])
    assert list(tables["accuracy"].n) == [5, 4, 9]


@pytest.mark.parametrize("kind", [*ESTIMATED_KINDS, "seasonal_naive"])
def test_seasons_stay_aligned_across_a_gap(kind):
    values = 100 + 0.5 * noise(80) + 30 * (np.arange(80) % 12 == 11)
    values[74] = np.nan
    rows = forecasts_for(series_of(values), kind, horizon=12)
    assert rows.target_date[rows.forecast.idxmax()].month == 12
    assert rows.forecast.max() == approx(130, abs=3)


@every_kind
def test_empty_ends_are_trimmed(kind):
    rows = forecasts_for(series_of([np.nan, *noise(20), np.nan, np.nan]), kind)
    assert rows.origin_date.iloc[0] == pd.Timestamp("2001-09-01")


@every_kind
def test_weekly_forecasts_fall_on_the_series_weekday(kind):
    values = seasonal_values(320, season=365.25 / 7)
    rows = forecasts_for(series_of(values[:294], "weekly", "2015-06-06"), kind)
    assert set(rows.target_date.dt.day_name()) == {"Saturday"}
    assert not rows.is_fallback.any()


@pytest.mark.parametrize("kind", ESTIMATED_KINDS)
def test_the_weekly_season_does_not_slip_over_the_years(kind):
    time = np.arange(1100)
    values = 100 + 20 * np.sin(2 * np.pi * time * 7 / 365.25)
    rows = forecasts_for(series_of(values[:1048] + noise(1048), "weekly"), kind, horizon=52)
    assert np.abs(rows.forecast - values[1048:]).mean() < 1.5


@every_kind
def test_business_days_with_holidays_skip_weekends(kind):
    values = 50 + noise(300).cumsum()
    values[20::37] = np.nan
    rows = forecasts_for(series_of(values, "business_daily", "2020-01-06"), kind)
    assert set(rows.target_date.dt.day_of_week) == {0, 1, 2, 3, 4}
    assert not rows.is_fallback.any()


@every_kind
@pytest.mark.parametrize("frequency", ["annual", "quarterly", "daily"])
def test_the_other_frequencies_are_fitted_and_backtested(kind, frequency):
    tables = tables_for(series_of(seasonal_values(60, season=4), frequency), kind, holdout=3)
    assert_sound(tables["model_forecasts"])
    assert_sound(tables["backtests"])
    has_no_season = (kind, frequency) == ("seasonal_naive", "annual")
    assert set(tables["backtests"].is_fallback) == {has_no_season}


# The classical kinds are stationary by definition, so their intervals level off.
@pytest.mark.parametrize("kind", ["auto", "sarima", "ets", "theta", "naive", "drift"])
def test_a_random_walks_interval_grows_with_the_root_of_the_horizon(kind):
    width = widths(forecasts_for(series_of(noise(600, seed=3).cumsum()), kind, horizon=16))
    assert width[[3, 15]] / width[0] == approx([2, 4], rel=0.25)


def test_start_up_residuals_of_a_differenced_model_are_left_out():
    tables = tables_for(series_of(1e6 + noise(200, seed=3).cumsum()), "sarima", holdout=0)
    residuals = tables["components"].residual
    assert np.isnan(residuals.iloc[0])
    assert tables["correlograms"].acf.abs().max() < 0.25


def test_auto_neither_repeats_a_dip_nor_widens_for_ever():
    values = seasonal_values(168)
    dipped = values * np.where(np.arange(168) == 147, 0.6, 1)
    clean = forecasts_for(series_of(values, start="2008-01-01"), "auto")
    tables = tables_for(series_of(dipped, start="2008-01-01"), "auto", holdout=0)
    rows = tables["model_forecasts"]
    assert rows.forecast.to_numpy() == approx(clean.forecast.to_numpy(), rel=0.02)
    assert (widths(rows) < 1.5 * widths(clean)).all()
    assert pd.Timestamp("2020-04-01") in set(tables["effects"].date)


def test_auto_follows_a_lasting_drop():
    values = seasonal_values(180) * np.where(np.arange(180) >= 160, 0.85, 1)
    series = series_of(values[:168])
    tables = tables_for(series, "auto", holdout=0, horizon=12)
    assert tables["model_forecasts"].forecast.to_numpy() == approx(values[168:], rel=0.04)
    assert pd.Timestamp(series.dates[160]) in set(tables["effects"].date)


@every_kind
@pytest.mark.parametrize("name", ["ICNSA", "DGS10", "CPIAUCNS"])
def test_published_series_with_awkward_calendars(shared, kind, name):
    series = published_series(shared, name)
    rows = forecasts_for(series, kind)
    assert not rows.is_fallback.any()
    assert rows.forecast.iloc[0] == approx(series.values[-1], rel=0.35)
    weekdays = {"ICNSA": {5}, "DGS10": set(range(5)), "CPIAUCNS": set(range(7))}[name]
    assert set(rows.target_date.dt.day_of_week) <= weekdays


@pytest.mark.parametrize("name", ["RSXFSN", "UNRATENSA"])
def test_april_2020_is_listed_and_not_repeated(shared, name):
    series = published_series(shared, name)
    until_2022 = series.between(last=int(series.calendar.periods(np.datetime64("2022-12-01"))))
    tables = tables_for(until_2022, "auto", holdout=0)
    march, april, may = tables["model_forecasts"].forecast.iloc[2:5]
    assert april == approx((march + may) / 2, rel=0.1)
    assert pd.Timestamp("2020-04-01") in set(tables["effects"].date)

"""`auto` on weekly and daily data."""

import datetime as dt
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from pandas.tseries.holiday import USFederalHolidayCalendar
from pytest import approx

import nightcast
from nightcast.information import Event, InformationSet
from nightcast.models.auto.model import Auto
from tests.support.calendar_cases import daily_christmas
from tests.support.cases import noise, series_of

WEEK = np.array([0, 1, 2, 1, 4, -9, -14.0])


def daily_values(n=900, seed=0):
    time = np.arange(n)
    return 200 + WEEK[time % 7] + 10 * np.sin(2 * np.pi * time / 365.25) + noise(n, seed)


def known(values, frequency="daily", **more):
    return InformationSet(series_of(values, frequency, "2020-01-01"), **more)


def fit(values, frequency="daily", **more):
    return Auto(transform="none").fit(known(values, frequency, **more))


def test_the_week_and_the_year_are_followed_together():
    truth = daily_values(1000) - noise(1000)
    assert fit(daily_values(1000)[:900]).predict(100).median == approx(truth[900:], abs=2)


def test_a_pattern_of_weekdays_that_changed_is_followed():
    values = daily_values(914) + 10 * ((np.arange(914) % 7 == 6) & (np.arange(914) > 780))
    assert fit(values[:900]).predict(14).median == approx(values[900:], abs=3.5)


def test_steady_growth_is_taken_in_logs_and_carries_on():
    path = 50 * 1.01 ** np.arange(326)
    fitted = Auto().fit(known(path[:300] * (1 + 0.01 * noise(300)), "weekly"))
    assert fitted.label.specification.startswith("log, structural")
    assert fitted.predict(26).median == approx(path[300:], rel=0.03)


def test_a_season_of_fixed_size_on_a_falling_level_is_taken_in_levels():
    time = np.arange(400)
    values = 150 - 0.25 * time + 40 * np.sin(2 * np.pi * time / 52.18) + noise(400)
    assert Auto().fit(known(values, "weekly")).label.specification.startswith("structural")


def test_a_wild_half_year_leaves_the_season_and_the_intervals_as_they_were():
    values = 100 + 10 * np.sin(2 * np.pi * np.arange(420) / 52.18) + noise(420)
    wild = values + np.pad(30 * noise(26, seed=1), (260, 134))
    calm, shaken = (fit(each, "weekly").predict(52) for each in (values, wild))
    assert shaken.median == approx(calm.median, abs=1.5)
    assert shaken.std_error.mean() < 2 * calm.std_error.mean()


def test_shocks_are_listed_by_shape_and_the_components_add_up():
    time = np.arange(2600)
    values = daily_values(2600) + 30 * (time == 2000) - 25 * (time >= 2500)
    values[[5, 2300]] = np.nan
    details = fit(values).details()
    found = {effect.kind: effect for effect in details.effects}
    assert found.keys() == {"outlier", "level_shift"}
    assert found["outlier"].date == np.datetime64("2020-01-01") + 2000
    assert [found["outlier"].estimate, found["level_shift"].estimate] == approx([30, -25], abs=3)
    parts = details.components
    total = parts.trend + parts.seasonal + parts.cycle + parts.calendar + parts.outliers
    assert total + parts.events == approx(values, nan_ok=True)
    assert np.nanstd(parts.residual) == approx(1, abs=0.15)
    assert [(member.name, member.weight) for member in details.members] == [("structural", 1)]


def test_a_shock_in_the_last_period_widens_the_intervals():
    values = daily_values()
    struck = fit(values + 30 * (np.arange(900) == 899)).predict(7)
    assert (struck.std_error > 5 * fit(values).predict(7).std_error).all()


def test_an_event_is_sized_however_old_and_one_without_effect_is_named():
    events = (Event("fair", dt.date(2020, 7, 19)), Event("rumour", dt.date(2026, 3, 3)))
    fitted = fit(daily_values(3000) + 20 * (np.arange(3000) == 200), events=events)
    [effect] = fitted.details().effects
    assert (effect.term, effect.estimate) == ("fair", approx(20, abs=3))
    assert "the data shows no effect: rumour" in fitted.label.note


def test_regressors_can_be_turned_off():
    history, _, keys = daily_christmas(0)
    result = nightcast.forecast(history, regressors=False, **keys)
    assert result.effects.empty
    assert result.table.forecast.iloc[24] > 0.6 * history.iloc[-28:].min()


def test_the_note_suggests_a_country_for_daily_data_that_has_none():
    assert "set country" in fit(daily_values(100)).label.note
    assert fit(daily_values(100), country="US").label.note is None
    assert fit(daily_values(120), "weekly").label.note is None


def test_a_series_that_ignores_the_calendar_has_no_effects_and_loses_little():
    values = 100 + noise(1500).cumsum()
    fitted = fit(values, country="US")
    forecast = fitted.predict(60)
    assert not fitted.details().effects
    assert (np.abs(forecast.median - values[-1]) < 0.6 * forecast.std_error).all()


def test_a_holiday_seen_once_has_a_wider_interval_than_one_seen_often():
    history, actual, keys = daily_christmas(2)

    def widths(days):
        table = nightcast.forecast(history.iloc[-days:], len(actual), **keys).table
        return np.log(table.upper_95 / table.lower_95)

    once, often = widths(400), widths(2000)
    assert once[24] > 1.2 * often[24] > 2 * often[10]


def test_a_day_in_lieu_is_forecast_from_the_other_days_off():
    dates = pd.date_range("2017-01-01", "2020-07-10")
    off = USFederalHolidayCalendar().holidays(dates[0], dates[-1])
    values = pd.Series(
        100 + noise(len(dates)) - 40 * (dates.isin(off) | (dates.day_of_week > 4)), dates
    )
    table = nightcast.forecast(values[:"2020-06-30"], 10, country="US").table
    assert table.forecast.to_numpy() == approx(values["2020-07-01":].to_numpy(), abs=7)
    assert table.forecast[2] < 70, "Friday 3 July stood in for the Saturday"


@pytest.mark.parametrize("frequency", ["weekly", "business_daily"])
def test_carrying_a_fit_forward_comes_close_to_fitting_afresh(frequency):
    values = 100 + 10 * np.sin(np.arange(400) / 8.3) + 0.3 * noise(400).cumsum() + noise(400, 1)
    earlier, afresh = fit(values[:390], frequency), fit(values, frequency).predict(8)
    same = earlier.extend(known(values[:390], frequency)).predict(8)
    assert same.interval(95)[0] == approx(earlier.predict(8).interval(95)[0], rel=1e-12)
    for carried in (earlier.extend, earlier.reestimate):
        distance = carried(known(values, frequency)).predict(8).median - afresh.median
        assert (np.abs(distance) < 0.5 * afresh.std_error).all()


def test_units_change_nothing_else():
    history, _, keys = daily_christmas(1)
    plain, scaled = (nightcast.forecast(k * history[-800:], **keys).table for k in (1, 1e-9))
    assert scaled.upper_95.to_numpy() * 1e9 == approx(plain.upper_95.to_numpy(), rel=1e-5)


def test_intervals_cover_simulated_series():
    inside = {80: [], 95: []}
    for seed in range(30):
        values = np.resize(WEEK, 414) + noise(414, seed) + 0.3 * noise(414, 100 + seed).cumsum()
        forecast = fit(values[:400]).predict(14)
        for level, hits in inside.items():
            lower, upper = forecast.interval(level)
            hits.extend((lower <= values[400:]) & (values[400:] <= upper))
    assert np.mean(inside[80]) == approx(0.82, abs=0.08)
    assert np.mean(inside[95]) == approx(0.96, abs=0.035)


def test_a_series_that_was_never_negative_stays_so():
    counts = np.random.default_rng(0).poisson(1.0, 400)
    assert (Auto().fit(known(counts)).predict(6).interval(95)[0] == 0).all()


def test_a_very_long_series_takes_little_memory():
    long = InformationSet(series_of(daily_values(160_000), "daily", "1580-01-01"), country="US")
    tracemalloc.start()
    Auto().fit(long).details()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 80e6


def test_a_price_wanders_and_so_its_intervals_keep_growing():
    growth = [fit(100 + noise(250, seed).cumsum()).predict(25).std_error for seed in range(5)]
    assert np.median([each[24] / each[0] for each in growth]) == approx(5, rel=0.2)


def test_a_short_series_plain_growth_carries_on():
    path = 100 + np.arange(120.0)
    assert fit(path[:90] + noise(90)).predict(30).median == approx(path[90:], abs=3)


def test_a_weekday_that_never_has_a_value_has_a_sensible_interval():
    values = np.where(np.arange(300) % 7 == 2, np.nan, daily_values(300))
    spreads = fit(values).predict(7).std_error
    assert spreads.max() < 10 * spreads.min()

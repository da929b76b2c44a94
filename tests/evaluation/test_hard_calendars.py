"""Weekly and business-daily calendars, simulated and as published."""

import numpy as np
import pytest
from pytest import approx

from tests.support.cases import (
    ESTIMATED_KINDS,
    KINDS,
    forecasts_for,
    noise,
    published_series,
    seasonal_values,
    series_of,
)

every_kind = pytest.mark.parametrize("kind", KINDS)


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
@pytest.mark.parametrize("name", ["ICNSA", "DGS10", "CPIAUCNS"])
def test_published_series_with_awkward_calendars(shared, kind, name):
    series = published_series(shared, name)
    rows = forecasts_for(series, kind)
    assert not rows.is_fallback.any()
    assert rows.forecast.iloc[0] == approx(series.values[-1], rel=0.35)
    weekdays = {"ICNSA": {5}, "DGS10": set(range(5)), "CPIAUCNS": set(range(7))}[name]
    assert set(rows.target_date.dt.day_of_week) <= weekdays

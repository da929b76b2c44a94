from datetime import date

import numpy as np
import pytest
from pytest import approx

from nightcast.information import Event
from nightcast.models.effects.calendar import alternatives
from nightcast.models.effects.estimates import effects_of
from nightcast.models.effects.selection import reestimated, select_with_season
from nightcast.models.regressors import ALL_REGRESSORS
from tests.support.cases import airline_values, noise, published_series, series_of

N = 240
TIME = np.arange(N)


def found(values, kinds=ALL_REGRESSORS, events=(), **options):
    model = select_with_season(series_of(values, **options), kinds, events)
    return {effect.term: effect.estimate for effect in effects_of(model)}


def regressor(kind, term):
    series = series_of(TIME)
    [one] = [r for group in alternatives(kind, series.frequency) for r in group if r.term == term]
    return one.values(series.calendar, series.periods)


def test_clean_series_rarely_get_a_regressor():
    assert sum(bool(found(airline_values(N, seed))) for seed in range(40)) <= 4


@pytest.mark.parametrize(
    ("kind", "term", "size"),
    [
        ("trading_days", "weekdays", 0.4),
        ("leap_year", "leap_year", 4),
        ("easter", "easter[-8..-1]", 10),
        ("chinese_new_year", "chinese_new_year[0..14]", -10),
    ],
)
def test_a_calendar_effect_is_found_with_its_size(kind, term, size):
    values = airline_values(N) + size * regressor(kind, term)
    assert found(values) == {term: approx(size, rel=0.2)}
    assert found(values, kinds=[]) == {}


def test_an_adjusted_series_needs_more_evidence():
    values = airline_values(N) + 0.06 * regressor("trading_days", "weekdays")
    assert "weekdays" in found(values, is_adjusted=False)
    assert found(values, is_adjusted=True) == {}


@pytest.mark.parametrize(
    ("term", "persistence", "size"),
    [
        ("outlier", 0, 12),
        ("temporary_change[0.7]", 0.7, 12),
        ("temporary_change[0.88]", 0.88, 40),
        ("level_shift", 1, -12),
    ],
)
def test_an_outlier_is_found_with_its_date_shape_and_size(term, persistence, size):
    shock = np.where(TIME >= 120, float(persistence) ** np.abs(TIME - 120), 0)
    assert found(airline_values(N) + size * shock) == {f"{term} 2010-01-01": approx(size, abs=2)}


def test_a_volatile_decade_is_not_a_run_of_outliers():
    spread = np.where((TIME >= 60) & (TIME < 160), 6, 1)
    assert len(found((spread * noise(N)).cumsum())) <= 3


def test_the_moves_of_a_policy_rate_are_not_outliers():
    assert found(np.repeat([1.0, 2, 3, 2, 5, 6], 20)) == {}


def test_an_event_is_kept_only_if_it_moved_the_series():
    events = [
        Event("strike", date(2008, 3, 1), end=date(2008, 5, 31)),
        Event("tax", date(2015, 1, 1), "step"),
        Event("launch", date(2030, 1, 1)),
    ]
    values = airline_values(N) - 9 * ((TIME >= 98) & (TIME <= 100)) + 7 * (TIME >= 180)
    assert found(values, events=events) == approx({"strike": -9, "tax": 7}, abs=2)
    assert "strike" not in found(airline_values(N), events=events)
    assert "strike" not in found(values, ["outliers"], events)


def test_later_data_settles_the_shape_of_a_new_outlier():
    series = series_of(airline_values(N) - 20 * (TIME == 230))
    model = select_with_season(series.between(last=series.first + 228), ALL_REGRESSORS, ())
    for last in range(229, 235):
        model = reestimated(model, series.between(last=series.first + last), finds_outliers=True)
    assert [effect.term for effect in effects_of(model)] == ["outlier 2019-03-01"]


def test_retail_sales_have_trading_days_easter_and_april_2020(shared):
    sales = published_series(shared, "RSXFSN")
    model = select_with_season(sales.with_values(np.log(sales.values)), ALL_REGRESSORS, ())
    effects = effects_of(model)
    assert {"trading_days", "leap_year", "easter"} <= {effect.kind for effect in effects}
    assert np.datetime64("2020-04-01") in [effect.date for effect in effects]


def test_a_series_with_all_its_outliers_still_sees_a_new_one():
    values = noise(400).cumsum()
    values[10:370:15] += 12
    values[-3] += 40
    series = series_of(values)
    model = select_with_season(series.between(last=series.last - 6), ["outliers"], ())
    assert len(model.structure.regressors) == 20
    later = reestimated(model, series, True).structure.regressors
    assert len(later) == 20
    assert series.last - 2 in [regressor.period for regressor in later]

"""Peaks and dips that the calendar explains, made up and as published."""

import pandas as pd
import pytest
from pytest import approx

import nightcast
from tests.support import calendar_cases as cases


def read(shared, name):
    return pd.read_csv(shared / "data" / f"{name}.csv", index_col=0, parse_dates=True).squeeze()


@pytest.mark.parametrize("maker", cases.CHECKS)
def test_made_up_series(maker):
    assert all(cases.passes(maker, seed) for seed in range(3))


@pytest.mark.parametrize(
    ("name", "country", "term"),
    [
        ("daily_christmas", "US", "Christmas Day"),
        ("daily_christmas", None, "25 December"),
        ("weekly_black_friday", "US", "Thanksgiving Day"),
        ("ramadan", "ID", "Eid al-Fitr[-30..-1]"),
        ("month_start_spike", None, "day 1"),
    ],
)
def test_reference_series_are_forecast_and_the_cause_is_named(shared, name, country, term):
    actual = read(shared, f"hard/later/{name}")
    result = nightcast.forecast(read(shared, f"hard/{name}"), len(actual), country=country)
    assert cases.is_within_a_fifth(result, actual)
    assert result.effects.term[result.effects.estimate.abs().idxmax()] == term


def test_claims_stay_in_logs_after_2020(shared):
    claims = read(shared, "fred/ICNSA")
    result = nightcast.forecast(claims["2005":"2022-10"], 26)
    assert cases.keeps_logs_and_a_floor(result, claims["2022-11":].iloc[:26])


@pytest.mark.parametrize("keys", [{"country": None}, {"adjusted": True}, {"regressors": "easter"}])
def test_a_moving_holiday_needs_a_country_and_an_unadjusted_series(keys):
    history, _, own = cases.ramadan(0)
    assert "holiday" not in set(nightcast.forecast(history, **own | keys).effects.kind)


@pytest.mark.parametrize("maker", [cases.ramadan, cases.daily_christmas, cases.weekly_black_friday])
def test_sarima_takes_holidays_too(maker):
    history, actual, keys = maker(1)
    result = nightcast.forecast(history, len(actual), "sarima", transform="log", **keys)
    assert result.table.forecast.to_numpy() == approx(actual.to_numpy(), rel=0.2)
    assert "holiday" in set(result.effects.kind)

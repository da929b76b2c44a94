"""Predictors that are awkward work, or are refused with the cure."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import nightcast
from nightcast.errors import NightcastError
from tests.support.cases import assert_sound, dated, noise, small_grid

N = 120
PRICE, RATE = (dated(noise(N + 6, seed), name=name) for seed, name in enumerate(("price", "rate")))
SALES = (50 + 3 * PRICE[:N] + 0.2 * noise(N, 9).cumsum()).rename("sales")
KINDS = ["auto", "sarima", "arma", "arfima"]


def fitted(predictors, kind="sarima", series=SALES, **keys):
    keys = small_grid(kind) | {"transform": "none"} | keys
    return nightcast.forecast(series, 3, kind, predictors=predictors, **keys)


def size(result, term="price"):
    return result.coefficients.set_index("term").estimate[term]


@pytest.mark.parametrize("kind", KINDS)
def test_gaps_a_late_start_and_huge_units_work_and_are_noted(kind):
    price = (1e13 * PRICE).mask(np.arange(N + 6) == 70)[24:]
    result = fitted([price, RATE], kind, holdout=2)
    assert (size(result) * 1e13, size(result, "rate")) == approx((3, 0), abs=0.15)
    assert "filled in: price" in result.table.note[0]
    assert "starts at 2002-01-01" in result.table.note[0]
    assert list(result.components.trend.isna()) == [True] * 24 + [False] * 96
    assert not result.backtests.is_fallback.any()
    assert not result.effects.term.str.contains("price").any()
    assert_sound(result.update([50.0] * 5).model_forecasts)


def test_a_finer_predictor_counts_by_its_mean_even_if_only_a_part_is_out():
    quarters = PRICE.resample("QS").mean()
    sales = (50 + 3 * quarters + 0.1 * noise(42, 9).cumsum())[:40].rename("sales")
    results = [fitted(PRICE[: N + months], series=sales) for months in (0, 2, 3)]
    assert size(results[0]) == approx(3, abs=0.1)
    assert results[2].table.forecast[0] == approx(fitted(quarters, series=sales).table.forecast[0])
    errors = [result.model_forecasts.std_error[0] for result in results]
    assert errors[0] > errors[1] > 3 * errors[2]


@pytest.mark.parametrize("rule", ["QS", "W", "B"])
def test_other_calendars_are_put_on_the_targets(rule):
    dates = pd.date_range("1999-12-01", "2009-12-31", freq=rule)
    price = pd.Series(noise(len(dates)).cumsum(), dates, name="price")
    months = price.resample("MS").mean().reindex(SALES.index).ffill()
    result = fitted(price, series=(3 * months + 0.1 * noise(N, 9).cumsum()).rename("sales"))
    assert size(result) == approx(3, abs=0.05)
    assert_sound(result.model_forecasts)


def test_a_short_series_keeps_the_season_that_a_predictor_explains():
    heat = dated(10 * np.sin(np.arange(27) * np.pi / 6) + 0.3 * noise(27), name="heat")
    sales = (100 + 2 * heat + 0.3 * noise(27, 1))[:24].rename("sales")
    assert size(fitted(heat, "auto", sales), "heat") == approx(2, abs=0.1)


def test_a_scenario_replaces_a_plan_but_not_an_observation():
    planned = fitted({"series": PRICE, "known_ahead": True})
    dearer = planned.scenario({"price": {"2010-02": PRICE["2010-02-01"] + 1}})
    assert list(dearer.table.forecast - planned.table.forecast) == approx([0, size(planned), 0])
    with pytest.raises(NightcastError, match="observed to 2010-06-01"):
        fitted(PRICE).scenario({"price": {"2010-02": 1.0}})


def test_a_combination_says_which_members_ignore_them():
    with pytest.warns(UserWarning, match="has no effect on ets"):
        result = fitted(PRICE, "combination", of=["sarima", "ets"])
    assert result.members.specification[0].endswith("predictors")


TIME = dated(np.arange(N + 6.0), name="time")


@pytest.mark.parametrize(
    ("predictors", "keys", "words"),
    [
        ((0 * PRICE + 7), {}, "price is constant"),
        ([PRICE, PRICE], {}, 'names "price" twice'),
        ([PRICE, RATE, PRICE.rename("copy")], {}, "copy only repeats price, "),
        ([PRICE, RATE, (PRICE - RATE + 1).rename("gap")], {}, "gap only repeats price and rate"),
        ([PRICE, SALES], {}, "sales is the series itself"),
        ((2 * SALES).rename("twice"), {}, "follows exactly from twice"),
        (TIME, {"order": [0, 2, 1]}, "own trend"),
        (TIME, {"order": [0, 1, 1], "drift": True}, "own trend"),
        (TIME, {"kind": "arma", "trend": 1}, "own trend"),
        (PRICE[N:], {}, "no value up to 2009-12-31"),
        (PRICE[N - 5 :], {}, "need 10 periods in common"),
        (PRICE[:60], {}, "stops at 2004-12-01"),
        (PRICE * np.nan, {}, "price has no values"),
        (PRICE.rename("ar1"), {}, "Rename"),
        (PRICE.rename(None), {}, "needs a name"),
        (["price"], {}, "not its name"),
        ({"series": PRICE, "lag": 1}, {}, 'Did you mean "lags"'),
        ({"series": PRICE, "lags": -1}, {}, "from 0 to 60"),
        ({"series": PRICE, "lags": "0..50"}, {}, "the limit is 50"),
        (PRICE, {"kind": "ets"}, "no model uses them"),
    ],
)
def test_what_cannot_work_is_refused(predictors, keys, words):
    with pytest.raises(NightcastError, match=words):
        fitted(predictors, **keys)

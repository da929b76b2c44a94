"""Nothing that was unknown at an origin moves a forecast made there."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nightcast.evaluation.backtest import backtest
from nightcast.evaluation.origins import rolling_origins
from nightcast.history import History
from nightcast.information import TARGET, InformationSet, Predictor
from tests.support.cases import evaluated, noise, seasonal_values, series_of, settings_for

LENGTH, HOLDOUT = 60, 6
DATES = series_of(np.zeros(LENGTH + 12)).dates


def released(vintages):
    """The history in which each list of values comes out two weeks after its last month."""
    dated = [(DATES[len(values)] + 14, series_of(values)) for values in vintages]
    return History.from_vintages(dated, series_of([]).calendar)


@settings(max_examples=12)
@given(
    seed=st.integers(0, 2**32),
    kind=st.sampled_from(["auto", "sarima"]),
    refit=st.sampled_from(["none", "estimate", "select"]),
    origin=st.integers(LENGTH - HOLDOUT - 1, LENGTH - 2),
    is_real_time=st.booleans(),
)
def test_values_vintages_and_the_end_of_an_event(seed, kind, refit, origin, is_real_time):
    rng = np.random.default_rng(seed)
    values = seasonal_values(LENGTH, seed)
    values[origin - 1 : origin + 1] -= 25
    past = [values[:n] + rng.normal(0, 0.1, n) for n in range(50, origin + 2)]

    def forecasts_in_some_future():
        future = np.append(past[-1], rng.normal(100, 20, LENGTH - origin - 1))
        later = [
            future[:n] + is_real_time * rng.normal(0, 0.1, n) for n in range(origin + 2, LENGTH + 1)
        ]
        ending = {
            "name": "strike",
            "date": str(DATES[origin - 1]),
            "end": str(DATES[origin + rng.integers(9)]),
        }
        unforeseen = {"name": "law", "date": str(DATES[origin + rng.integers(1, 9)])}
        keys = settings_for(
            kind, holdout=HOLDOUT, horizon=3, refit=refit, events=[ending, unforeseen]
        )
        history = released([*past, *later]) if is_real_time else None
        rows = evaluated(series_of(later[-1]), keys, history).tables["backtests"]
        return rows[rows.origin_date <= DATES[origin]].drop(columns="actual")

    first = forecasts_in_some_future()
    assert first.origin_date.max() == DATES[origin]
    pd.testing.assert_frame_equal(first, forecasts_in_some_future(), check_exact=True)


@settings(max_examples=8)
@given(
    seed=st.integers(0, 2**32),
    kind=st.sampled_from(["auto", "sarima", "arma"]),
    refit=st.sampled_from(["none", "estimate", "select"]),
    lead=st.integers(-1, 6),
    is_real_time=st.booleans(),
)
def test_a_predictors_future_counts_only_if_it_is_known_ahead(
    seed, kind, refit, lead, is_real_time
):
    rng, origin = np.random.default_rng(seed), LENGTH - 3
    price = 10 + rng.normal(size=LENGTH + 6)
    target = series_of(seasonal_values(LENGTH, seed) + 5 * price[:LENGTH])

    def forecasts_in_some_future(known_ahead):
        values = np.append(price[: origin + 1], rng.normal(10, 1, 8))[: LENGTH + lead]
        history = released([values[:n] for n in range(45, len(values) + 1)])
        predictor = {"series": "price", "lags": "0..1", "known_ahead": known_ahead}
        keys = settings_for(kind, refit=refit, predictors=predictor)
        known = keys.information(target).with_all_series({TARGET: target, "price": history.latest})
        known = replace(known, vintages={"price": history} if is_real_time else {})
        test = backtest(keys.model(kind), rolling_origins(known, 3, 2)[:2], keys)
        assert test.origins[-1].period == target.first + origin
        return np.array([test.numbers[name][-1] for name in ("forecast", "upper_95")])

    assert (forecasts_in_some_future(False) == forecasts_in_some_future(False)).all()
    assert (forecasts_in_some_future(True) != forecasts_in_some_future(True)).all()


def test_a_predictor_known_ahead_has_its_vintage_and_then_todays_values():
    other, target = released([np.full(n, float(n)) for n in range(40, 62)]), series_of(noise(60))
    today = InformationSet(target, related={"other": other.latest}, vintages={"other": other})
    for known_ahead, expected in (False, [58] * 57), (True, [58] * 58 + [61] * 3):
        regressed = replace(today, predictors=(Predictor("other", known_ahead=known_ahead),))
        assert list(regressed.at_origin(target.last - 3).related["other"].values) == expected


@pytest.mark.parametrize("refit", ["none", "estimate"])
def test_an_event_in_the_holdout_is_learned_as_it_happens_and_noted(refit):
    values = seasonal_values(LENGTH)
    values[-4] -= 30
    keys = {
        "holdout": HOLDOUT,
        "refit": refit,
        "events": [{"name": "strike", "date": str(DATES[LENGTH - 4])}],
    }
    tables = evaluated(series_of(values), settings_for("sarima", **keys)).tables
    rows = tables["backtests"].query("model == 'sarima' and horizon == 1")
    assert list(rows.specification.str.contains("events")) == [False] * 3 + [True] * 3
    assert tables["accuracy"].query("model == 'sarima'").note.str.contains("strike").all()


def test_other_series_keep_todays_publication_lags():
    target = series_of(noise(20), "quarterly")
    related = {"early": series_of(noise(61)), "late": series_of(noise(58))}
    related["weekly"] = series_of(noise(268), "weekly")
    then = InformationSet(target, related=related).at_origin(target.last - 2)
    lost = {name: related[name].last - seen.last for name, seen in then.related.items()}
    assert (then.series.last, lost) == (target.last - 2, {"early": 6, "late": 6, "weekly": 26})


def test_other_series_are_seen_in_the_vintage_of_as_long_after_the_origin():
    other = released([np.full(n, float(n)) for n in range(40, 62)])
    target = series_of(noise(20), "quarterly")
    today = InformationSet(target, related={"other": other.latest}, vintages={"other": other})
    assert list(today.at_origin(target.last - 2).related["other"].values) == [55] * 55

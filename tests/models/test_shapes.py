"""Awkward shapes, bounds, and events that recur or have a stated size."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import nightcast
from benchmarks import hard_series
from benchmarks.hard_series import case_of, is_right
from nightcast.config.load import settings_from
from nightcast.config.settings import ForecastSettings
from nightcast.errors import ConfigError, DataError
from nightcast.models.guarded import fit_model
from nightcast.models.kinds import model_of
from nightcast.models.shapes.prior import PriorAdjustments
from nightcast.models.shapes.regular_gaps import RegularGaps
from nightcast.sources.assembly import assemble
from tests.support.cases import KINDS, ORDERED, dated, known_of, noise, seasonal_values, small_grid

SHAPED = {
    "discontinued": "discontinued",
    "launch": "launch",
    "closed_winter": "closure",
    "ytd": "running_total",
    "new_season": "new_season",
    "two_years": "short_season",
    "six_day_week": "regular_gaps",
}
PARTS = ["trend", "seasonal", "calendar", "outliers", "events", "cycle"]
SALES = dated(seasonal_values())  # to December 2007


def fit_of(history, kind="auto", **keys):
    settings = settings_from({"models": [kind], **keys})
    known = settings.information(assemble(history.index, history))
    return fit_model(settings.model(kind), known, settings.horizon)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", hard_series.KINDS)
def test_each_hard_kind_is_forecast_rightly(kind, seed):
    case = case_of(kind, seed)
    assert is_right(kind, nightcast.forecast(case.history, **case.keys).table, case.later)


@pytest.mark.parametrize("kind", hard_series.KINDS)
def test_each_reference_input_is_forecast_rightly(shared, kind):
    case = hard_series.reference_case(shared, kind)
    assert is_right(kind, nightcast.forecast(case.history, **case.keys).table, case.later)


@pytest.mark.parametrize(("kind", "shape"), SHAPED.items())
def test_detect_chooses_the_shapes(kind, shape):
    case = case_of(kind, 0)
    others = [name for name in SHAPED.values() if name != shape]
    plain, without, alone = (
        nightcast.forecast(case.history, detect=detect, **case.keys).table
        for detect in (False, others, shape)
    )
    pd.testing.assert_frame_equal(plain, without)
    assert is_right(kind, alone, case.later)
    assert plain.note[0] != alone.note[0]


@pytest.mark.parametrize("kind", ["launch", "closed_winter", "ytd", "new_season", "two_years"])
def test_components_add_up_and_paths_agree_with_the_quantiles(kind):
    case = case_of(kind, 1)
    result, distribution = nightcast.forecast(case.history), fit_of(case.history).distribution
    total = distribution.transform.invert(result.components[PARTS].sum(axis=1, skipna=False))
    assert total.count() >= 24
    np.testing.assert_allclose(total.dropna(), case.history[total.notna().to_numpy()])
    paths, levels = distribution.paths(4000), [0.1, 0.5, 0.9]
    low, _, high = quantiles = distribution.quantile(levels)
    assert (abs(np.quantile(paths, levels, axis=0) - quantiles) <= 0.08 * (high - low)).all()


def test_a_running_total_has_paths_that_rise_within_a_year_and_may_start_in_any_month():
    flows = seasonal_values(108)
    history = dated(flows.reshape(-1, 12).cumsum(axis=1).ravel()[:-6], "2000-04-01")
    fit = fit_of(history, horizon=12)
    assert "each April" in fit.label.note
    steps = np.diff(fit.distribution.paths(200), prepend=history.iloc[-1])
    assert ((steps < 0) == (np.arange(12) == 6)).all()


@pytest.mark.parametrize("refit", ["none", "estimate"])
def test_a_backtest_finds_a_shape_only_once_its_origin_shows_it(refit):
    history = dated(np.append(seasonal_values(60), np.zeros(9)))
    rows = nightcast.forecast(history, 1, holdout=11, refit=refit).backtests.query(
        "model == 'auto'"
    )
    is_found = rows.note.fillna("").str.contains("discontinued")
    assert list(is_found) == [False] * 8 + [True] * 3
    assert not rows.forecast[is_found].any()


@pytest.mark.parametrize("refit", ["none", "estimate"])
@pytest.mark.parametrize("kind", ["launch", "closed_winter", "ytd_no_january", "diwali_events"])
def test_a_shape_holds_at_every_origin(kind, refit):
    case = case_of(kind, 0)
    whole = pd.concat([case.history, case.later])
    result = nightcast.forecast(whole, holdout=12, refit=refit, **case.keys)
    rows = result.backtests.query("model == 'auto'")
    assert ((rows.forecast - rows.actual).abs() <= 0.2 * rows.actual).all()


def test_sporadic_sales_have_no_shape():
    sales = np.random.default_rng(0).poisson(0.7, (300, 72))
    found = [PriorAdjustments.of(model_of("auto"), known_of(values)).steps for values in sales]
    assert sum(map(bool, found)) <= 3


def test_a_benchmark_and_a_stated_model_take_the_series_as_it_is():
    history = case_of("ytd", 0).history
    assert nightcast.forecast(history, 1, "naive").table.forecast[0] == history.iloc[-1]
    assert "running" not in str(nightcast.forecast(history, 1, "arma", p=1, q=0).table.note[0])


def test_a_few_rising_months_are_not_taken_for_growth():
    table = nightcast.forecast(dated([100, 111, 121, 135, 146, 162])).table
    assert (table.forecast == 162).all()


def test_every_set_of_weekdays_is_read_and_forecast_for_its_own_days():
    days = pd.date_range("2024-01-01", periods=140)
    for size in range(2, 7):
        for weekdays in combinations(range(7), size):
            dates = days[days.day_of_week.isin(weekdays)]
            series = assemble(dates, noise(len(dates)))
            is_listed = RegularGaps.ahead(known_of(series), 14).is_listed
            listed = series.calendar.dates(series.future_periods(14)[is_listed])
            assert set(pd.DatetimeIndex(listed).day_of_week) == set(weekdays)


def test_a_day_without_values_has_no_path_and_is_no_part_of_a_total():
    days = pd.date_range("2024-01-01", "2024-04-30")
    history = pd.Series(100 + noise(len(days)), days)[days.day_of_week < 6]
    result = nightcast.forecast(history, 31, "theta")
    dates = list(result.table.target_date)
    assert list(result.paths(4).index) == list(result.probability(above=100).index) == dates
    may = result.measure(frequency="monthly", aggregate="sum").forecast
    assert list(may) == pytest.approx([27 * 100], rel=0.01)


def test_every_other_day_is_still_refused():
    with pytest.raises(DataError, match="about 2 days apart"):
        assemble(pd.date_range("2024", periods=60, freq="2D"), noise(60))


def test_holidays_are_learned_from_the_gaps():
    import holidays

    days = pd.bdate_range("2015", "2025-12-31")
    is_open = ~days.isin(pd.to_datetime(list(holidays.US(years=range(2015, 2026)))))
    history = pd.Series(100 + noise(len(days)), days)[is_open]
    table = nightcast.forecast(history, 261, "naive").table
    assert list(table.target_date) == list(pd.bdate_range("2026", "2026-12-31"))
    noted = table.target_date[table.note.notna()]
    assert list(noted.dt.date) == sorted(d for d in holidays.US(years=2026) if d.weekday() < 5)


def test_gaps_at_random_teach_no_holidays():
    values = np.where(noise(2000) > 1, np.nan, 1.0)
    known = known_of(np.r_[1, values, 1], frequency="business_daily")
    assert not RegularGaps.ahead(known, 260).is_holiday.any()


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "bvar"])
def test_bounds_hold_for_every_kind(kind):
    keys = {"model": kind, "holdout": 2, **small_grid(kind)}
    result = nightcast.forecast(SALES, 12, bounds=(123, 126), **keys)
    for table in (result.table, result.backtests):
        numbers = table[[*ORDERED, "mean"]].to_numpy()
        assert numbers.min() > 123 - 1e-9
        assert numbers.max() == pytest.approx(126)


def test_a_last_value_out_of_bounds_is_noted():
    assert "out of bounds" in nightcast.forecast(SALES, 1, "naive", bounds=(None, 5)).table.note[0]


@pytest.mark.parametrize("kind", ["auto", "naive"])
@pytest.mark.parametrize(
    ("event", "factor", "offset"),
    [
        ({"date": "2008-02", "effect": "-40%"}, [1, 0.6, 1], 0),
        ({"date": "2008-02", "kind": "step", "effect": 25}, 1, [0, 25, 25]),
        ({"dates": ["2008-01", "2008-03"], "effect": "-100%"}, [0, 1, 0], 0),
    ],
)
def test_an_event_of_a_stated_size_moves_every_quantile(kind, event, factor, offset):
    plain = nightcast.forecast(SALES, 3, kind).table[ORDERED]
    moved = nightcast.forecast(SALES, 3, kind, events={"name": "works", **event}).table
    np.testing.assert_allclose(moved[ORDERED].T, plain.T * np.array(factor) + np.array(offset))
    assert "stated size: works" in moved.note[0]


def test_a_stated_event_that_has_passed_is_taken_out_of_the_past():
    event = {"name": "works", "date": "2007-11", "end": "2007-12", "effect": "-40%"}
    result = nightcast.forecast(SALES * np.where(np.arange(96) < 94, 1, 0.6), 3, events=event)
    np.testing.assert_allclose(
        result.table.forecast, nightcast.forecast(SALES, 3).table.forecast, 1e-4
    )
    assert list(result.components.events[-3:] < 0) == [False, True, True]


def test_the_keys_survive_being_stored():
    events = [
        {"name": "fair", "dates": ["2020-03", ["2021-04-02", "2021-04-09"]], "effect": "+5 %"},
        {"name": "works", "date": 2022, "effect": -3},
    ]
    settings = settings_from({"events": events, "bounds": [0, np.inf], "detect": ["Running total"]})
    stored = ForecastSettings.model_validate_json(settings.canonical_json())
    assert stored.canonical_json() == settings.canonical_json()
    assert (stored.bounds, stored.detect) == ((0, None), ("running_total",))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"bounds": [5, 1]}, "must rise"),
        ({"bounds": [0, np.nan]}, "must rise"),
        ({"bounds": 0}, "a lowest and a highest"),
        ({"detect": ["lunch"]}, "launch"),
        ({"events": {"name": "a"}}, "needs a date"),
        ({"events": {"name": "a", "date": 2020, "dates": [2021]}}, "takes no date"),
        ({"events": {"name": "a", "dates": [[2021, 2020]]}}, "a later last one"),
        ({"events": {"name": "a", "date": 2020, "effect": "-140%"}}, "must be a percentage"),
    ],
)
def test_bad_keys_are_refused(keys, message):
    with pytest.raises(ConfigError, match=message):
        nightcast.forecast(SALES, **keys)

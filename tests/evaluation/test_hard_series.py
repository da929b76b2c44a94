"""Series that break other forecasting tools, for every model kind at every frequency."""

import numpy as np
import pytest
from pytest import approx

from nightcast.errors import RefusedError
from nightcast.periods import Frequency
from tests.support.cases import (
    ESTIMATED_KINDS,
    FREQUENCIES,
    KINDS,
    ORDERED,
    assert_sound,
    forecasts_for,
    noise,
    seasonal_values,
    series_of,
    tables_for,
)

every_kind = pytest.mark.parametrize("kind", KINDS)
every_frequency = pytest.mark.parametrize("frequency", FREQUENCIES)
TIME = np.arange(1, 125)
PATHS = {
    "line": (1.0 * TIME, 1e-9),
    "line with floating-point noise": (TIME + 1e-12 * noise(124), 1e-9),
    "rounded line": (np.round(TIME / 3, 2), 1e-3),
    "falling line": (50.0 - TIME, 1e-9),
    "growth": (100 * 1.02**TIME, 1e-9),
    "rounded growth": (np.round(100 * 1.02**TIME, 2), 1e-4),
    "line in whole numbers": (np.round(20 + 2.37 * TIME), 5e-3),
    "growth in whole thousands": (1000 * np.round(100 * 1.02**TIME), 5e-3),
}


def with_season(frequency):
    """A seasonal series of four cycles or more."""
    season = Frequency(frequency).season
    return seasonal_values(max(60, round(4 * season)), season=season)


def is_expected_fallback(kind, frequency):
    return (kind, frequency) == ("seasonal_naive", "annual")


@every_kind
@pytest.mark.parametrize(
    ("frequency", "value"), [*((each, 7) for each in FREQUENCIES), ("monthly", 0), ("daily", -0.1)]
)
def test_a_constant_is_forecast_flagged_and_not_searched(kind, frequency, value):
    tables = tables_for(series_of([value] * 30, frequency), kind, holdout=2)
    rows = tables["model_forecasts"]
    assert (rows[ORDERED] == value).all(axis=None)
    assert rows.note.str.contains("constant").all()
    assert tables["candidates"].empty
    assert len(tables["accuracy"]) and tables["accuracy"].mase.isna().all()


@pytest.mark.parametrize("kind", [*ESTIMATED_KINDS, "drift"])
@pytest.mark.parametrize("path", PATHS)
def test_an_exact_path_continues_at_every_frequency(kind, path):
    values, tolerance = PATHS[path]
    for frequency in FREQUENCIES:
        rows = forecasts_for(series_of(values[:100], frequency), kind, horizon=24)
        assert rows.forecast.to_numpy() == approx(values[100:], rel=tolerance)


@pytest.mark.parametrize("kind", ESTIMATED_KINDS)
def test_an_exact_season_on_a_line_continues(kind):
    values = TIME + np.resize([5, 3, 0, 4, -2, 6, 1, 1, 9, 0, 2, 7], 124)
    assert forecasts_for(series_of(values[:100]), kind).forecast.to_numpy() == approx(values[100:])


def test_on_an_exact_path_the_naive_forecasts_stay_naive():
    series = series_of(TIME[:100])
    assert (forecasts_for(series, "naive").forecast == 100).all()
    assert forecasts_for(series, "seasonal_naive").forecast.iloc[0] == 89


@every_kind
@every_frequency
def test_fewer_than_three_values_are_refused_with_the_minimum(kind, frequency):
    for values in ([], [5], [5, np.nan, 6]):
        with pytest.raises(RefusedError, match="at least 3"):
            tables_for(series_of(values, frequency), kind)


@every_kind
@every_frequency
def test_a_few_values_among_many_gaps_get_a_forecast(kind, frequency):
    for count in (3, 9):
        values = np.full(11 * (count - 1) + 1, np.nan)
        values[::11] = 100 + noise(count)
        assert forecasts_for(series_of(values, frequency), kind).forecast.between(90, 110).all()


@every_kind
@every_frequency
def test_four_values_get_a_labelled_simple_forecast_near_the_data(kind, frequency):
    tables = tables_for(series_of([134, 140, 222, 213], frequency), kind)
    rows = tables["model_forecasts"]
    assert_sound(rows)
    assert len(tables["backtests"]) == 1
    if kind == "drift":
        assert rows.forecast.iloc[0] == approx(213 + (213 - 134) / 3)
        return
    assert rows.forecast.between(134, 222).all()
    assert set(rows.specification) == {"naive"}
    assert set(rows.is_fallback) == set(rows.note.notna()) == {kind != "naive"}


@pytest.mark.parametrize("kind", [*ESTIMATED_KINDS, "seasonal_naive"])
@pytest.mark.parametrize(
    ("frequency", "n"),
    [("quarterly", 7), ("monthly", 14), ("weekly", 95), ("business_daily", 9), ("daily", 13)],
)
def test_under_two_cycles_there_is_no_seasonal_model_and_a_reason(kind, frequency, n):
    tables = tables_for(series_of(with_season(frequency)[:n], frequency), kind, holdout=0)
    assert_sound(tables["model_forecasts"])
    assert (tables["components"].seasonal == 0).all()
    assert "too short" in tables["models"].note.item()


@every_kind
@every_frequency
def test_units_change_nothing_else(kind, frequency):
    values = with_season(frequency)
    plain = forecasts_for(series_of(values, frequency), kind)
    assert set(plain.is_fallback) == {is_expected_fallback(kind, frequency)}
    for factor in (1e-9, 1e12):
        scaled = forecasts_for(series_of(factor * values, frequency), kind)
        assert scaled.specification.iloc[0] == plain.specification.iloc[0]
        assert scaled[ORDERED].to_numpy() / factor == approx(plain[ORDERED].to_numpy(), rel=1e-5)


@every_kind
@every_frequency
def test_values_of_both_signs_stay_in_levels_and_logs_are_refused(kind, frequency):
    series = series_of(np.tile([5, 3, 0, 4, -2, 6], 10), frequency)
    tables = tables_for(series, kind, holdout=0)
    assert_sound(tables["model_forecasts"])
    assert tables["model_forecasts"].forecast.abs().max() < 20
    assert set(tables["models"]["transform"]) == {"none"}
    with pytest.raises(RefusedError, match=str(series.dates[2])):
        tables_for(series, kind, transform="log")


@every_kind
@every_frequency
def test_a_gap_keeps_its_slot_unscored_and_empty_ends_are_trimmed(kind, frequency):
    n = 110 if frequency == "weekly" else 80
    values = 100 + noise(n)
    values[-3] = np.nan
    series = series_of([np.nan, *values, np.nan, np.nan], frequency)
    tables = tables_for(series, kind, holdout=4, horizon=2)
    rows = tables["model_forecasts"]
    assert_sound(tables["backtests"])
    assert rows.forecast.between(96, 104).all()
    assert rows.origin_date.iloc[0] == series.dates[-3]
    assert set(rows.is_fallback) == {is_expected_fallback(kind, frequency)}
    assert len(tables["components"]) == n
    assert np.isnan(tables["components"].residual.iloc[-3])
    assert list(tables["accuracy"].n) == [2, 1, 3]


@pytest.mark.parametrize("kind", [*ESTIMATED_KINDS, "seasonal_naive"])
@pytest.mark.parametrize("frequency", ["quarterly", "monthly", "business_daily", "daily"])
def test_seasons_stay_aligned_across_a_gap(kind, frequency):
    season = int(Frequency(frequency).season)
    is_peak = np.arange(80 + season) % season == season - 1
    values = 100 + 0.5 * noise(80) + 30 * is_peak[:80]
    values[74] = np.nan
    rows = forecasts_for(series_of(values, frequency), kind, horizon=season)
    assert rows.forecast.to_numpy() == approx(100 + 30 * is_peak[80:], abs=3)


@every_kind
@every_frequency
def test_a_random_walks_interval_grows_with_the_root_of_the_horizon(kind, frequency):
    step = round(Frequency(frequency).season) if kind == "seasonal_naive" else 1
    walk = series_of(noise(400, seed=3).cumsum(), frequency)
    rows = forecasts_for(walk, kind, horizon=9 * step)
    width = (rows.upper_95 - rows.lower_95).to_numpy()[step - 1 :: step]
    # The classical kinds are stationary by definition, so their intervals soon level off.
    tolerance = 0.3 if kind in ("arma", "arfima") else 0.2
    assert width[[3, 8]] / width[0] == approx([2, 3], rel=tolerance)


def test_start_up_residuals_of_a_differenced_model_are_left_out():
    tables = tables_for(series_of(1e6 + noise(200, seed=3).cumsum()), "sarima", holdout=0)
    assert np.isnan(tables["components"].residual.iloc[0])
    assert tables["correlograms"].acf.abs().max() < 0.25
    assert tables["candidates"].query("is_selected").box_p.iloc[-1] > 0.01


@pytest.mark.parametrize("kind", ["arma", "arfima", "sarima", "ets"])
def test_a_candidate_that_breaks_down_has_its_reason_and_cannot_win(kind):
    over_differenced = np.diff(noise(61))
    values = (
        np.sin(np.arange(60) / 2) + 1e-4 * over_differenced if kind == "ets" else over_differenced
    )
    tables = tables_for(series_of(values), kind, holdout=0)
    assert_sound(tables["model_forecasts"])
    troubled = tables["candidates"].query("status != 'ok'")
    assert len(troubled) and troubled.note.notna().all() and not troubled.is_selected.any()
    assert tables["candidates"].is_selected.any()


@every_kind
@pytest.mark.parametrize(
    "values",
    [[*[1] * 40, 2], np.where(np.arange(60) % 17 == 3, 4, 0)],
    ids=["a rate that moves once", "sparse counts"],
)
def test_a_series_that_seldom_moves_is_not_forecast_with_certainty(kind, values):
    rows = forecasts_for(series_of(values), kind)
    assert (rows.upper_95 - rows.lower_95).min() > 0.05

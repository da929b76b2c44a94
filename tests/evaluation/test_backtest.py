"""Rolling origins: what each one sees, and that none goes missing."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from nightcast.config.load import settings_from
from tests.support.cases import (
    KINDS,
    assert_sound,
    evaluated,
    forecasts_for,
    noise,
    seasonal_values,
    series_of,
    settings_for,
    tables_for,
)

REFITS = ["none", "estimate", "select"]


@pytest.mark.parametrize("refit", REFITS)
@pytest.mark.parametrize("kind", KINDS)
def test_nothing_after_an_origin_moves_its_forecast(kind, refit):
    values = seasonal_values(72)
    changed = np.concatenate([values[:-2], [-500, 9000]])
    settings = settings_for(kind, holdout=4, horizon=4, refit=refit)
    before, after = (evaluated(series_of(v), settings).tables for v in (values, changed))

    origin = series_of(values).dates[-3]
    early, late = (
        before["backtests"].origin_date <= origin,
        before["backtests"].origin_date > origin,
    )
    old, new = (tables["backtests"].drop(columns="actual") for tables in (before, after))
    assert not old.is_fallback.any()
    pd.testing.assert_frame_equal(old[early], new[early], check_exact=True)
    if refit != "none":  # the change is one that a later origin does notice
        assert (old[late].std_error != new[late].std_error).any()
    assert old[early].origin_date.nunique() == 3
    for table in ("models", "coefficients", "candidates", "effects", "members"):
        old, new = (t[table].query("sample == 'training'") for t in (before, after))
        pd.testing.assert_frame_equal(old.reset_index(drop=True), new.reset_index(drop=True))


@pytest.mark.parametrize("kind", KINDS)
def test_select_gives_what_a_fresh_forecast_from_that_origin_would(kind):
    values = seasonal_values(60)
    rows = tables_for(series_of(values), kind, holdout=2, horizon=1, refit="select")["backtests"]
    fresh = forecasts_for(series_of(values[:-1]), kind, horizon=1)
    assert rows.iloc[-1].upper_95 == approx(fresh.iloc[0].upper_95)


def test_every_origin_forecasts_each_horizon_that_has_an_actual():
    values = noise(40).cumsum()
    rows = tables_for(series_of(values), "naive", holdout=5, horizon=3)["backtests"]
    pairs = [(o, h) for o in range(34, 39) for h in (1, 2, 3) if o + h < 40]
    dates = series_of(values).dates
    assert list(rows.horizon) == [h for _, h in pairs]
    assert list(rows.origin_date) == [dates[o] for o, _ in pairs]
    assert list(rows.target_date) == [dates[o + h] for o, h in pairs]
    assert list(rows.forecast) == [values[o] for o, _ in pairs]
    assert list(rows.actual) == [values[o + h] for o, h in pairs]
    assert set(rows.data_basis) == {"revised"}


@pytest.mark.parametrize(
    ("keys", "first", "last"),
    [
        ({"refit": "none"}, 0, 34),
        ({"refit": "estimate"}, 0, 38),
        ({"refit": "estimate", "window": 10}, 29, 38),
        ({"refit": "select", "window": 10}, 29, 38),
        ({"refit": "none", "window": 10}, 25, 34),
    ],
)
def test_refit_and_window_decide_which_values_give_the_estimates(keys, first, last):
    values = noise(40).cumsum()
    tables = tables_for(series_of(values), "drift", holdout=5, horizon=1, **keys)
    slope = (values[last] - values[first]) / (last - first)
    assert tables["backtests"].forecast.iloc[-1] == approx(values[38] + slope)
    whole_slope = (values[39] - values[0]) / 39
    assert tables["model_forecasts"].forecast.iloc[0] == approx(values[39] + whole_slope)


@pytest.mark.parametrize(("n", "origins"), [(3, 0), (4, 1), (14, 4), (36, 12), (72, 24), (200, 24)])
def test_the_default_holdout_shrinks_on_a_short_series(n, origins):
    result = evaluated(series_of(noise(n)), settings_for("naive"))
    assert result.tables["backtests"].origin_date.nunique() == origins
    assert not result.warnings


def test_a_stated_holdout_that_leaves_too_little_shrinks_with_a_warning():
    result = evaluated(series_of(noise(12)), settings_for("naive", holdout=10))
    assert result.tables["backtests"].origin_date.nunique() == 4
    assert "holdout = 10" in result.warnings[0]
    assert not evaluated(series_of(noise(12)), settings_for("naive", holdout=9)).warnings


@pytest.mark.parametrize("gap", [34, 36])
def test_a_gap_is_neither_scored_nor_an_origin(gap):
    values = noise(40).cumsum()
    values[gap] = np.nan
    series = series_of(values)
    rows = tables_for(series, "naive", holdout=5, horizon=2, refit="none")["backtests"]
    assert series.dates[gap] not in set(rows.target_date.to_numpy("datetime64[D]"))
    assert rows.origin_date.nunique() == (5 if gap == 34 else 4)
    assert series.dates[gap] not in set(rows.origin_date.to_numpy("datetime64[D]"))
    assert series.dates[gap + 1] in set(rows.origin_date.to_numpy("datetime64[D]"))


@pytest.mark.parametrize("refit", ["none", "estimate"])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "values",
    [
        [*[7] * 40, 7, 9, 6, 8, 5],
        [*np.exp(0.08 * np.arange(40) + 0.1 * noise(40)), 22, 0, -3, 20, 25],
    ],
    ids=["constant that moves", "zero after logs"],
)
def test_no_origin_is_lost_when_the_series_changes_character(values, kind, refit):
    rows = tables_for(series_of(values), kind, holdout=5, horizon=2, refit=refit)["backtests"]
    assert_sound(rows)
    assert rows.origin_date.nunique() == 5
    assert rows.std_error.iloc[-1] > 0


def test_origins_too_early_for_a_stated_order_are_reported():
    settings = settings_from({"models": {"arma": {"p": 6, "q": 6, "trend": 0}}, "holdout": 55})
    result = evaluated(series_of(noise(60)), settings.model_copy(update={"refit": "none"}))
    models = result.tables["models"].query("model == 'arma'").set_index("sample")
    assert models.status.to_dict() == {"full": "ok", "training": "failed"}
    made = result.tables["backtests"].query("model == 'arma'").origin_date.nunique()
    assert 0 < made < 55
    assert f"no forecast at {55 - made} of 55 origins" in result.warnings[-1]

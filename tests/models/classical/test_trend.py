"""Trend and season at every frequency."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from statsmodels.formula.api import ols

from nightcast.models.classical.model import ArmaModel
from nightcast.models.classical.trend import trend_residuals
from nightcast.models.theory import simulate
from tests.support.cases import noise, seasonal_values, series_of
from tests.support.classical import estimates, fit, with_gaps

NO_CYCLE = {"p": 0, "q": 0}


def test_candidates_and_their_residuals_are_those_of_least_squares():
    series = series_of(with_gaps(seasonal_values(), [5, 40]), start="2000-04-01")
    frame = pd.DataFrame({"y": series.values, "t": np.arange(96), "month": series.periods % 12})
    rows = {row.specification: row for row in fit(series, **NO_CYCLE).candidates}
    formulas = {
        "no trend": "y ~ 1",
        "quadratic trend": "y ~ t + I(t**2)",
        "linear trend, monthly dummies": "y ~ t + C(month)",
    }
    residuals = trend_residuals(series, [*formulas, "no such trend"], ArmaModel())
    assert residuals.keys() == formulas.keys()
    for name, formula in formulas.items():
        witness = ols(formula, frame).fit()
        assert rows[name].aic == approx(witness.aic + 2)  # statsmodels does not count σ²
        expected = witness.resid.reindex(frame.index).to_numpy()
        assert residuals[name] == approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("frequency", "start", "field", "place", "term", "length"),
    [
        ("monthly", "2000-08-01", "month", 3, "season_mar", 12),
        ("quarterly", "2000-07-01", "quarter", 2, "season_q2", 4),
        ("business_daily", "2020-01-02", "day_of_week", 1, "season_tue", 5),
        ("daily", "2020-01-02", "day_of_week", 5, "season_sat", 7),
    ],
)
def test_seasons_come_from_the_date(frequency, start, field, place, term, length):
    blank = series_of(np.zeros(150 + length), frequency, start)
    truth = 10.0 * (getattr(pd.DatetimeIndex(blank.dates), field) == place)
    series = blank.with_values(with_gaps(truth[:150] + 0.1 * noise(150), [3, 70]))
    fitted = fit(series, **NO_CYCLE)
    assert estimates(fitted, term) == approx(10 - 10 / length, abs=0.1)
    assert fitted.predict(length).centre == approx(truth[150:], abs=0.1)


@pytest.mark.parametrize("seasonal", ["auto", "fourier", "dummies"])
def test_a_weekly_season_keeps_its_phase_across_long_years(seasonal):
    angle = 2 * np.pi * np.arange(1_026) * 7 / 365.25
    truth = 5 * np.sin(angle) + 2 * np.cos(2 * angle)
    series = series_of(truth[:1_000] + 0.3 * noise(1_000), "weekly")
    fitted = fit(series, seasonal=seasonal, **NO_CYCLE)
    assert fitted.label.specification == "no trend, 2 Fourier pairs, ARMA(0,0)"
    assert fitted.predict(26).centre == approx(truth[1_000:], abs=0.1)
    assert ("Fourier terms replace" in (fitted.label.note or "")) == (seasonal == "dummies")


def test_all_harmonics_of_a_month_equal_its_dummies():
    rows = {
        row.specification: row.loglik
        for seasonal in ("fourier", "dummies")
        for row in fit(seasonal_values(), trend=0, seasonal=seasonal, **NO_CYCLE).candidates
    }
    assert rows["no trend, 6 Fourier pairs"] == approx(rows["no trend, monthly dummies"])


@pytest.mark.parametrize(
    ("series", "reason"),
    [
        (series_of(noise(14)), "too short for a seasonal model"),
        (series_of(noise(95), "weekly"), "too short for a seasonal model"),
        (series_of(noise(40), "annual"), "annual data has no season"),
        (series_of(with_gaps(noise(120), slice(5, None, 12))), "cannot identify"),
    ],
)
def test_a_season_that_cannot_be_fitted_is_left_out_with_the_reason(series, reason):
    label = fit(series, trend=0, seasonal="dummies", **NO_CYCLE).label
    assert label.specification == "no trend, ARMA(0,0)"
    assert reason in label.note


@pytest.mark.parametrize(
    ("size", "is_adjusted", "is_kept"), [(0.5, None, True), (0.5, True, False), (2, True, True)]
)
def test_an_adjusted_series_keeps_a_season_only_on_strong_evidence(size, is_adjusted, is_kept):
    values = size * np.resize([1, -1, 1, -1], 120) + noise(120)
    fitted = fit(series_of(values, "quarterly", is_adjusted=is_adjusted), trend=0, **NO_CYCLE)
    assert ("dummies" in fitted.label.specification) == is_kept


def test_sixty_years_of_business_days_with_holidays():
    values = with_gaps(simulate(16_000, [0.95], mean=5, seed=2), slice(10, -5, 26))
    fitted = fit(series_of(values, "business_daily", "1962-01-02"), p="0..2", q="0..1", trend=0)
    assert fitted.label.specification == "no trend, ARMA(1,0)"
    assert estimates(fitted, "ar1") == approx(0.95, abs=0.01)

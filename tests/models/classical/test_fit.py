"""What a fit does afterwards: more data, other units, components and effects."""

import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from nightcast.errors import ModelError
from nightcast.models.theory import simulate
from tests.support.cases import known_of, seasonal_values, series_of
from tests.support.classical import CYCLE_ONLY, estimates, fit, std_errors, with_gaps

VALUES = with_gaps(seasonal_values(144), [30])
VARIANTS = {
    "two steps": {"q": 1},
    "joint": {"q": 1, "estimation": "joint"},
    "css": {"q": 1, "method": "css"},
    "ols": {"method": "ols", "estimation": "joint"},
    "subset": {"ma_lags": [2]},
    "arfima": {"q": 0, "kind": "arfima"},
    "uncertain": {"q": 1, "parameter_uncertainty": True},
}
each_variant = pytest.mark.parametrize("keys", VARIANTS.values(), ids=VARIANTS)


@each_variant
@pytest.mark.parametrize("factor", [1e-9, 1e12])
def test_units_change_nothing_else(keys, factor):
    plain, scaled = (fit(VALUES * each, p="0..2", **keys) for each in (1, factor))
    assert scaled.label == plain.label
    bounds = np.array(plain.predict(12).interval(95))
    assert np.array(scaled.predict(12).interval(95)) / factor == approx(bounds, rel=1e-6)
    assert std_errors(scaled, "trend1") / factor == approx(std_errors(plain, "trend1"), rel=1e-3)


@each_variant
def test_a_warm_start_on_a_later_window_reaches_the_fresh_estimate(keys):
    series, keys = series_of(VALUES), {"p": 1, "trend": 1, **keys}
    window = series.between(series.first + 5)
    warm = (
        fit(series.between(None, series.last - 7), **keys).reestimate(known_of(window)).predict(12)
    )
    fresh = fit(window, **keys).predict(12)
    assert warm.centre == approx(fresh.centre, abs=2e-3)
    assert warm.std_error == approx(fresh.std_error, rel=1e-3)


@each_variant
def test_a_value_that_was_forecast_exactly_leaves_the_later_forecasts(keys):
    fitted = fit(VALUES, p=1, **keys)
    path = fitted.predict(6).centre
    updated = fitted.extend(known_of([*VALUES, path[0]]))
    assert updated.predict(5).centre == approx(path[1:])
    assert updated.details().coefficients == fitted.details().coefficients


@each_variant
def test_components_add_up_to_the_series_on_its_scale(keys):
    parts = fit(VALUES, transform="log", p=1, **keys).details().components
    assert parts.trend + parts.seasonal + parts.cycle == approx(np.log(VALUES), nan_ok=True)
    assert parts.seasonal[:12].sum() == approx(0, abs=1e-12)
    assert np.isnan(parts.residual[30])


def test_a_window_too_short_for_the_orders_is_an_error():
    with pytest.raises(ModelError, match=r"8 values are too few for ARMA\(3,0\)"):
        fit(VALUES, p=3, q=0, **CYCLE_ONLY).reestimate(known_of(VALUES[:8]))


def test_the_implied_autocorrelations_are_the_models():
    details = fit(VALUES, fixed={"ar": [0.6]}).details()
    assert details.implied_acf[:20] == approx(0.6 ** np.arange(20))


@pytest.fixture(scope="module")
def disturbed():
    """A persistent cycle, with an outlier at its peak and an event."""
    values = simulate(240, [0.9], mean=50, seed=3)
    peak = 10 + int(values[10:150].argmax())
    values[peak] += 12
    values[180:183] -= 8
    events = [{"name": "strike", "date": "2015-01", "end": "2015-03"}]
    return series_of(values), events, peak


@pytest.mark.parametrize("keys", [{}, {"estimation": "joint"}, {"method": "css"}])
def test_effects_are_measured_against_the_cycle(disturbed, keys):
    series, events, peak = disturbed
    fitted = fit(series, events=events, regressors=["outliers", "events"], p=1, q=0, **keys)
    details = fitted.details()
    effects = {effect.kind: effect for effect in details.effects}
    assert effects["outlier"].date == series.dates[peak]
    assert effects["outlier"].estimate == approx(12, abs=2)
    assert effects["outlier"].std_error == approx(1 / np.sqrt(1 + 0.9**2), rel=0.15)
    assert effects["event"].estimate == approx(-8, abs=2)
    parts = details.components
    assert np.flatnonzero(parts.events).tolist() == [180, 181, 182]
    total = parts.trend + parts.seasonal + parts.outliers + parts.events + parts.cycle
    assert total == approx(series.values)


def test_regressors_are_off_by_default(disturbed):
    series, events, _ = disturbed
    assert fit(series, events=events, p=1, q=0).details().effects == ()


def test_a_sample_too_short_to_judge_regressors_goes_without():
    label = fit([9.6, 9], fixed={"mean": 9, "ar": [0.6], "sigma2": 0.1}, regressors=True).label
    assert label.specification == "no trend, ARMA(1,0)"
    assert label.note.startswith("no regressors: 2 values are too few")


def test_an_effect_that_leaves_the_window_is_dropped(disturbed):
    series, events, peak = disturbed
    fitted = fit(series, events=events, regressors=["outliers", "events"], p=1, q=0)
    later = fitted.reestimate(known_of(series.between(series.first + peak + 1)))
    assert [effect.term for effect in later.details().effects] == ["strike"]


def test_an_outlier_among_the_values_that_css_takes_as_given():
    values = simulate(120, [0.5], seed=1)
    values[1] += 30
    fitted = fit(values, regressors="outliers", method="css", q=0, **CYCLE_ONLY)
    assert {row.status for row in fitted.candidates} == {"ok"}
    assert estimates(fitted, "ar1") == approx(0.5, abs=0.2)


def test_the_default_path_and_its_fallback_import_nothing_slow():
    script = """
import sys
from nightcast.information import InformationSet
from nightcast.models.classical.model import ArmaModel
from nightcast.models.theory import simulate
from nightcast.periods import Calendar, Frequency
from nightcast.series import TimeSeries
series = TimeSeries(Calendar(Frequency.MONTHLY), 0, simulate(99, [0.5], seed=0))
for model in ArmaModel(), ArmaModel(method="ols", q=(0,)):
    model.fit(InformationSet(series)).details()
print(*sys.modules)
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    slow = {"statsmodels", "scipy.stats", "scipy.optimize", "scipy.signal"}
    assert not slow & set(result.stdout.decode().split())

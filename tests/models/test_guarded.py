"""The guards that every model kind passes through."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from statsmodels.datasets import macrodata

import nightcast
from nightcast.config.load import settings_from
from nightcast.errors import ModelError, RefusedError
from nightcast.models.auto.model import Auto
from nightcast.models.ets.model import Ets, EtsFit
from nightcast.models.guarded import fit_model
from nightcast.models.simple import SeasonalNaive, Walk
from nightcast.models.theta import Theta
from tests.support.cases import ESTIMATED_KINDS, dated, known_of, noise, seasonal_values, series_of


def fit(values, kind, horizon=None, transform="auto", **keys):
    settings = settings_from({"models": {kind: keys}, "transform": transform})
    return fit_model(settings.model(kind), known_of(values), horizon)


@pytest.mark.parametrize("error", [ModelError("no luck"), np.linalg.LinAlgError("no luck")])
def test_a_model_that_breaks_down_falls_back_and_says_why(monkeypatch, error):
    def break_down(*_):
        raise error

    monkeypatch.setattr(Ets, "fit", break_down)
    values = seasonal_values()
    fallback = fit(values, "ets")
    assert fallback.label.is_fallback
    assert fallback.label.specification.endswith("seasonal naive")
    assert "ets" in fallback.label.note and "no luck" in fallback.label.note
    assert fallback.predict(12).median == approx(values[-12:])


@pytest.mark.parametrize("fault", [{"sigma": np.nan}, {"drift": np.inf}])
def test_forecasts_that_are_not_finite_fall_back(monkeypatch, fault):
    monkeypatch.setattr(Theta, "fit", lambda _, known: replace(Walk().fit(known.series), **fault))
    label = fit(noise(40), "theta").label
    assert (label.is_fallback, label.specification) == (True, "naive")
    assert "finite" in label.note


def test_the_check_reaches_as_far_as_the_horizon():
    doubling = 2.0 ** np.arange(30)
    assert fit(doubling, "ets", horizon=10).label.specification == "log, drift"
    far = fit(doubling, "ets", horizon=1000)
    assert far.label.is_fallback
    assert np.isfinite(far.predict(1000).interval(95)).all()
    with pytest.raises(ModelError, match="finite"):
        fit(doubling, "ets", horizon=10).predict(1000)


def test_an_infinite_value_is_refused_by_date():
    with pytest.raises(RefusedError, match="2000-03-01 is infinite"):
        fit([1, 2, np.inf, 4], "naive")


def test_known_parameters_need_no_sample():
    known = fit([8.9], "arma", fixed={"mean": 9, "ar": [0.6], "sigma2": 0.1})
    assert not known.label.is_fallback
    assert known.predict(2).median == approx([8.94, 8.964])


def test_known_parameters_apply_to_a_constant_series_too():
    known = fit([8] * 10, "arma", fixed={"mean": 9, "ar": [0.5], "sigma2": 0.1})
    assert known.predict(1).median == approx([8.5])


@pytest.mark.parametrize("n", [5, 14])
def test_one_stated_order_that_the_sample_cannot_carry_is_refused(n):
    with pytest.raises(RefusedError, match=r"ARMA\(8,8\)"):
        fit(noise(n), "arma", p=8, q=8)


def test_a_range_of_orders_shrinks_instead():
    assert np.isfinite(fit(noise(14), "arma", p="0..8", q="0..8").predict(3).median).all()


def test_seasonal_naive_on_annual_data_is_a_labelled_naive():
    label = fit_model(SeasonalNaive(), known_of(noise(20), frequency="annual")).label
    assert (label.specification, label.is_fallback) == ("naive", True)
    assert "no season" in label.note


def test_a_stated_transform_is_kept_even_on_an_exact_path():
    growth = 100 * 1.02 ** np.arange(40)
    assert fit(growth, "drift").label.specification == "log, drift"
    assert fit(growth, "drift", transform="none").label.specification == "drift"


def test_a_noisy_trend_is_not_taken_for_an_exact_line():
    assert not fit(np.arange(100) + 0.05 * noise(100), "arma").label.is_fallback
    assert not fit(np.round(10 * np.arange(100) + noise(100)), "arma").label.is_fallback


@pytest.mark.parametrize("step", ["extend", "reestimate"])
@pytest.mark.parametrize("kind", ESTIMATED_KINDS)
def test_a_constant_series_that_starts_to_move_gets_a_model(kind, step):
    moved = getattr(fit([7] * 30, kind), step)(known_of([*[7] * 30, *(7 + noise(20))]))
    assert not moved.label.is_fallback
    assert moved.predict(1).std_error[0] > 0.1


@pytest.mark.parametrize("step", ["extend", "reestimate"])
def test_a_zero_that_follows_the_choice_of_logs_means_choosing_again(step):
    values = np.exp(0.05 * np.arange(80) + 0.1 * noise(80))
    logged = fit(values, "arma")
    assert logged.predict(1).transform == "log"
    later = getattr(logged, step)(known_of([*values, 0]))
    assert later.predict(1).transform == "none"
    assert "cannot take logs, 2006-09-01 is 0" in later.label.note
    with pytest.raises(RefusedError, match="2006-09-01"):
        getattr(fit(values, "arma", transform="log"), step)(known_of([*values, 0]))


def test_a_window_that_moves_on_to_constant_values_gets_the_constant():
    later = fit([*noise(20), *[7] * 20], "arma").reestimate(known_of([7] * 40))
    assert later.label.specification == "constant"


@pytest.mark.parametrize("fault", [MemoryError(), OSError("No space left"), RuntimeError("cache")])
@pytest.mark.parametrize("step", ["fit", "reestimate"])
def test_a_fault_of_the_machine_is_never_a_fallback(monkeypatch, fault, step):
    def break_down(*_):
        raise fault

    earlier = fit(seasonal_values(), "ets")
    monkeypatch.setattr(*((Ets, "fit") if step == "fit" else (EtsFit, step)), break_down)
    with pytest.raises(type(fault)):
        fit(noise(40), "ets") if step == "fit" else earlier.reestimate(known_of(seasonal_values()))


def test_a_fallback_keeps_a_series_that_was_never_negative_so():
    assert (fit([3, 9, 1, 8, 2], "auto").distribution.interval(95)[0] == 0).all()
    assert (fit([3, 9, -1, 8, 2], "auto").distribution.interval(95)[0] < 0).all()


@pytest.mark.parametrize("kind", ["auto", "sarima", "arma"])
def test_each_event_that_is_left_out_has_its_true_reason(kind):
    dates = {"past": "1990-01", "idle": "2003-02", "future": "2030-01"}
    events = [{"name": name, "date": date} for name, date in dates.items()]
    result = nightcast.forecast(
        dated(seasonal_values()), 1, kind, events=events, regressors="events"
    )
    reasons = {note.split(": ")[1]: note for note in result.table.note[0].split("; ")}
    assert "inside and outside" in reasons["past"]
    assert "no effect" in reasons["idle"]
    assert "still to come" in reasons["future"]


@pytest.mark.parametrize("adjusted", [True, None])
def test_adjusted_gdp_gets_no_seasonal_ets(adjusted):
    gdp = series_of(macrodata.load().data.realgdp, "quarterly", is_adjusted=adjusted)
    members = fit_model(Auto(), known_of(gdp)).details().members
    assert {m.specification[-2:] for m in members if m.name == "ets"} == {"N)"}

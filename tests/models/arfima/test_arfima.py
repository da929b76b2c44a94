"""ARFIMA against the dense Gaussian distribution, with covariances taken from the spectrum."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad_vec

from nightcast.models.arfima import likelihood
from nightcast.models.theory import simulate
from tests.support.classical import (
    CYCLE_ONLY,
    cells,
    dense_forecast,
    dense_loglik,
    estimates,
    fit,
    std_errors,
    with_gaps,
)


def spectral_covariances(count, d, ar, ma):
    """γ_k = (1/π) ∫ f(ω) cos kω dω over (0, π). With ω = u⁵, the pole at zero is smooth."""

    def integrand(u):
        z = np.exp(1j * u**5)
        gain = np.polyval([*ma[::-1], 1], z) / (1 - z * np.polyval(ar[::-1], z))
        density = abs(gain) ** 2 * (2 * np.sin(u**5 / 2)) ** (-2 * d)
        return 5 * u**4 * density * np.cos(np.arange(count) * u**5) / np.pi

    return quad_vec(integrand, 0, np.pi**0.2, epsrel=1e-11)[0]


@pytest.mark.parametrize("gaps", [[], [1, 20, 21, 22, 58]])
@pytest.mark.parametrize(
    "process",
    [
        {"d": 0.4, "ar": [], "ma": []},
        {"d": -0.3, "ar": [0.95], "ma": [0.4]},
        {"d": 0.2, "ar": [1.0, -0.25], "ma": [-0.3, 0.2, 0.1]},
    ],
)
def test_likelihood_and_forecasts_are_exact(process, gaps):
    values = with_gaps(simulate(60, **process, seed=0), gaps)
    fitted = fit(values + 3, "arfima", fixed={"mean": 3, "sigma2": 2, **process})
    covariances = 2 * spectral_covariances(70, **process)
    assert fitted.details().loglik == approx(dense_loglik(values, covariances[:60]), abs=1e-6)
    mean, variance = dense_forecast(values, covariances)
    assert fitted.predict(10).centre == approx(3 + mean)
    assert fitted.predict(10).std_error ** 2 == approx(variance)


@pytest.mark.parametrize("d", [-0.3, 0.3])
def test_d_has_its_asymptotic_standard_error(d):
    n = 1_500
    fitted = fit(simulate(n, d=d, seed=1), "arfima", p=0, q=0, **CYCLE_ONLY)
    asymptotic = np.sqrt(6 / (np.pi**2 * n))
    assert estimates(fitted, "d") == approx(d, abs=3 * asymptotic)
    assert std_errors(fitted, "d") == approx(asymptotic, rel=0.1)


def test_the_grid_finds_the_short_memory_orders():
    values = simulate(500, [-0.6], d=0.3, seed=2)
    fitted = fit(values, "arfima", p="0..2", q="0..1", **CYCLE_ONLY)
    assert fitted.label.specification == "no trend, ARFIMA(1,d,0)"
    assert estimates(fitted, "d", "ar1") == approx([0.3, -0.6], abs=0.1)
    row = cells(fitted)[1, 0]
    assert row.aic == approx(-2 * row.loglik + 2 * 4)


def test_with_d_fixed_at_zero_it_is_an_arma():
    values, keys = simulate(150, [0.5], [0.3], seed=3), {"p": 1, "q": 1, **CYCLE_ONLY}
    long, short = fit(values, "arfima", fixed={"d": 0}, **keys), fit(values, **keys)
    assert long.details().aic == approx(short.details().aic, abs=1e-4)


def test_d_at_the_end_of_its_range_cannot_win():
    walk = np.cumsum(simulate(600, seed=4))
    fitted = fit(walk, "arfima", p=0, q=0, **CYCLE_ONLY)
    assert cells(fitted)[0, 0].status == "unstable"
    assert fitted.label.is_fallback
    assert "at the end of its range" in fitted.label.note


def test_past_the_limit_it_fits_the_latest_periods_and_says_so(monkeypatch):
    monkeypatch.setattr(likelihood, "MAX_PERIODS", 100)
    values, keys = simulate(300, d=0.2, seed=5), {"p": 0, "q": 0, **CYCLE_ONLY}
    whole, latest = fit(values, "arfima", **keys), fit(values[-100:], "arfima", **keys)
    assert "the cycle is fitted to the last 100 periods" in whole.label.note
    assert whole.predict(4).centre == approx(latest.predict(4).centre, abs=1e-3)

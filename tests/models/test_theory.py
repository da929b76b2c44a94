import doctest

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, linalg
from statsmodels.tsa.arima_process import ArmaProcess

from nightcast.errors import ConfigError
from nightcast.models import theory

MODELS = [
    ([], []),
    ([0.6], []),
    ([], [0.4, -0.3, 0.2]),
    ([1.811, -0.8436], [-0.687]),
    ([1.0, -0.25], [0.3, 0.1, 0.5]),
    ([0.0, 0.5, 0.0], [0.4]),
]


@pytest.mark.parametrize(("ar", "ma"), MODELS)
def test_arma_equals_statsmodels(ar, ma):
    witness = ArmaProcess.from_coeffs(ar, ma)
    assert theory.autocovariance(ar, ma, sigma2=2, lags=15) == approx(2 * witness.acovf(16))
    assert theory.acf(ar, ma, lags=1) == approx(witness.acf(16)[:2])
    assert theory.pacf(ar, ma, lags=15) == approx(witness.pacf(16), abs=1e-9)
    assert theory.psi_weights(ar, ma, lags=15) == approx(witness.arma2ma(16))
    assert theory.pi_weights(ar, ma, lags=15) == approx(witness.arma2ar(16))


@pytest.mark.parametrize("d", [-0.3, 0.2, 0.4])
@pytest.mark.parametrize(("ar", "ma"), MODELS)
def test_arfima_autocovariances_integrate_the_spectrum(ar, ma, d):
    def smooth_part(frequency, lag):
        z = np.exp(1j * frequency)
        gain = np.polyval([*ma[::-1], 1], z) / np.polyval([*(-np.array(ar[::-1])), 1], z)
        return abs(gain) ** 2 * np.sinc(frequency / 2 / np.pi) ** (-2 * d) * np.cos(lag * frequency)

    covariances = theory.autocovariance(ar, ma, d=d, lags=12)
    for lag in (0, 1, 12):
        area, _ = integrate.quad(smooth_part, 0, np.pi, (lag,), weight="alg", wvar=(-2 * d, 0))
        assert covariances[lag] == approx(area / np.pi, rel=1e-6)


def test_fractional_noise_has_its_closed_forms():
    lags = np.arange(1, 11)
    assert theory.pacf(d=0.3, lags=10)[1:] == approx(0.3 / (lags - 0.3))
    assert theory.psi_weights(d=0.3, lags=2) == approx([1, 0.3, 0.3 * 1.3 / 2])


def test_pi_weights_undo_psi_weights():
    model = {"ar": [0.5, -0.2], "ma": [0.4], "d": 0.3, "lags": 30}
    product = np.convolve(theory.psi_weights(**model), theory.pi_weights(**model))[:31]
    assert product == approx(np.eye(31)[0], abs=1e-12)


def test_moments_of_an_ar1():
    assert theory.unconditional_mean([0.6], intercept=3.6) == approx(9)
    assert theory.unconditional_variance(0.6, sigma2=0.1) == approx(0.1 / 0.64)
    assert theory.moment_sigma2([1, np.nan, 3, 5], ar=[0.6]) == approx(8 / 3 * 0.64)


@pytest.mark.parametrize("d", [0.0, 0.35, -0.3])
def test_simulation_is_stationary_from_its_first_value(d):
    model = {"ar": [1.2, -0.4], "ma": [0.4], "d": d, "sigma2": 2.0}
    generator = np.random.default_rng(3)
    draws = np.array([theory.simulate(4, mean=9, seed=generator, **model) for _ in range(2000)])
    expected = linalg.toeplitz(theory.autocovariance(lags=3, **model))
    assert np.cov(draws.T) == approx(expected, abs=0.1 * expected[0, 0])
    assert draws.mean() == approx(9, abs=0.1 * np.sqrt(expected[0, 0]))


def test_a_seed_fixes_the_draw():
    first, again, other = (theory.simulate(50, [0.5], d=0.2, seed=seed) for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: theory.acf([0.5, 0.5]), "not stationary"),
        (lambda: theory.pi_weights(ma=[-1.0]), "not invertible"),
        (lambda: theory.acf([0.99999], d=0.2), "too near the unit circle"),
        (lambda: theory.acf(d=0.5), "d must lie"),
        (lambda: theory.acf(lags=-1), "lags must be"),
        (lambda: theory.acf(lags=2.5), "lags must be"),
        (lambda: theory.acf(ma=["a"]), "ma must be"),
        (lambda: theory.acf(ma=[[0.1], [0.2]]), "ma must be"),
        (lambda: theory.psi_weights([np.nan]), "ar must be"),
        (lambda: theory.simulate(10**9), "n must be"),
        (lambda: theory.simulate(5, sigma2=0), "sigma2 must be"),
        (lambda: theory.simulate(5, mean=np.inf), "mean must be"),
        (lambda: theory.moment_sigma2([1.0]), "at least two"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ConfigError, match=message):
        call()


def test_the_docstring_example_runs():
    assert doctest.testmod(theory) == (0, 1)

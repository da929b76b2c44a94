"""What an ARMA or ARFIMA model implies, given its coefficients.

    Φ(L) (1 − L)^d (y_t − μ) = Θ(L) e_t        e_t ~ N(0, σ²)
    Φ(L) = 1 − φ1 L − … − φp L^p               Θ(L) = 1 + θ1 L + … + θq L^q

Everywhere, `ar` is φ1 to φp, `ma` is θ1 to θq, and `d` lies between −0.5 and 0.5 (0 for ARMA).
A result by lag is an array that starts at lag 0. Bad arguments raise a ValueError.

>>> acf(ar=[0.5], lags=3).tolist()
[1.0, 0.5, 0.25, 0.125]
"""

from math import inf, isfinite, sqrt
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import toeplitz

from nightcast.arrays import Floats
from nightcast.errors import ConfigError
from nightcast.models import autocovariance as moments
from nightcast.models.diagnostics import partial_autocorrelations
from nightcast.models.polynomials import (
    ar_polynomial,
    divide,
    is_invertible,
    ma_polynomial,
    multiply,
    spectral_radius,
)

__all__ = [
    "acf",
    "autocovariance",
    "moment_sigma2",
    "pacf",
    "pi_weights",
    "psi_weights",
    "simulate",
    "unconditional_mean",
    "unconditional_variance",
]

_MAX_ORDER = 1_000
_MAX_LAGS = 100_000
_MAX_LENGTH = 1_000_000


def autocovariance(
    ar: ArrayLike = (), ma: ArrayLike = (), *, d: float = 0.0, sigma2: float = 1.0, lags: int = 20
) -> Floats:
    """γ_k = Cov(y_t, y_(t−k)), for k from 0 to `lags`."""
    count = _whole("lags", lags, 0, _MAX_LAGS) + 1
    unit = moments.autocovariances(_stationary(ar, d), _coefficients("ma", ma), d, count)
    return _variance(sigma2) * unit


def acf(ar: ArrayLike = (), ma: ArrayLike = (), *, d: float = 0.0, lags: int = 20) -> Floats:
    """The autocorrelations γ_k / γ_0, for k from 0 to `lags`."""
    covariances = autocovariance(ar, ma, d=d, lags=lags)
    return covariances / float(covariances[0])


def pacf(ar: ArrayLike = (), ma: ArrayLike = (), *, d: float = 0.0, lags: int = 20) -> Floats:
    """The partial autocorrelations: the last coefficient of the best AR(k) predictor."""
    return partial_autocorrelations(acf(ar, ma, d=d, lags=lags))


def psi_weights(
    ar: ArrayLike = (), ma: ArrayLike = (), *, d: float = 0.0, lags: int = 20
) -> Floats:
    """The MA(∞) weights in y_t − μ = e_t + ψ1 e_(t−1) + …, from ψ0 = 1.

    They are the response to one shock, and exist for a non-stationary `ar` too.
    """
    count = _whole("lags", lags, 0, _MAX_LAGS) + 1
    return moments.psi_weights(_coefficients("ar", ar), _coefficients("ma", ma), _memory(d), count)


def pi_weights(ar: ArrayLike = (), ma: ArrayLike = (), *, d: float = 0.0, lags: int = 20) -> Floats:
    """The AR(∞) weights in e_t = (y_t − μ) + π1 (y_(t−1) − μ) + …, from π0 = 1.

    So the forecast puts the weight −π_k on lag k, and an AR(1) has π1 = −φ.
    """
    theta = _coefficients("ma", ma)
    if not is_invertible(ma_polynomial(theta)):
        raise ConfigError(
            f"ma = {theta.tolist()} is not invertible, so it has no AR(∞) form. "
            "Every root of 1 + θ1 z + … + θq z^q must lie outside the unit circle."
        )
    return psi_weights(-theta, -_coefficients("ar", ar), d=-_memory(d), lags=lags)


def unconditional_mean(ar: ArrayLike = (), *, intercept: float) -> float:
    """μ = c / (1 − φ1 − … − φp), for the intercept form y_t = c + φ1 y_(t−1) + …."""
    return _finite("intercept", intercept) / (1 - float(_stationary(ar).sum()))


def unconditional_variance(
    ar: ArrayLike = (), ma: ArrayLike = (), *, d: float = 0.0, sigma2: float = 1.0
) -> float:
    """γ_0 = σ² (ψ0² + ψ1² + …), which the forecast variance approaches far ahead."""
    return float(autocovariance(ar, ma, d=d, sigma2=sigma2, lags=0)[0])


def moment_sigma2(
    values: ArrayLike, ar: ArrayLike = (), ma: ArrayLike = (), *, d: float = 0.0
) -> float:
    """The σ² at which the model's variance equals that of `values`: s² / (ψ0² + ψ1² + …).

    s² divides by n, and leaves out NaN.
    """
    sample = _numbers("values", values)
    observed = sample[~np.isnan(sample)]
    if len(observed) < 2 or not np.isfinite(observed).all():
        raise ConfigError("values must hold at least two numbers, and none that is infinite.")
    return float(observed.var()) / unconditional_variance(ar, ma, d=d)


def simulate(
    n: int,
    ar: ArrayLike = (),
    ma: ArrayLike = (),
    *,
    d: float = 0.0,
    mean: float = 0.0,
    sigma2: float = 1.0,
    seed: int | np.random.Generator | None = None,
) -> Floats:
    """Draw `n` values of the stationary Gaussian process. The same seed gives the same values.

    The draw is stationary from its first value, so there is no burn-in to discard.
    """
    n = _whole("n", n, 1, _MAX_LENGTH)
    level, scale = _finite("mean", mean), sqrt(_variance(sigma2))
    phi, theta = _stationary(ar, d), _coefficients("ma", ma)
    generator = np.random.default_rng(seed)
    if d:
        burn_in = moments.settling_time(phi, theta)
        noise = _draw_fractional_noise(d, burn_in + n, generator)
        draw = divide(noise, ar_polynomial(phi))
    else:
        draw = _draw_autoregression(phi, len(theta) + n, generator)
    return level + scale * multiply(draw, ma_polynomial(theta))[-n:]


def _draw_autoregression(ar: Floats, n: int, generator: np.random.Generator) -> Floats:
    """Draw the first p values from their joint distribution, and recurse from there."""
    shocks = generator.standard_normal(n + len(ar))
    if p := len(ar):
        covariance = toeplitz(moments.autocovariances(ar, np.zeros(0), 0.0, p))
        shocks[:p] = multiply(np.linalg.cholesky(covariance) @ shocks[:p], ar_polynomial(ar))
    return divide(shocks, ar_polynomial(ar))


def _draw_fractional_noise(d: float, n: int, generator: np.random.Generator) -> Floats:
    """Embed the covariance in a circulant matrix, whose root is an FFT (Davies and Harte, 1987)."""
    spectrum = np.fft.hfft(moments.autocovariances(np.zeros(0), np.zeros(0), d, n + 1))[: n + 1]
    shocks = np.fft.rfft(generator.standard_normal(2 * n))
    return np.fft.irfft(np.sqrt(np.maximum(spectrum, 0)) * shocks)[:n]


def _stationary(ar: ArrayLike, d: float = 0.0) -> Floats:
    phi = _coefficients("ar", ar)
    if not is_invertible(ar_polynomial(phi)):
        raise ConfigError(
            f"ar = {phi.tolist()} is not stationary. "
            "Every root of 1 − φ1 z − … − φp z^p must lie outside the unit circle."
        )
    if _memory(d) and spectral_radius(ar_polynomial(phi)) > moments.MAX_LONG_MEMORY_RADIUS:
        raise ConfigError(
            f"ar = {phi.tolist()} has a root too near the unit circle to combine with d. "
            f"Its inverse roots may reach a modulus of {moments.MAX_LONG_MEMORY_RADIUS}."
        )
    return phi


def _coefficients(name: str, given: ArrayLike) -> Floats:
    values = _numbers(name, given)
    if len(values) > _MAX_ORDER or not np.isfinite(values).all():
        raise ConfigError(f"{name} must be at most {_MAX_ORDER:,} finite numbers, from lag 1.")
    return values


def _numbers(name: str, given: ArrayLike) -> Floats:
    problem = f"{name} must be a flat list of numbers, such as [0.6, -0.2]."
    try:
        values = np.atleast_1d(np.asarray(given, np.float64))
    except (TypeError, ValueError):
        raise ConfigError(problem) from None
    if values.ndim > 1:
        raise ConfigError(problem)
    return values


def _memory(d: float) -> float:
    if not -0.5 < d < 0.5:
        raise ConfigError(f"d must lie strictly between -0.5 and 0.5, not {d}.")
    return d


def _variance(sigma2: float) -> float:
    if not 0 < sigma2 < inf:
        raise ConfigError(f"sigma2 must be positive and finite, not {sigma2}.")
    return sigma2


def _finite(name: str, value: float) -> float:
    if not isfinite(value):
        raise ConfigError(f"{name} must be finite, not {value}.")
    return value


def _whole(name: str, value: int, least: int, most: int) -> int:
    if not isinstance(value, Integral) or not least <= value <= most:
        raise ConfigError(f"{name} must be a whole number from {least} to {most:,}, not {value!r}.")
    return int(value)

"""Sample correlograms and tests for white noise. NaN is a gap, and keeps its place in time."""

from dataclasses import dataclass
from math import isqrt, nan
from typing import Literal

import numpy as np
from scipy import special

from nightcast.arrays import Floats
from nightcast.periods import Frequency

BoxForm = Literal["ljung_box", "box_pierce"]

_SPARE_DEGREES_OF_FREEDOM = 3


@dataclass(frozen=True)
class BoxTest:
    """`p_value` is NaN when the test has no degrees of freedom or the values never vary."""

    statistic: float
    p_value: float


def acf(values: Floats, lags: int) -> Floats:
    """Autocorrelations at lags 0 to `lags`: r_k = Σ x_t x_(t−k) / Σ x_t², x about its mean.

    A pair with a gap adds nothing. All are NaN when the values never vary.
    """
    is_observed = ~np.isnan(values)
    observed = values[is_observed]
    if not observed.size or observed.min() == observed.max():
        return np.full(lags + 1, nan)
    products = _lagged_products(np.where(is_observed, values - observed.mean(), 0.0), lags)
    return products / float(products[0])


def pacf(values: Floats, lags: int) -> Floats:
    """Partial autocorrelations at lags 0 to `lags`, from `acf`."""
    return partial_autocorrelations(acf(values, lags))


def partial_autocorrelations(autocorrelations: Floats) -> Floats:
    """The PACF that goes with an ACF, both from lag 0, by the Durbin-Levinson recursion."""
    partials = np.full(len(autocorrelations), nan)
    partials[0] = variance = autocorrelations[0]
    weights = np.zeros(len(autocorrelations))
    for lag in range(1, len(autocorrelations)):
        if not variance > 0:
            break
        known = weights[: lag - 1]
        partial = (autocorrelations[lag] - known @ autocorrelations[lag - 1 : 0 : -1]) / variance
        known -= partial * known[::-1]
        weights[lag - 1] = partials[lag] = partial
        variance *= 1 - partial**2
    return partials


def white_noise_band(n: int) -> float:
    """Half the width of the band that holds 95% of white noise's autocorrelations."""
    return float(special.ndtri(0.975) / np.sqrt(n))


def box_lags(n: int, frequency: Frequency | None = None, n_fitted: int = 0) -> int:
    """How many lags to test: ⌊√n⌋, but no more than n − 1.

    It is raised to two seasons for monthly and quarterly data, and to leave three degrees of
    freedom after `n_fitted` ARMA coefficients.
    """
    lags = max(isqrt(n), n_fitted + _SPARE_DEGREES_OF_FREEDOM)
    if frequency in (Frequency.MONTHLY, Frequency.QUARTERLY):
        lags = max(lags, 2 * int(frequency.season))
    return max(min(lags, n - 1), 1)


def box_test(
    residuals: Floats, lags: int, n_fitted: int = 0, form: BoxForm = "ljung_box"
) -> BoxTest:
    """Test the null hypothesis that the first `lags` autocorrelations are all zero.

    Box and Pierce (1970): Q = n Σ r_k². Ljung and Box (1978): Q = n (n + 2) Σ r_k² / m_k, where
    m_k is the number of pairs k apart (n − k without gaps). Q is compared with a χ² on
    `lags` − `n_fitted` degrees of freedom; trend and seasonal terms cost none.
    """
    is_observed = ~np.isnan(residuals)
    n = int(np.count_nonzero(is_observed))
    squares = acf(residuals, lags)[1:] ** 2
    if form == "ljung_box":
        pairs = _lagged_products(is_observed.astype(np.float64), lags)[1:]
        squares *= (n + 2) / np.maximum(pairs, 1)
    statistic = n * float(squares.sum())
    freedom = lags - n_fitted
    return BoxTest(statistic, float(special.chdtrc(freedom, statistic)) if freedom > 0 else nan)


def _lagged_products(values: Floats, lags: int) -> Floats:
    """Σ x_t x_(t−k) for k from 0 to `lags`."""
    return np.correlate(np.concatenate([values, np.zeros(lags)]), values)

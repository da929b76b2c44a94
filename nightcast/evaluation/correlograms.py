"""Autocorrelations of a fit's residuals and cycle, beside those that its model implies."""

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.details import Details

_FEWEST_LAGS = 24
_MOST_LAGS = 60
_SEASONS_SHOWN = 3
_BAND_QUANTILE = 1.96
_FLOAT_NOISE = 1e-13


def correlogram(details: Details, season: int) -> dict[str, Floats]:
    """The columns of `correlograms`, from lag 1. What does not vary has NaN."""
    parts = details.components
    n = int(np.count_nonzero(~np.isnan(parts.residual)))
    lags = min(max(_SEASONS_SHOWN * season, _FEWEST_LAGS), _MOST_LAGS, n // 2)
    implied = np.full(lags + 1, np.nan)
    if details.implied_acf is not None:
        implied[: len(details.implied_acf)] = details.implied_acf[: lags + 1]
    noise = _FLOAT_NOISE * float(np.fmax.reduce(np.abs(parts.trend)))
    acfs = np.array([acf(parts.residual, lags, noise), acf(parts.cycle, lags, noise), implied])
    columns = {"band": np.full(lags, _BAND_QUANTILE / np.sqrt(max(n, 1)))}
    for prefix, whole, partial in zip(("", "cycle_", "implied_"), acfs, pacf(acfs), strict=True):
        columns |= {f"{prefix}acf": whole[1:], f"{prefix}pacf": partial}
    return columns


def acf(values: Floats, lags: int, noise: float = 0.0) -> Floats:
    """Sample autocorrelations from lag 0. A gap adds nothing to a sum of products."""
    is_observed = ~np.isnan(values)
    if not is_observed.any() or (spread := np.ptp(values[is_observed])) <= noise:
        return np.full(lags + 1, np.nan)
    deviations = np.where(is_observed, values - values[is_observed].mean(), 0.0) / spread
    products = np.correlate(np.concatenate([deviations, np.zeros(lags)]), deviations, "valid")
    return np.asarray(products / products[0], np.float64)


def pacf(acfs: Floats) -> Floats:
    """Partial autocorrelations from lag 1 for each row of `acfs`, by Durbin-Levinson."""
    rows, lags = len(acfs), acfs.shape[1] - 1
    partials, weights, variance = np.empty((rows, lags)), np.zeros((rows, lags)), np.ones(rows)
    with np.errstate(all="ignore"):
        for k in range(lags):
            earlier = weights[:, :k]
            partial = (acfs[:, k + 1] - np.vecdot(earlier, acfs[:, k:0:-1])) / variance
            earlier -= partial[:, None] * earlier[:, ::-1]
            weights[:, k] = partials[:, k] = partial
            variance *= 1 - partial * partial
    return partials

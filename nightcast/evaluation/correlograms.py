"""Autocorrelations of a fit's residuals and cycle, beside those that its model implies."""

import numpy as np

from nightcast.arrays import Floats
from nightcast.evaluation.precision import FLOAT_NOISE, magnitude
from nightcast.models.details import Details
from nightcast.models.diagnostics import acf, partial_autocorrelations, white_noise_band

_FEWEST_LAGS = 24
_MOST_LAGS = 60
_SEASONS_SHOWN = 3


def correlogram(details: Details, season: int) -> dict[str, Floats]:
    """The columns of `correlograms`, from lag 1. What does not vary has NaN."""
    parts = details.components
    n = int(np.count_nonzero(~np.isnan(parts.residual)))
    lags = min(max(_SEASONS_SHOWN * season, _FEWEST_LAGS), _MOST_LAGS, n // 2)
    implied = np.full(lags + 1, np.nan)
    if details.implied_acf is not None:
        implied[: len(details.implied_acf)] = details.implied_acf[: lags + 1]
    noise = FLOAT_NOISE * magnitude(parts.trend)
    by_prefix = {
        "": _acf_above(noise, parts.residual, lags),
        "cycle_": _acf_above(noise, parts.cycle, lags),
        "implied_": implied,
    }
    columns = {"band": np.full(lags, white_noise_band(max(n, 1)))}
    for prefix, correlations in by_prefix.items():
        columns[f"{prefix}acf"] = correlations[1:]
        columns[f"{prefix}pacf"] = partial_autocorrelations(correlations)[1:]
    return columns


def _acf_above(noise: float, values: Floats, lags: int) -> Floats:
    size = magnitude(values)
    return acf(values / size, lags) if size > noise else np.full(lags + 1, np.nan)

"""How a series is differenced, by tests."""

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.arma.parameters import Orders
from nightcast.models.decomposition import filled
from nightcast.models.diagnostics import acf
from nightcast.models.effects.selection import has_whole_season
from nightcast.models.regarima import Structure
from nightcast.models.seasonality import season_length, too_short_for_a_season
from nightcast.periods import Frequency
from nightcast.series import TimeSeries

# Far below the usual 5% value, 0.463. A needless difference is undone by an MA root, whereas a
# missing one makes every forecast revert to an old mean.
_CRITICAL_KPSS = 0.12


def bases(series: TimeSeries) -> list[Structure]:
    """The differencing to use, with and without a constant where either could be right."""
    has_lags = series.frequency is not Frequency.WEEKLY and not too_short_for_a_season(series)
    orders = Orders(0, 0, period=season_length(series) if has_lags else 1)
    seasonal_d = int(has_whole_season(series))
    values = Structure(orders, 0, seasonal_d).differenced(filled(series))
    d = int(kpss_statistic(values, lags=int(3 * np.sqrt(len(values)) / 13)) > _CRITICAL_KPSS)
    constants = {0: [True], 1: [True, False], 2: [False]}[d + seasonal_d]
    return [Structure(orders, d, seasonal_d, has_constant) for has_constant in constants]


def kpss_statistic(values: Floats, lags: int) -> float:
    """Σ S_t² / (n² s²), where S sums the deviations and s² is their Bartlett long-run variance.

    Large values reject a stationary level (Kwiatkowski, Phillips, Schmidt and Shin, 1992). It is
    written here because statsmodels takes longer to import than a whole forecast does.
    """
    n, weights = len(values), 1 - np.arange(lags + 1) / (lags + 1)
    long_run = values.var() * (2 * acf(values, lags) @ weights - 1)
    sums = np.cumsum(values - values.mean())
    return float(sums @ sums / (n * n * long_run)) if long_run > 0 else 0.0

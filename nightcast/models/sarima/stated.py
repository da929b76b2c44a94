"""Orders that the user states, and whether a series can carry them."""

from nightcast.errors import RefusedError
from nightcast.models.arma.parameters import Orders
from nightcast.models.regarima import Structure
from nightcast.models.seasonality import season_length
from nightcast.periods import Frequency
from nightcast.series import TimeSeries

Order = tuple[int, int, int]

_NO_SEASONAL_LAGS = {
    Frequency.ANNUAL: "annual data has no season",
    Frequency.WEEKLY: "a year is no whole number of weeks, so Fourier terms carry the season",
}
_LEAST_FREEDOM = 3


def stated_structure(series: TimeSeries, order: Order, seasonal: Order, drift: bool) -> Structure:
    (p, d, q), (seasonal_p, seasonal_d, seasonal_q) = order, seasonal
    if any(seasonal) and (reason := _NO_SEASONAL_LAGS.get(series.frequency)):
        raise RefusedError(f"seasonal_order cannot be fitted: {reason}. Remove it.")
    orders = Orders(p, q, seasonal_p, seasonal_q, season_length(series) if any(seasonal) else 1)
    structure = Structure(orders, d, seasonal_d, has_constant=drift or not d + seasonal_d)
    longest_lag = max(orders.ar_degree, orders.ma_degree, orders.size)
    needed = structure.start_up + longest_lag + structure.has_constant + _LEAST_FREEDOM
    if series.n_observed < needed:
        raise RefusedError(
            f"{structure.name} needs {needed} values, and this series has {series.n_observed}. "
            "Lower the orders, or give it a longer history."
        )
    return structure

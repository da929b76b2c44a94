"""Finding days of the year that stand out every year, though no calendar names them."""

import numpy as np
import pandas as pd

from nightcast.arrays import Floats
from nightcast.countries import YEARS, Holiday
from nightcast.models.structural.state import State
from nightcast.models.structural.terms import days_within
from nightcast.models.structural.volatility import local_variance

_MOST_DATES = 6
_APART = 3  # periods. Nearer ones are in each other's windows.
_HALF_LIFE = 26
# In standard deviations, which three years in four must reach. Two or three years need more.
_STRONG, _FOR_FEW_YEARS = 2.0, 3.0


def find_fixed_dates(state: State, regular: Floats) -> list[Holiday]:
    """Those on which `regular` is far from what its neighbours imply, always on the same side."""
    series, is_observed = state.sample.series, state.sample.is_observed
    errors = state.filter.interpolation_errors(state.filter.whitened(regular))
    scores = errors / np.sqrt(local_variance(errors, is_observed, _HALF_LIFE))
    days = days_within(series.calendar, series.periods).dates[is_observed]
    dates = pd.DatetimeIndex(days.ravel())
    by_date = pd.Series(scores[is_observed].repeat(days.shape[1])).groupby(
        (dates.month * 100 + dates.day).to_numpy()
    )
    years = by_date.count()
    reached = np.maximum(by_date.quantile(0.25, "lower"), -by_date.quantile(0.75, "higher"))
    is_strong = (years > 1) & (reached > _STRONG + _FOR_FEW_YEARS / years)
    found, apart = list[Holiday](), np.timedelta64(_APART * days.shape[1], "D")
    for key in by_date.mean()[is_strong].abs().sort_values(ascending=False).index:
        holiday = _every_year(*divmod(key, 100))
        if all(abs(holiday.dates[1] - other.dates).min() > apart for other in found):
            found.append(holiday)
    return found[:_MOST_DATES]


def _every_year(month: int, day: int) -> Holiday:
    months = np.array([f"{year}-{month:02}" for year in YEARS], "datetime64[M]")
    dates = months.astype("datetime64[D]") + (day - 1)
    return Holiday(f"{day} {dates[0].item():%B}", dates[dates.astype("datetime64[M]") == months])

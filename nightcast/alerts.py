"""What a person should know of a series' data before trusting its forecast."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal

import numpy as np

from nightcast.series import TimeSeries

# A value is judged against the range of the year before it, which holds the season's extremes.
_FEWEST_PERIODS = 12
# It is suspect at this many times that range's width outside it, if it also tripled or fell to a
# third: a range can be nearly nothing, as a policy rate's is.
_WIDTHS, _LEAST_CHANGE, _VALUES_FOR_A_RANGE = 10, 2 / 3, 4
# In a positive series this ratio is suspect however wide the range. A slip of two digits passes it.
_RATIO = 15
# A model loses to a simple forecast if its skill is below this, on at least so many forecasts.
# It is not zero, since the best of three benchmarks wins a short backtest narrowly by luck alone.
POOR_SKILL, FEWEST_SCORED = -0.1, 8


@dataclass(frozen=True)
class Alert:
    date: dt.date
    kind: Literal["suspect_value", "missing_period", "surprise", "large_revision", "poor_skill"]
    message: str


def suspect_value(series: TimeSeries) -> str | None:
    """Why the last value may be a mistake, if it may. The next one settles it either way.

    It cannot be refused: weekly claims really did rise thirtyfold within a month.
    """
    recent = series.values[-1 - max(round(series.frequency.per_year), _FEWEST_PERIODS) : -1]
    recent, value = recent[~np.isnan(recent)], float(series.values[-1])
    if len(recent) < 2:
        return None
    low, high = float(recent.min()), float(recent.max())
    nearest = min(max(value, low), high)
    distance, size = abs(value - nearest), max(abs(value), abs(nearest))
    has_range = len(recent) >= _VALUES_FOR_A_RANGE and (low, high) != (0, 0)
    is_far = has_range and distance > max(_WIDTHS * (high - low), _LEAST_CHANGE * size)
    is_slip = low > 0 and value > 0 and size > _RATIO * min(value, nearest)
    if not (is_far or is_slip):
        return None
    return (
        f"the value for {series.calendar.dates(series.last)}, {value:.7g}, is suspect, as those "
        f"before it lay between {low:.7g} and {high:.7g}"
    )


def overdue(series: TimeSeries, today: dt.date, stale_after: int | None = None) -> str | None:
    """Why the series is stale, in words that stay the same from night to night."""
    allowed = stale_after or series.frequency.default_stale_after
    if series.periods_before(today) <= allowed:
        return None
    return (
        f"The last value is for {series.calendar.dates(series.last)}, more than {allowed} "
        "periods ago. Check the source, or set `stale_after` or `end`."
    )


def future_dates(series: TimeSeries, today: dt.date) -> str | None:
    """Only a warning, since a series may be on a made-up calendar. Somewhere it is tomorrow."""
    if series.periods_before(today + dt.timedelta(days=1)) >= 0:
        return None
    return (
        f"The values run to {series.calendar.dates(series.last)}, which is in the future, and are "
        "taken as data. If they are projections, set `end` to the last real one."
    )

"""Places in the season, such as Sundays or Januaries, where a series is always zero or missing."""

from collections.abc import Iterable

import numpy as np

from nightcast.arrays import Flags
from nightcast.models.seasonality import season_length
from nightcast.periods import Frequency, weekday_of
from nightcast.series import TimeSeries

MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
_DAYS = ("Mondays", "Tuesdays", "Wednesdays", "Thursdays", "Fridays", "Saturdays", "Sundays")
_YEARS_JUDGED, _WEEKS_JUDGED, _FEWEST_CYCLES = 3, 8, 2
# The most that a pattern may owe to chance, judged by how often it shows where there is no rule.
LARGEST_CHANCE = 1e-3


def fixed_places(series: TimeSeries, is_marked: Flags) -> Flags | None:
    """For each place, whether all its latest periods are marked. None if no place's are."""
    length = season_length(series)
    if length == 1 or series.frequency is Frequency.WEEKLY:
        return None
    is_daily = series.frequency.per_year > Frequency.WEEKLY.per_year
    cycles = min(_WEEKS_JUDGED if is_daily else _YEARS_JUDGED, len(series) // length)
    if cycles < _FEWEST_CYCLES:
        return None
    by_cycle = is_marked[-cycles * length :].reshape(cycles, length)
    is_fixed = by_cycle.all(axis=0)
    if not 0 < is_fixed.sum() < length or by_cycle[:, ~is_fixed].mean() ** cycles > LARGEST_CHANCE:
        return None
    return np.roll(is_fixed, series.last + 1)


def names_of(series: TimeSeries, places: Flags) -> str:
    """Such as "Fridays and Saturdays"."""
    numbers = places.nonzero()[0]
    names: Iterable[str]
    if series.frequency is Frequency.MONTHLY:
        names = (MONTHS[month] for month in numbers)
    elif series.frequency is Frequency.QUARTERLY:
        names = (f"Q{quarter + 1}" for quarter in numbers)
    else:
        names = (_DAYS[day] for day in sorted(weekday_of(series.calendar.dates(numbers))))
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last

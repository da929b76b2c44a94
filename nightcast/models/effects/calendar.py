"""Regressors for what the calendar does to a period: its weekdays, its length, its holidays.

Monthly and quarterly ones have their long-run seasonal mean removed, so that they cannot stand in
for the season. The definitions are those of the Census Bureau's X-13ARIMA-SEATS.
"""

from functools import cache, lru_cache

import numpy as np
from dateutil.easter import easter

from nightcast.arrays import Floats, Ints
from nightcast.countries import Holiday
from nightcast.models.regressors import Regressor, RegressorKind, fourier_terms
from nightcast.periods import Calendar, Frequency, weekday_of

Group = tuple[Regressor, ...]

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday")
_WITH_MONTHS = (Frequency.MONTHLY, Frequency.QUARTERLY)
# The first and last day of each window to try, counted from the holiday.
_WINDOWS = {
    "easter": ((-15, -1), (-8, -1), (-1, -1), (-2, 1), (0, 7)),
    "chinese_new_year": ((-20, -1), (-10, -1), (-3, 7), (0, 6), (0, 14)),
}


def alternatives(kind: RegressorKind, frequency: Frequency) -> list[Group]:
    """The ways to model one calendar effect, of which one at most should be kept."""
    if kind in _WINDOWS and frequency is not Frequency.ANNUAL:
        return [(holiday_window(kind, lunar_holiday(kind), *window),) for window in _WINDOWS[kind]]
    if kind == "trading_days" and frequency in _WITH_MONTHS:
        each = tuple(_day_count(kind, name) for name in _WEEKDAYS)
        return [(_day_count(kind, "weekdays"),), each]
    if kind == "leap_year" and frequency in _WITH_MONTHS:
        return [(_day_count(kind, kind),)]
    return []


def harmonics(frequency: Frequency, count: int) -> Group:
    """The first `count` sine and cosine pairs of the year, for data finer than monthly."""
    return tuple(fourier_terms(frequency.per_year, count))


def _day_count(kind: str, term: str) -> Regressor:
    def values(calendar: Calendar, periods: Ints) -> Floats:
        return _day_counts(calendar)[term].take(periods, mode="wrap")

    return Regressor(kind, term, "calendar", values)


@cache
def _day_counts(calendar: Calendar) -> dict[str, Floats]:
    """Each term's values from period 0, for the 400 years after which the calendar repeats.

    The leap year's is 0.75 in the period with 29 February, and −0.25 in that of other years.
    """
    periods = np.arange(400 * round(calendar.frequency.season) + 1)
    edges = calendar.dates(periods)
    days = np.diff(edges).astype(np.float64)
    counts = (days[:, None] - (np.arange(7) - weekday_of(edges[:-1])[:, None]) % 7 + 6) // 7
    place, usual_days = (1, 28.25) if calendar.frequency is Frequency.MONTHLY else (0, 90.25)
    has_february = periods[:-1] % calendar.frequency.season == place
    return {
        **{name: counts[:, day] - counts[:, 6] for day, name in enumerate(_WEEKDAYS)},
        "weekdays": counts @ np.array([1, 1, 1, 1, 1, -2.5, -2.5]),
        "leap_year": np.where(has_february, days - usual_days, 0.0),
    }


def holiday_window(kind: str, holiday: Holiday, first_day: int, last_day: int) -> Regressor:
    def values(calendar: Calendar, periods: Ints) -> Floats:
        start, shares = _window_shares(holiday, first_day, last_day, calendar)
        return shares.take(periods - start, mode="clip")

    name = kind if kind in _WINDOWS else holiday.name
    return Regressor(kind, f"{name}[{first_day}..{last_day}]", "calendar", values)


@lru_cache(maxsize=128)
def _window_shares(
    holiday: Holiday, first_day: int, last_day: int, calendar: Calendar
) -> tuple[int, Floats]:
    """The share of each year's window that falls in each period, and the first period.

    A zero at each end stands for the years that are not listed.
    """
    days = holiday.dates[:, None] + np.arange(first_day, last_day + 1)
    start, end = calendar.periods(days[[0, -1], [0, -1]].astype("datetime64[Y]") + np.arange(2))
    shares = np.bincount(calendar.periods(days.ravel()) - start, minlength=end - start)
    by_period = shares / days.shape[1]
    if calendar.frequency in _WITH_MONTHS:
        by_year = by_period.reshape(-1, round(calendar.frequency.season))
        by_period = (by_year - by_year.mean(axis=0)).ravel()
    return int(start) - 1, np.pad(by_period, 1)


@cache
def lunar_holiday(kind: str) -> Holiday:
    """Easter or Chinese New Year, which are tried whatever the country."""
    if kind == "easter":
        return Holiday("Easter", np.array([easter(y) for y in range(1800, 2300)], "datetime64[D]"))
    from borax.calendars.lunardate import LunarDate  # slow to import

    days = [LunarDate(year, 1, 1).to_solar_date() for year in range(1900, 2101)]
    return Holiday("Chinese New Year", np.array(days, "datetime64[D]"))

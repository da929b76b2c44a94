"""Regressors for what the calendar does to a period: its weekdays, its length, its holidays.

Monthly and quarterly ones have their long-run seasonal mean removed, so that they cannot stand in
for the season. The definitions are those of the Census Bureau's X-13ARIMA-SEATS.
"""

from collections.abc import Callable, Iterator
from functools import cache, lru_cache, partial

import numpy as np
from dateutil.easter import easter

from nightcast.arrays import Floats, Ints
from nightcast.countries import Holiday
from nightcast.models.regressors import Regressor, RegressorKind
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
        return [(Regressor(kind, "weekdays", "calendar", _weekdays),), tuple(_each_weekday())]
    if kind == "leap_year" and frequency in _WITH_MONTHS:
        return [(Regressor(kind, kind, "calendar", _leap_day),)]
    return []


def harmonics(frequency: Frequency, count: int) -> Group:
    """The first `count` sine and cosine pairs of the year, for data finer than monthly."""

    def wave(function: Callable[[Floats], Floats], k: int, _: Calendar, periods: Ints) -> Floats:
        return function(2 * np.pi * k / frequency.per_year * periods.astype(np.float64))

    return tuple(
        Regressor("harmonic", f"{name}{k}", "seasonal", partial(wave, function, k))
        for k in range(1, count + 1)
        for name, function in (("sin", np.sin), ("cos", np.cos))
    )


def _each_weekday() -> Iterator[Regressor]:
    def contrast(day: int, calendar: Calendar, periods: Ints) -> Floats:
        counts = _weekday_counts(calendar, periods)
        return counts[:, day] - counts[:, 6]

    for day, name in enumerate(_WEEKDAYS):
        yield Regressor("trading_days", name, "calendar", partial(contrast, day))


def _weekdays(calendar: Calendar, periods: Ints) -> Floats:
    return np.asarray(_weekday_counts(calendar, periods) @ [1, 1, 1, 1, 1, -2.5, -2.5])


def _leap_day(calendar: Calendar, periods: Ints) -> Floats:
    """0.75 in the period with 29 February, and −0.25 in the same period of other years."""
    is_monthly = calendar.frequency is Frequency.MONTHLY
    place, usual_days = (1, 28.25) if is_monthly else (0, 90.25)
    days = _weekday_counts(calendar, periods).sum(axis=1)
    return np.where(periods % calendar.frequency.season == place, days - usual_days, 0.0)


def _weekday_counts(calendar: Calendar, periods: Ints) -> Floats:
    """How many Mondays, Tuesdays and so on each of these consecutive periods has."""
    return _count_weekdays(calendar, int(periods[0]), len(periods))


@lru_cache(maxsize=16)  # seven regressors ask for the same table
def _count_weekdays(calendar: Calendar, first: int, count: int) -> Floats:
    edges = calendar.dates(np.arange(first, first + count + 1))
    wait = (np.arange(7) - weekday_of(edges[:-1])[:, None]) % 7
    return (np.diff(edges).astype(np.float64)[:, None] - wait + 6) // 7


def holiday_window(kind: str, holiday: Holiday, first_day: int, last_day: int) -> Regressor:
    def values(calendar: Calendar, periods: Ints) -> Floats:
        start, shares = _window_shares(holiday, first_day, last_day, calendar)
        at = periods - start
        return np.where((at >= 0) & (at < len(shares)), shares.take(at, mode="clip"), 0.0)

    name = kind if kind in _WINDOWS else holiday.name
    return Regressor(kind, f"{name}[{first_day}..{last_day}]", "calendar", values)


@lru_cache(maxsize=128)
def _window_shares(
    holiday: Holiday, first_day: int, last_day: int, calendar: Calendar
) -> tuple[int, Floats]:
    """The share of each year's window that falls in each period, and the first such period."""
    days = holiday.dates[:, None] + np.arange(first_day, last_day + 1)
    start, end = calendar.periods(days[[0, -1], [0, -1]].astype("datetime64[Y]") + np.arange(2))
    shares = np.bincount(calendar.periods(days.ravel()) - start, minlength=end - start)
    by_period = shares / days.shape[1]
    if calendar.frequency in _WITH_MONTHS:
        by_year = by_period.reshape(-1, round(calendar.frequency.season))
        by_period = (by_year - by_year.mean(axis=0)).ravel()
    return int(start), by_period


@cache
def lunar_holiday(kind: str) -> Holiday:
    """Easter or Chinese New Year, which are tried whatever the country."""
    if kind == "easter":
        return Holiday("Easter", np.array([easter(y) for y in range(1800, 2300)], "datetime64[D]"))
    from borax.calendars.lunardate import LunarDate  # slow to import

    days = [LunarDate(year, 1, 1).to_solar_date() for year in range(1900, 2101)]
    return Holiday("Chinese New Year", np.array(days, "datetime64[D]"))

"""The regressors for holidays and the days around them."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from nightcast.arrays import Dates, Flags, Floats, Ints
from nightcast.countries import Holiday, HolidayCalendar
from nightcast.models.regressors import Regressor
from nightcast.models.structural.terms import Family, Term
from nightcast.periods import Calendar, Frequency, weekday_of

# A window is its first and last day, counted from the holiday, and has a size in its family.
_WEEKS_AROUND = {(-7, -7): 1.0, (-7, -1): 1.0, (1, 7): 1.0, (7, 7): 1.0, (14, 14): 0.5}
_DAYS_AROUND = {(day, day): abs(day) ** -0.7 for day in (-3, -2, -1, 1, 2, 3)}
_DAYS_AROUND |= dict.fromkeys(((-7, -4), (-3, -1), (1, 3), (4, 7)), 0.3)
_RUN_UPS = dict.fromkeys(((-30, -1), (-15, -1)), 0.3)
# Until a holiday has been seen at a weekend, most of its effect is taken to hold there too.
_ON_WORKDAYS = 0.4
_HOLIDAYS = Family("holidays", 5)


def holiday_terms(
    holiday: Holiday, kind: str, calendar: Calendar, weekend: tuple[int, ...]
) -> Iterator[Term]:
    """The day itself and windows around it. In daily data, each may do more on a workday."""
    windows = _WEEKS_AROUND if calendar.frequency is Frequency.WEEKLY else _DAYS_AROUND
    windows = {(0, 0): 1.0} | windows | (_RUN_UPS if holiday.is_lunar else {})
    for (first, last), size in windows.items():
        days = (holiday.dates[:, None] + np.arange(first, last + 1)).ravel()
        name, family = holiday.name, _HOLIDAYS
        if first or last:
            name += f"[{first}..{last}]" if first != last else f"[{first:+}]"
            family = Family(f"around {holiday.name}")
        yield Term(_on_days(kind, name, days, calendar), family, size, True, True)
        if calendar.frequency is Frequency.DAILY and holiday.changes_weekday and last - first < 7:
            workdays = days[~_falls_on(days, weekend)]
            regressor = _on_days(kind, f"{name} on a workday", workdays, calendar)
            yield Term(regressor, family, _ON_WORKDAYS * size, is_holiday=True)


def day_off_terms(country: HolidayCalendar, calendar: Calendar) -> Iterator[Term]:
    """What all days off have in common, which serves for a holiday that is new or seldom seen."""
    off = country.days_off[~_falls_on(country.days_off, country.weekend)]
    named = np.concatenate([holiday.days for holiday in country.holidays])
    for name, days in (("day off", off), ("day in lieu", np.setdiff1d(off, named))):
        regressor = _on_days("holiday", name, days, calendar)
        yield Term(regressor, _HOLIDAYS, is_listed=days is not off, is_holiday=True)
    if calendar.frequency is not Frequency.WEEKLY:
        for name, days in _days_beside(off, country.weekend).items():
            regressor = _on_days("holiday", name, days, calendar)
            yield Term(regressor, Family("around days off"), is_holiday=True)


def _days_beside(off: Dates, weekend: tuple[int, ...]) -> dict[str, Dates]:
    workdays = np.busdaycalendar([day not in weekend for day in range(7)], off)
    before = np.busday_offset(off, -1, "forward", busdaycal=workdays)
    after = np.busday_offset(off, 1, "backward", busdaycal=workdays)
    beside = np.union1d(before, after)
    is_alone = ~np.is_busday([beside - 1, beside + 1], busdaycal=workdays).any(axis=0)
    return {
        "bridge day": beside[is_alone],
        "workday before a day off": np.unique(before),
        "workday after a day off": np.unique(after),
        "weekend day before a day off": (off - 1)[_falls_on(off - 1, weekend)],
        "weekend day after a day off": (off + 1)[_falls_on(off + 1, weekend)],
    }


def _falls_on(days: Dates, weekdays: tuple[int, ...]) -> Flags:
    return np.isin(weekday_of(days), weekdays)


def _on_days(kind: str, name: str, days: Dates, calendar: Calendar) -> Regressor:
    """How many of these days a period has, as a share of the most that any has."""
    if calendar.frequency is Frequency.BUSINESS_DAILY:
        days = days[np.is_busday(days)]
    periods, counts = np.unique(calendar.periods(days), return_counts=True)
    shares = counts / counts.max(initial=1)
    return Regressor(kind, name, "calendar", partial(_scattered, periods, shares))


def _scattered(at: Ints, shares: Floats, _: Calendar, periods: Ints) -> Floats:
    first, last = at.searchsorted((periods[0], periods[-1] + 1))
    values = np.zeros(len(periods))
    values[at[first:last] - periods[0]] = shares[first:last]
    return values

"""The regressors for the year and the month. None is selected: each is shrunk towards zero."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from nightcast.arrays import Dates, Flags, Floats, Ints
from nightcast.models.effects.calendar import harmonics
from nightcast.models.regressors import Regressor
from nightcast.periods import Calendar, Frequency, weekday_of

# Fourier orders are shrunk in bands, so that a smooth season and a jagged one are each learned.
_BAND_ENDS = (2, 6, 13)
_SMOOTH_ORDERS = 2


class Family(NamedTuple):
    """Terms that are shrunk alike. `spread` is the first guess at their size, in errors."""

    name: str
    spread: float = 1.0


@dataclass(frozen=True, eq=False)
class Term:
    """`size` is relative to the rest of the family. `effects` may show one that `is_listed`."""

    regressor: Regressor
    family: Family
    size: float = 1.0
    is_listed: bool = False
    is_holiday: bool = False


def _years(calendar: Calendar, periods: Ints) -> Floats:
    return periods / calendar.frequency.per_year


DRIFT = Term(Regressor("drift", "drift", "seasonal", _years), Family("drift", 3))


def event_term(regressor: Regressor) -> Term:
    """The user's word counts as evidence, so an event starts out hardly shrunk."""
    return Term(regressor, Family(f"event {regressor.term}", 100))


def yearly_terms(frequency: Frequency, orders: int) -> Iterator[Term]:
    for place, wave in enumerate(harmonics(frequency, orders)):
        order = place // 2 + 1
        yield Term(wave, Family(f"year {np.searchsorted(_BAND_ENDS, order)}", 5), 1 / order)


def weekday_terms(frequency: Frequency) -> Iterator[Term]:
    """How the weekdays' pattern changes through the year: summer weekends are not winter's."""

    def values(wave: Regressor, weekday: int, calendar: Calendar, periods: Ints) -> Floats:
        is_that_day = weekday_of(days_within(calendar, periods).dates[:, 0]) == weekday
        return np.asarray(wave.values(calendar, periods) * (is_that_day - 1 / frequency.season))

    for weekday in range(round(frequency.season)):
        family = Family("weekends by season" if weekday > 4 else "weekdays by season")
        for term in yearly_terms(frequency, _SMOOTH_ORDERS):
            wave = term.regressor
            name, shape = f"{wave.term}_weekday{weekday}", partial(values, wave, weekday)
            yield Term(replace(wave, term=name, values=shape), family, term.size)


def monthly_terms(frequency: Frequency) -> Iterator[Term]:
    """Paydays, due dates and the like. A week has the effect of any such day within it."""
    for name, rule in _TURNS_OF_THE_MONTH.items():
        yield Term(_day_of_month(name, rule), Family("turns of the month"), is_listed=True)
    if frequency is not Frequency.WEEKLY:
        for day in range(2, 32):
            regressor = _day_of_month(f"day {day}", partial(_is_day, day))
            yield Term(regressor, Family("days of the month", 0.3), is_listed=True)
    for order in range(1, _SMOOTH_ORDERS + 1):
        for name, function in (("sin", np.sin), ("cos", np.cos)):
            values = partial(_monthly_wave, function, order)
            regressor = Regressor("day_of_month", f"month_{name}{order}", "calendar", values)
            yield Term(regressor, Family("month", 0.3), 1 / order)


@dataclass(frozen=True, eq=False)
class Days:
    """Every day of some periods, placed in its month."""

    dates: Dates
    month_starts: Dates
    next_starts: Dates


def _business_day(dates: Dates, offset: int = 0) -> Dates:
    """The first business day on or after each date, or one counted from it."""
    return np.asarray(np.busday_offset(dates, offset, "forward"))


def _is_day(day: int, days: Days) -> Flags:
    return np.asarray(days.dates == days.month_starts + (day - 1))


def _opens_a_quarter(days: Days) -> Flags:
    return np.asarray(days.month_starts.astype("datetime64[M]").astype(np.int64) % 3 == 0)


_TURNS_OF_THE_MONTH: dict[str, Callable[[Days], Flags]] = {
    "day 1": partial(_is_day, 1),
    "last day": lambda days: days.dates == days.next_starts - 1,
    "first business day": lambda days: days.dates == _business_day(days.month_starts),
    "last business day": lambda days: days.dates == _business_day(days.next_starts, -1),
    "mid-month business day": lambda days: days.dates == _business_day(days.month_starts + 14),
    "day 1 of a quarter": lambda days: _is_day(1, days) & _opens_a_quarter(days),
    "day 7 of a quarter": lambda days: _is_day(7, days) & _opens_a_quarter(days),
}


def _day_of_month(name: str, rule: Callable[[Days], Flags]) -> Regressor:
    def values(calendar: Calendar, periods: Ints) -> Floats:
        is_met = rule(days_within(calendar, periods))
        return np.asarray(is_met.sum(axis=1), np.float64)

    return Regressor("day_of_month", name, "calendar", values)


def _monthly_wave(
    function: Callable[[Floats], Floats], order: int, calendar: Calendar, periods: Ints
) -> Floats:
    days = days_within(calendar, periods)
    phase = (days.dates - days.month_starts)[:, 0] / (days.next_starts - days.month_starts)[:, 0]
    return function(2 * np.pi * order * phase)


def days_within(calendar: Calendar, periods: Ints) -> Days:
    """A row for each of these consecutive periods, with its last day first."""
    return _days_within(calendar, int(periods[0]), len(periods))


@lru_cache(maxsize=4)  # dozens of regressors ask for the same table
def _days_within(calendar: Calendar, first: int, count: int) -> Days:
    length = 7 if calendar.frequency is Frequency.WEEKLY else 1
    dates = calendar.dates(np.arange(first, first + count))[:, None] - np.arange(length)
    months = dates.astype("datetime64[M]")
    return Days(dates, months.astype("datetime64[D]"), (months + 1).astype("datetime64[D]"))

"""Frequencies, and the calendar that numbers their periods."""

from dataclasses import dataclass
from enum import StrEnum
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from nightcast.arrays import Dates, Ints

_EPOCH = np.datetime64("1970-01-01")
_EPOCH_WEEKDAY = 3  # a Thursday
_DAYS_A_YEAR = 365.25


class Frequency(StrEnum):
    """How often a series is observed, from coarsest to finest."""

    ANNUAL = "annual"
    QUARTERLY = "quarterly"
    MONTHLY = "monthly"
    WEEKLY = "weekly"
    BUSINESS_DAILY = "business_daily"
    DAILY = "daily"

    @property
    def season(self) -> float:
        """Periods in one seasonal cycle: a year, or a week for daily data."""
        return _TRAITS[self].season

    @property
    def per_year(self) -> float:
        return _TRAITS[self].per_year

    @property
    def default_horizon(self) -> int:
        """The default horizon, which is also the default hold-out."""
        return _TRAITS[self].horizon

    @property
    def default_stale_after(self) -> int:
        return _TRAITS[self].stale_after


@dataclass(frozen=True)
class _Traits:
    season: float
    per_year: float
    horizon: int
    stale_after: int


_TRAITS = {
    Frequency.ANNUAL: _Traits(1, 1, 5, 3),
    Frequency.QUARTERLY: _Traits(4, 4, 8, 3),
    Frequency.MONTHLY: _Traits(12, 12, 24, 5),
    Frequency.WEEKLY: _Traits(_DAYS_A_YEAR / 7, _DAYS_A_YEAR / 7, 26, 6),
    Frequency.BUSINESS_DAILY: _Traits(5, _DAYS_A_YEAR * 5 / 7, 30, 14),
    Frequency.DAILY: _Traits(7, _DAYS_A_YEAR, 30, 14),
}
_MONTHS_IN = {Frequency.ANNUAL: 12, Frequency.QUARTERLY: 3, Frequency.MONTHLY: 1}


def weekday_of(dates: ArrayLike) -> Ints:
    """The day of the week, with Monday as 0."""
    return (np.asarray(dates, "datetime64[D]").astype(np.int64) + _EPOCH_WEEKDAY) % 7


@dataclass(frozen=True)
class Calendar:
    """Numbers a frequency's periods consecutively, with period 0 at the start of 1970.

    A period's number modulo the season is therefore its place in the season (January is 0).
    A week is the seven days that end on `weekday`, and is dated by that day.
    """

    frequency: Frequency
    weekday: int = 0

    def periods(self, dates: ArrayLike) -> Ints:
        """The period that each date falls in. A weekend counts with its Friday."""
        days = np.asarray(dates, "datetime64[D]")
        if self.frequency in _MONTHS_IN:
            return days.astype("datetime64[M]").astype(np.int64) // _MONTHS_IN[self.frequency]
        if self.frequency is Frequency.WEEKLY:
            return (days.astype(np.int64) - self._first_week_end + 6) // 7
        if self.frequency is Frequency.BUSINESS_DAILY:
            weekdays = np.busday_offset(days, 0, roll="backward")
            return np.asarray(np.busday_count(_EPOCH, weekdays), np.int64)
        return days.astype(np.int64)

    def dates(self, periods: ArrayLike) -> Dates:
        """Each period's date: the first day of a month, quarter or year."""
        numbers = np.asarray(periods, np.int64)
        if self.frequency in _MONTHS_IN:
            months = numbers * _MONTHS_IN[self.frequency]
            return months.astype("datetime64[M]").astype("datetime64[D]")
        if self.frequency is Frequency.WEEKLY:
            return (7 * numbers + self._first_week_end).astype("datetime64[D]")
        if self.frequency is Frequency.BUSINESS_DAILY:
            return np.asarray(np.busday_offset(_EPOCH, numbers))
        return numbers.astype("datetime64[D]")

    def last_day(self, period: int) -> np.datetime64:
        if self.frequency in _MONTHS_IN:
            return cast(np.datetime64, self.dates(period + 1) - 1)
        return cast(np.datetime64, self.dates(period)[()])

    def last_complete(self, day: np.datetime64) -> int:
        """The last period that is over by the end of `day`."""
        period = int(self.periods(day))
        return period if self.last_day(period) <= day else period - 1

    def shifted(self, moment: np.datetime64, periods: int) -> np.datetime64:
        """The moment that lies as long before the end of the period that is `periods` later."""
        if self.frequency not in _MONTHS_IN:
            now = self.periods(moment)
            return cast(np.datetime64, moment + (self.dates(now + periods) - self.dates(now)))
        end = moment.astype("datetime64[M]") + 1
        later_end = end + periods * _MONTHS_IN[self.frequency]
        return cast(np.datetime64, max(later_end - (end - moment), later_end - 1))

    @property
    def _first_week_end(self) -> int:
        return (self.weekday - _EPOCH_WEEKDAY) % 7

"""The dates of a column once they are read, and the periods that they stand for."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from nightcast.arrays import Dates, Flags, Ints
from nightcast.errors import DataError
from nightcast.periods import Calendar, Frequency
from nightcast.series import TimeSeries
from nightcast.sources.assembly import assemble

GRAINS = tuple(Frequency)
YEAR_TOTAL = -1
"""The grain of month 13, which by convention is the year's total or average."""


@dataclass(frozen=True, eq=False)
class ReadDates:
    """A date for each row, NaT where there is none, and the index in GRAINS of what it names.

    `remark` says what was assumed in reading them.
    """

    days: Dates
    grains: Ints
    remark: str | None = None

    @property
    def is_valid(self) -> Flags:
        return ~np.isnat(self.days)

    @property
    def keys(self) -> Ints:
        """A number for each date, by which a year's total is no repeat of its January."""
        return np.asarray(2 * self.days.view(np.int64) + (self.grains == YEAR_TOTAL))

    @property
    def last_days(self) -> Dates:
        """The last day of each month, quarter or year, and any other date itself."""
        days = self.days.copy()
        for frequency in (Frequency.ANNUAL, Frequency.QUARTERLY, Frequency.MONTHLY):
            rows = (self.grains == GRAINS.index(frequency)) & self.is_valid
            calendar = Calendar(frequency)
            days[rows] = calendar.dates(calendar.periods(days[rows]) + 1) - 1
        return days

    def take(self, rows: slice | Ints) -> Self:
        return replace(self, days=self.days[rows], grains=self.grains[rows])

    def totals(self, is_filled: Flags) -> Flags:
        """The rows for whole years or quarters, in a series whose values are for shorter periods.

        Of a series of years or quarters, these are the blank rows for shorter periods too.
        """
        is_filled = is_filled & self.is_valid
        grains, years = self.grains[is_filled], self.days[is_filled].astype("datetime64[Y]")
        is_total = np.zeros(len(self.grains), np.bool_)
        for grain in (YEAR_TOTAL, *map(GRAINS.index, (Frequency.ANNUAL, Frequency.QUARTERLY))):
            is_finer, is_own = grains > grain, grains == grain
            # Totals may reach further back than the values that they sum.
            n_rivals = np.isin(years[is_own], years[is_finer]).sum() or is_own.sum()
            if is_finer.sum() > 2 * n_rivals or (grain == YEAR_TOTAL and is_finer.any()):
                is_total |= self.grains == grain
            elif not is_finer.any():
                is_total |= self.grains > grain
        return is_total & self.is_valid if is_filled.any() else is_filled


def calendar_fill(days: Dates) -> float:
    """The share of their calendar's periods that these dates fill; 0 if they follow none."""
    series = _as_series(days)
    return series.n_observed / len(series) if series else 0.0


def name_same_periods(one: ReadDates, other: ReadDates) -> bool:
    """Whether two columns date their rows alike, as 2024-03-31 and 2024Q1 do."""
    rows = np.flatnonzero(one.is_valid & other.is_valid)
    coarse, fine = sorted((one.take(rows), other.take(rows)), key=lambda d: int(d.grains.sum()))
    for grain in np.unique(coarse.grains).tolist():
        # A week is dated by its Monday, and so ends on Sunday.
        calendar = Calendar(GRAINS[max(grain, 0)], weekday=6)
        own = coarse.grains == grain
        if (calendar.periods(coarse.days[own]) != calendar.periods(fine.days[own])).any():
            return give_same_periods(coarse.days, fine.days)
    return rows.size > 0


def give_same_periods(days: Dates, others: Dates) -> bool:
    if np.array_equal(days, others, equal_nan=True):
        return True
    one, other = _as_series(days), _as_series(others)
    if one is None or other is None or one.calendar != other.calendar:
        return False
    dated = ~np.isnat(days) & ~np.isnat(others)
    return np.array_equal(one.calendar.periods(days[dated]), one.calendar.periods(others[dated]))


def _as_series(days: Dates) -> TimeSeries | None:
    distinct = np.unique(days[~np.isnat(days)])
    try:
        return assemble(distinct, np.zeros(len(distinct)))
    except DataError:
        return None

"""A time series on a full calendar, and what its source says about it."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property
from math import isnan
from typing import Self

import numpy as np

from nightcast.arrays import Dates, Floats, Ints
from nightcast.periods import Calendar, Frequency


def interpolated(values: Floats) -> Floats:
    """`values` with straight lines across its gaps."""
    observed = (~np.isnan(values)).nonzero()[0]
    if len(observed) == len(values):
        return values
    return np.asarray(np.interp(np.arange(len(values)), observed, values[observed]))


def sum_of_squares(values: Floats) -> float:
    """Of the values that are not gaps."""
    if isnan(total := float(values @ values)):
        observed = values[~np.isnan(values)]
        return float(observed @ observed)
    return total


@dataclass(frozen=True, eq=False)
class TimeSeries:
    """One value for every period from `first` on; a gap is NaN.

    `is_adjusted` is the source's seasonal-adjustment flag, or None where it gives none.
    """

    calendar: Calendar
    first: int
    values: Floats
    is_adjusted: bool | None = None

    def __len__(self) -> int:
        return len(self.values)

    @property
    def frequency(self) -> Frequency:
        return self.calendar.frequency

    @property
    def last(self) -> int:
        return self.first + len(self.values) - 1

    @property
    def periods(self) -> Ints:
        return np.arange(self.first, self.last + 1)

    @property
    def dates(self) -> Dates:
        return self.calendar.dates(self.periods)

    @cached_property
    def n_observed(self) -> int:
        return len(self.values) - int(np.count_nonzero(np.isnan(self.values)))

    def periods_before(self, day: dt.date) -> int:
        """How many periods before that of `day` the series ends."""
        return int(self.calendar.periods(np.datetime64(day))) - self.last

    def future_periods(self, horizon: int) -> Ints:
        return np.arange(self.last + 1, self.last + 1 + horizon)

    def at(self, periods: Ints) -> Floats:
        """The value of each of `periods`; NaN outside the series."""
        places = periods - self.first
        is_inside = (places >= 0) & (places < len(self))
        return np.append(self.values, np.nan)[np.where(is_inside, places, -1)]

    def with_values(self, values: Floats) -> Self:
        return replace(self, values=values)

    def between(self, first: int | None = None, last: int | None = None) -> Self:
        """The part from period `first` to period `last`, both included."""
        start = 0 if first is None else max(first - self.first, 0)
        stop = len(self) if last is None else max(last - self.first + 1, 0)
        return replace(self, first=self.first + start, values=self.values[start:stop])

    def continued(self, *later: "TimeSeries") -> Self:
        """With the values that come after its own, each from the first of `later` that has it."""
        periods = np.arange(self.last + 1, max(each.last for each in later) + 1)
        added = np.full(len(periods), np.nan)
        for each in later:
            added = np.where(np.isnan(added), each.at(periods), added)
        return self.with_values(np.concatenate([self.values, added])).trimmed()

    def trimmed(self) -> Self:
        """The series without leading and trailing gaps."""
        if len(self) and not np.isnan(self.values[[0, -1]]).any():
            return self
        observed = np.flatnonzero(~np.isnan(self.values))
        if not observed.size:
            return self.with_values(self.values[:0])
        return self.between(self.first + int(observed[0]), self.first + int(observed[-1]))


@dataclass(frozen=True)
class SeriesInfo:
    """A source's description of a series. All of it is untrusted text."""

    title: str
    units: str | None = None
    notes: str | None = None

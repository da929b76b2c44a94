"""Every published value of a series, with the span over which it stood."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from nightcast.arrays import Dates, Flags, Floats, Ints
from nightcast.periods import Calendar
from nightcast.series import TimeSeries


@dataclass(frozen=True, eq=False)
class Vintages:
    """One row per value and validity span. Spans are half-open, and a current one ends in NaT."""

    calendar: Calendar
    periods: Ints
    values: Floats
    valid_from: Dates
    valid_to: Dates
    is_adjusted: bool | None = None

    @classmethod
    def from_editions(
        cls,
        editions: Iterable[tuple[np.datetime64, TimeSeries]],
        calendar: Calendar,
        is_adjusted: bool | None = None,
    ) -> Self:
        """The history of a series that was published whole at each of these ascending moments."""
        periods, values, moments = [np.empty(0, np.int64)], [np.empty(0)], [np.empty(0, "M8[D]")]
        previous = TimeSeries(calendar, 0, np.empty(0))
        for moment, edition in editions:
            either = np.union1d(previous.periods, edition.periods)
            old, new = _values_at(previous, either), _values_at(edition, either)
            changed = (old != new) & ~(np.isnan(old) & np.isnan(new))
            periods.append(either[changed])
            values.append(new[changed])
            moments.append(np.full(changed.sum(), moment))
            previous = edition
        order = np.argsort(np.concatenate(periods), kind="stable")
        period, value = np.concatenate(periods)[order], np.concatenate(values)[order]
        start = np.concatenate(moments)[order]
        is_replaced = np.diff(period, append=period[-1:] + 1) == 0
        end = np.where(is_replaced, np.roll(start, -1), np.datetime64("NaT", "D"))
        return cls(calendar, period, value, start, end, is_adjusted).rows(~np.isnan(value))

    @property
    def moments(self) -> Dates:
        """Each moment at which the series changed, in order."""
        return np.union1d(self.valid_from, self.valid_to[~np.isnat(self.valid_to)])

    def rows(self, which: Flags | Ints) -> Self:
        return replace(
            self,
            periods=self.periods[which],
            values=self.values[which],
            valid_from=self.valid_from[which],
            valid_to=self.valid_to[which],
        )

    def joined(self) -> Self:
        """The same history in order, with abutting spans of one value made into one span."""
        spans = self.rows(np.lexsort((self.valid_from, self.periods)))
        is_first = np.ones(len(spans.periods), np.bool_)
        is_first[1:] = (
            (spans.periods[1:] != spans.periods[:-1])
            | (spans.values[1:] != spans.values[:-1])
            | (spans.valid_from[1:] != spans.valid_to[:-1])
        )
        return replace(spans.rows(is_first), valid_to=spans.valid_to[np.roll(is_first, -1)])

    def as_of(self, moment: np.datetime64) -> TimeSeries:
        """The series as it stood at `moment`; empty if nothing had been published."""
        stood = (self.valid_from <= moment) & ~(self.valid_to <= moment)
        periods = self.periods[stood]
        if not periods.size:
            return TimeSeries(self.calendar, 0, np.empty(0), self.is_adjusted)
        first = int(periods.min())
        values = np.full(int(periods.max()) - first + 1, np.nan)
        values[periods - first] = self.values[stood]
        return TimeSeries(self.calendar, first, values, self.is_adjusted).trimmed()

    def first_release(self, period: int) -> np.datetime64 | None:
        """When `period` first had a value."""
        moments = self.valid_from[(self.periods == period) & ~np.isnan(self.values)]
        return moments.min() if moments.size else None


def _values_at(series: TimeSeries, periods: Ints) -> Floats:
    """The series' values at ascending `periods`, which include all of its own."""
    values = np.full(len(periods), np.nan)
    values[np.searchsorted(periods, series.periods)] = series.values
    return values

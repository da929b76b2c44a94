"""Every value that a series has had, and when it was known."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from nightcast.arrays import Dates, Flags, Floats, Ints
from nightcast.periods import Calendar
from nightcast.series import TimeSeries

_STILL_CURRENT = np.datetime64("NaT", "us")
# A rebasing moves nearly all of history one way, which an ordinary revision never does.
_REBASING_MOVE = 0.01
_REBASING_SHARE = 0.9
FEWEST_TO_SPLICE = 5


@dataclass(frozen=True, eq=False)
class History:
    """One row per value and validity span. Spans are half-open, and a current one ends in NaT.

    A vintage is the series as it stood at one moment.
    """

    calendar: Calendar
    periods: Ints
    values: Floats
    valid_from: Dates
    valid_to: Dates
    is_adjusted: bool | None = None

    @classmethod
    def from_vintages(
        cls,
        vintages: Iterable[tuple[np.datetime64, TimeSeries]],
        calendar: Calendar,
        is_adjusted: bool | None = None,
    ) -> Self:
        """The history of a series that was published whole at each of these ascending moments."""
        periods, values, moments = [np.empty(0, np.int64)], [np.empty(0)], [np.empty(0, "M8[D]")]
        previous = TimeSeries(calendar, 0, np.empty(0))
        for moment, vintage in vintages:
            either = np.union1d(previous.periods, vintage.periods)
            old, new = previous.at(either), vintage.at(either)
            changed = (old != new) & ~(np.isnan(old) & np.isnan(new))
            periods.append(either[changed])
            values.append(new[changed])
            moments.append(np.full(changed.sum(), moment))
            previous = vintage
        order = np.argsort(np.concatenate(periods), kind="stable")
        period, value = np.concatenate(periods)[order], np.concatenate(values)[order]
        start = np.concatenate(moments)[order]
        is_replaced = np.diff(period, append=period[-1:] + 1) == 0
        end = np.where(is_replaced, np.roll(start, -1), np.datetime64("NaT", "D"))
        return cls(calendar, period, value, start, end, is_adjusted).rows(~np.isnan(value))

    @cached_property
    def moments(self) -> Dates:
        """Each moment at which the series changed, in order."""
        return np.union1d(self.valid_from, self.valid_to[~np.isnat(self.valid_to)])

    @cached_property
    def latest(self) -> TimeSeries:
        return self._vintage(np.isnat(self.valid_to))

    def as_of(self, moment: np.datetime64) -> TimeSeries:
        """The series as it stood at `moment`; empty if nothing had been published."""
        return self._vintage((self.valid_from <= moment) & ~(self.valid_to <= moment))

    def until(self, moment: np.datetime64) -> Self:
        """The history as it stood at `moment`."""
        known = self.rows(self.valid_from <= moment)
        valid_to = np.where(known.valid_to <= moment, known.valid_to, _STILL_CURRENT)
        return replace(known, valid_to=valid_to)

    def release_of(self, period: int) -> np.datetime64 | None:
        """When `period` came out as the newest value, if the history reaches back that far."""
        own, later = self.valid_from[self.periods == period], self.valid_from[self.periods > period]
        if not own.size:
            return None
        moment: np.datetime64 = own.min()
        is_backfilled = later.size and (later.min() < moment or later.min() == self.moments[0])
        return None if is_backfilled else moment

    def revised(self, vintage: TimeSeries, moment: np.datetime64) -> Self:
        """The history in which `vintage` stands from `moment` on."""
        is_current = np.isnat(self.valid_to)
        is_replaced = is_current & (vintage.at(self.periods) != self.values)
        is_new = ~np.isnan(vintage.values) & (self.latest.at(vintage.periods) != vintage.values)
        count = np.count_nonzero(is_new)
        return replace(
            self,
            periods=np.concatenate([self.periods, vintage.periods[is_new]]),
            values=np.concatenate([self.values, vintage.values[is_new]]),
            valid_from=np.concatenate([self.valid_from, np.full(count, moment)]),
            valid_to=np.concatenate(
                [np.where(is_replaced, moment, self.valid_to), np.full(count, _STILL_CURRENT)]
            ),
            is_adjusted=vintage.is_adjusted,
        )

    def bases(self) -> tuple[Dates, Floats]:
        """The first moment and each rebasing, with the size of the numbers over that at first."""
        opened, closed = np.sort(self.valid_from), np.sort(self.valid_to)
        ended = np.searchsorted(closed, self.moments, "right")
        standing = np.searchsorted(opened, self.moments, "right") - ended
        # Counting is far quicker than comparing every pair of vintages.
        places = 1 + np.flatnonzero(np.diff(ended) >= _REBASING_SHARE * standing[:-1])
        factors = [
            rebasing_factor(*map(self.as_of, self.moments[place - 1 : place + 1]))
            for place in places
        ]
        bases = np.array(np.cumprod([1.0, *factors]), np.float64)
        return self.moments[[0, *places]].astype("datetime64[us]"), bases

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

    def _vintage(self, stood: Flags) -> TimeSeries:
        periods = self.periods[stood]
        if not periods.size:
            return TimeSeries(self.calendar, 0, np.empty(0), self.is_adjusted)
        first = int(periods.min())
        values = np.full(int(periods.max()) - first + 1, np.nan)
        values[periods - first] = self.values[stood]
        return TimeSeries(self.calendar, first, values, self.is_adjusted).trimmed()


def rebasing_factor(old: TimeSeries, new: TimeSeries) -> float:
    """How many times larger `new`'s numbers are than `old`'s: exactly 1 unless it was rebased."""
    with np.errstate(all="ignore"):
        ratios = new.at(old.periods) / old.values
    ratios = ratios[np.isfinite(ratios)]
    if len(ratios) < FEWEST_TO_SPLICE:
        return 1.0
    higher, lower = ratios > 1 + _REBASING_MOVE, (ratios > 0) & (ratios < 1 - _REBASING_MOVE)
    is_moved = higher if higher.sum() > lower.sum() else lower
    if is_moved.mean() < _REBASING_SHARE:
        return 1.0
    return float(np.median(ratios[is_moved][-FEWEST_TO_SPLICE:]))

"""Every published value of a series, with the span over which it stood."""

from dataclasses import dataclass

import numpy as np

from nightcast.arrays import Dates, Floats, Ints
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

"""A series as people speak of it: in its headline measure, as things stood at some run."""

import datetime as dt
import math
from dataclasses import dataclass

import numpy as np

from nightcast.measures import Measure
from nightcast.periods import Calendar, Frequency
from nightcast.phrases import number_format, period_name
from nightcast.storage.news import SeriesNews

_SUFFIXES = {
    Measure.LEVEL: "",
    Measure.CHANGE: " on the {period}",
    Measure.CHANGE_YOY: " on the year",
    Measure.GROWTH: " on the {period}",
    Measure.GROWTH_YOY: " on the year",
    Measure.GROWTH_ANNUALISED: " annualised",
}
_PERIODS = {"annual": "year", "quarterly": "quarter", "monthly": "month", "weekly": "week"}


@dataclass(frozen=True)
class Speech:
    series: SeriesNews
    measure: Measure

    @property
    def frequency(self) -> Frequency:
        return Frequency(str(self.series.frequency))

    @property
    def suffix(self) -> str:
        """What follows a figure to say which measure it is."""
        return _SUFFIXES[self.measure].format(period=_PERIODS.get(self.frequency, "day"))

    def period(self, date: dt.date) -> str:
        return period_name(date, self.frequency)

    def of(self, level: float | None, base: float) -> float:
        """The measure, or NaN if there is none."""
        values = np.array([level], float)
        return float(self.measure.of(values, np.array([base]), self.frequency)[0])

    def base(self, date: dt.date, before_run: float = math.inf, or_forecast: bool = False) -> float:
        """What `date` was measured against before that run, or NaN if that was not known."""
        calendar = Calendar(self.frequency, date.weekday())
        day = calendar.dates(calendar.periods(str(date)) - self.measure.lag(self.frequency)).item()
        series = self.series
        if any(row.date == day and row.run_id >= before_run for row in series.releases):
            known = [
                row.forecast
                for row in reversed(series.past_forecasts)
                if or_forecast and row.target_date == day and row.run_id < before_run
            ]
            return known[0] if known else math.nan
        later = (row for row in series.revisions if row.run_id >= before_run)
        values = [
            *(row.previous_value for row in later if row.date == day),
            *(row.value for row in series.observations if row.date == day),
        ]
        return math.nan if not values or values[0] is None else values[0]

    def style(self, size: float, doubt: float = math.inf) -> str:
        """A format with digits enough for differences the size of `doubt`."""
        if self.measure is Measure.LEVEL:
            return number_format(size, doubt)
        if self._is_percent and abs(size) < 1e6:
            return ",.1f" if doubt >= 1 else ",.2f"
        return number_format(max(abs(size), doubt if doubt < math.inf else 0), doubt)

    def figure(self, value: float, style: str) -> str:
        sign = "+" if self.measure.startswith("change") else ""
        return format(value, f"{sign}z{style}") + ("%" if self._is_percent else "")

    @property
    def _is_percent(self) -> bool:
        return self.measure.startswith("growth")


def ways_to_speak(series: SeriesNews) -> list[Speech]:
    """The headline measure, then the level for when that has no base."""
    measures = dict.fromkeys([Measure(series.headline or "level"), Measure.LEVEL])
    return [Speech(series, measure) for measure in measures]

"""A series in the ways that people speak of it: its level, its growth, its annual figures."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from nightcast.arrays import Floats
from nightcast.measures import Measure
from nightcast.periods import Frequency
from nightcast.phrases import number_format
from nightcast.report import wording
from nightcast.report.frames import where
from nightcast.storage.reading import PublishedSeries

_RATE_UNITS = re.compile(r"%|\b(per ?cent|ratio\b|share of|basis point)", re.IGNORECASE)
# People speak of a series' growth if it is usually above its value of a year before.
_RISING_SHARE, _FEWEST_TO_TELL = 0.7, 12
_AGGREGATES = {"mean": "Annual average", "sum": "Annual total", "last": "Year end"}


@dataclass(frozen=True, eq=False)
class Presentation:
    """One measure at the series' own frequency, or else by year. `forecasts` may be empty."""

    series: PublishedSeries
    measure: Measure
    frequency: Frequency

    @property
    def is_by_year(self) -> bool:
        return self.frequency is not self.series.frequency

    @property
    def is_percent(self) -> bool:
        return self.measure.startswith("growth")

    @cached_property
    def history(self) -> pd.DataFrame:
        """A date and a value for each period, NaN at a gap."""
        observations = self.series.observations
        if self.measure is Measure.LEVEL and not self.is_by_year:
            return observations[["date", "value"]]
        rows = self._own(self.series.observed_measures)
        if self.is_by_year or rows.empty:
            return rows[["date", "value"]]
        dates, known = observations["date"].to_numpy(), rows["date"].to_numpy()
        dates = dates[dates >= known[0]]
        values = np.full(len(dates), np.nan)
        values[dates.searchsorted(known)] = rows["value"]
        return pd.DataFrame({"date": dates, "value": values})

    @cached_property
    def forecasts(self) -> pd.DataFrame:
        if self.measure is Measure.LEVEL and not self.is_by_year:
            return self.series.forecasts
        return self._own(self.series.forecast_measures)

    @cached_property
    def next(self) -> "pd.Series[Any]":
        return self.forecasts.iloc[0]

    @cached_property
    def latest(self) -> "pd.Series[Any] | None":
        """The last period that has a value."""
        known = np.flatnonzero(self.history["value"].notna())
        return self.history.iloc[known[-1]] if known.size else None

    @property
    def name(self) -> str:
        """Short enough for a button."""
        if self.measure is Measure.LEVEL:
            return _AGGREGATES[self.series.aggregate] if self.is_by_year else "Level"
        if self.is_by_year:
            return f"Annual {self.measure}"
        if self.measure is Measure.GROWTH_ANNUALISED:
            return "Annualised"
        return f"{'%' if self.is_percent else 'Change'} on the {self._span}"

    @property
    def heading(self) -> str:
        """What the numbers are, with their units."""
        units = "percent" if self.is_percent else self.series.units
        parts = [_AGGREGATES[self.series.aggregate]] if self.is_by_year else []
        if self.measure is not Measure.LEVEL:
            parts.append(f"{'growth' if self.is_percent else 'change'} on the {self._span}")
        if self.measure is Measure.GROWTH_ANNUALISED:
            parts.append("annualised")
        if not (what := ", ".join(parts).capitalize()):
            return units or "Level"
        return f"{what} ({units})" if units else what

    @property
    def qualifier(self) -> str:
        """What follows a number, to say which measure it is."""
        if self.measure is Measure.GROWTH_ANNUALISED:
            return "annualised"
        return "" if self.measure is Measure.LEVEL else f"on the {self._span}"

    @cached_property
    def style(self) -> str:
        if len(self.forecasts):
            size = max(abs(self.next.lower_95), abs(self.next.upper_95))
            doubt = self.next.upper_80 - self.next.lower_80
        else:  # the usual step stands in for an interval
            values = self.history["value"].dropna().tail(_FEWEST_TO_TELL)
            size, doubt = values.abs().max(), values.diff().abs().mean()
        if self.is_percent and size < 1e6:
            return ",.1f" if doubt >= 1 else ",.2f"
        return number_format(size, doubt)

    def number(self, value: Any) -> str:
        written = wording.number(value, self.style, is_signed=self.measure.startswith("change"))
        return f"{written}%" if self.is_percent and pd.notna(value) else written

    def span(self, lower: float, upper: float) -> str:
        return f"{self.number(lower)} to {self.number(upper)}"

    def period(self, date: Any) -> str:
        return wording.period(date, self.frequency)

    @property
    def _span(self) -> str:
        return "year" if self.measure.endswith("yoy") else wording.period_noun(self.frequency)

    def _own(self, view: pd.DataFrame) -> pd.DataFrame:
        return where(view, measure=self.measure.value, frequency=self.frequency.value)


def presentations(series: PublishedSeries) -> list[Presentation]:
    """Those that suit the series and that the database holds, the one to lead with first."""
    own = series.frequency
    if own is None or series.observations.empty:
        return []
    values = series.observations["value"].to_numpy(float)
    has_growth = bool(np.nanmin(values) > 0) and not _RATE_UNITS.search(series.units or "")
    step, yearly = Measure.CHANGE, Measure.CHANGE_YOY
    if has_growth:
        step, yearly = Measure.GROWTH, Measure.GROWTH_YOY
    is_annualised = has_growth and own is Frequency.QUARTERLY and series.is_adjusted is not False
    is_growing = has_growth and _usually_rises(values, yearly.lag(own))
    lead = Measure(series.headline or (yearly if is_growing else Measure.LEVEL))
    measures = [lead, Measure.LEVEL, yearly, Measure.GROWTH_ANNUALISED if is_annualised else step]
    if own is Frequency.ANNUAL:
        measures = [*map(_between_years, measures)]
    wanted = [(measure, own) for measure in measures]
    wanted += [(Measure.LEVEL, Frequency.ANNUAL), (step, Frequency.ANNUAL)]
    found = (Presentation(series, *each) for each in dict.fromkeys(wanted))
    return [each for each in found if _is_worth_showing(each)]


def _usually_rises(values: Floats, lag: int) -> bool:
    changes = values[lag:] - values[:-lag]
    changes = changes[~np.isnan(changes)]
    return len(changes) >= _FEWEST_TO_TELL and bool(np.mean(changes > 0) >= _RISING_SHARE)


def _between_years(measure: Measure) -> Measure:
    """For annual data, several measures are the same one."""
    return Measure(measure.partition("_")[0])


def _is_worth_showing(presentation: Presentation) -> bool:
    """Of a series that is forecast, a measure must have been forecast from the next period."""
    forecasts = presentation.series.forecasts
    if presentation.latest is None or forecasts.empty:
        return presentation.latest is not None
    dates = presentation.forecasts["target_date"]
    return len(dates) > 0 and dates.iloc[0] <= forecasts["target_date"].iloc[0]

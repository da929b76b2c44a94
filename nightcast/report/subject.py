"""A series that has a forecast, with the look-ups that its charts and tables share."""

from dataclasses import dataclass
from functools import cached_property
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd

from nightcast.periods import Frequency
from nightcast.phrases import counted
from nightcast.report import figures, wording
from nightcast.report.figures import Pen, Spec
from nightcast.storage.reading import PublishedSeries


@dataclass(frozen=True, eq=False)
class Subject:
    series: PublishedSeries
    frequency: Frequency

    @cached_property
    def history(self) -> pd.DataFrame:
        return self.series.observations[["date", "value"]]

    @cached_property
    def next(self) -> "pd.Series[Any]":
        """The nearest published forecast."""
        return self.series.forecasts.iloc[0]

    @cached_property
    def style(self) -> str:
        """The format of numbers in the series' units."""
        return wording.forecast_format(self.series.forecasts)

    @property
    def published(self) -> str:
        return str(self.next.model)

    @cached_property
    def fits(self) -> dict[str, Any]:
        """Each model's row of `models` for the full sample, the published one first."""
        rows = where(self.series.models, sample="full").itertuples()
        return {str(row.model): row for row in sorted(rows, key=lambda row: not row.is_published)}

    @cached_property
    def benchmark(self) -> str:
        return next(name for name, fit in self.fits.items() if fit.is_benchmark)

    @cached_property
    def pens(self) -> dict[str, Pen]:
        """A model looks the same in every chart."""
        pens = {self.benchmark: figures.BENCHMARK, self.published: figures.PUBLISHED}
        rivals = cycle(figures.RIVALS)
        return {name: pens.get(name) or next(rivals) for name in self.fits}

    @cached_property
    def scores(self) -> pd.DataFrame:
        """Each model's accuracy over all horizons, in the order of `fits`; NaN if untested."""
        accuracy = self.series.accuracy
        return accuracy[accuracy["horizon"].isna()].set_index("model").reindex(list(self.fits))

    @cached_property
    def scores_by_horizon(self) -> pd.DataFrame:
        return self.series.accuracy.dropna(subset="horizon").astype({"horizon": int})

    def period(self, date: Any) -> str:
        return wording.period(date, self.frequency)

    def periods(self, amount: int) -> str:
        """Such as "3 months"."""
        return counted(amount, wording.period_noun(self.frequency))

    def number(self, value: Any) -> str:
        return wording.number(value, self.style)

    def over_time(self, traces: list[Spec], **layout: Any) -> Spec:
        return figures.figure(traces, xaxis=figures.date_axis(self.frequency), **layout)


def subject_of(series: PublishedSeries) -> Subject | None:
    """None for a series that has never had a forecast."""
    if series.forecasts.empty or series.frequency is None:
        return None
    return Subject(series, series.frequency)


def where(frame: pd.DataFrame, **wanted: object) -> pd.DataFrame:
    """The rows that have these values in these columns."""
    matches = [frame[column].to_numpy() == value for column, value in wanted.items()]
    return frame.take(np.flatnonzero(np.logical_and.reduce(matches)))

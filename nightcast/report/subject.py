"""A series that has a forecast, with the look-ups that its charts and tables share."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import cycle
from typing import Any

import pandas as pd

from nightcast.measures import Measure
from nightcast.periods import Frequency
from nightcast.phrases import counted
from nightcast.report import figures, wording
from nightcast.report.figures import Pen, Spec
from nightcast.report.frames import where
from nightcast.report.nowcasts import Nowcasts
from nightcast.report.presentations import Presentation
from nightcast.storage.reading import PublishedSeries


@dataclass(frozen=True, eq=False)
class Subject:
    series: PublishedSeries
    presentations: list[Presentation]

    @property
    def lead(self) -> Presentation:
        return self.presentations[0]

    @cached_property
    def level(self) -> Presentation:
        return next(each for each in self.presentations if each.measure is Measure.LEVEL)

    @property
    def frequency(self) -> Frequency:
        return self.level.frequency

    @property
    def history(self) -> pd.DataFrame:
        return self.level.history

    @cached_property
    def nowcasts(self) -> Nowcasts:
        return Nowcasts(self.lead)

    @property
    def next(self) -> "pd.Series[Any]":
        """The nearest published forecast."""
        return self.level.next

    @property
    def style(self) -> str:
        """The format of numbers in the series' units."""
        return self.level.style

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
    def alone(self) -> str | None:
        """The name of `auto` without the related series, if there are any."""
        names = (name for name in self.fits if re.fullmatch("auto_alone(_benchmark)*", name))
        return max(names, key=len, default=None)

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
    def score(self) -> "pd.Series[Any]":
        """The published model's row of `scores`."""
        return self.scores.iloc[list(self.fits).index(self.published)]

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

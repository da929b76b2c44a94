"""One model of a series, and how to show numbers that are on its scale."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from nightcast.arrays import Floats
from nightcast.models.transform import Transform
from nightcast.periods import Calendar, weekday_of
from nightcast.report.figures import Spec
from nightcast.report.frames import where
from nightcast.report.subject import Subject
from nightcast.series import TimeSeries


@dataclass(frozen=True, eq=False)
class Fitted:
    subject: Subject
    name: str

    @cached_property
    def transform(self) -> Transform:
        return Transform(self.subject.fits[self.name].transform)

    @cached_property
    def components(self) -> pd.DataFrame:
        return where(self.subject.series.components, model=self.name)

    @cached_property
    def candidates(self) -> pd.DataFrame:
        return where(self.subject.series.candidates, model=self.name)

    @cached_property
    def coefficients(self) -> pd.DataFrame:
        return self.published_rows(self.subject.series.coefficients)

    def published_rows(self, view: pd.DataFrame) -> pd.DataFrame:
        return where(view, model=self.name, sample="full")

    def as_series(self, values: Floats) -> TimeSeries:
        """`values`, one for each row of `components`, on their calendar."""
        first_day = self.components["date"].to_numpy("datetime64[D]")[0]
        calendar = Calendar(self.subject.frequency, int(weekday_of(first_day)))
        return TimeSeries(calendar, int(calendar.periods(first_day)), values)

    @property
    def deviation_units(self) -> str:
        if self.transform is Transform.LOG:
            return "In log points, which for small values are percent."
        return "In the series' units."

    def deviations(self, values: ArrayLike) -> Floats:
        """Distances from the trend, in `deviation_units`."""
        factor = 100.0 if self.transform is Transform.LOG else 1.0
        return factor * np.asarray(values, np.float64)

    def deviation_chart(self, traces: list[Spec], **layout: Any) -> Spec:
        return self.subject.over_time(traces, yaxis={"zeroline": True}, **layout)

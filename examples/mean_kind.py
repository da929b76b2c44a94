"""The smallest model kind: it forecasts the mean.

python examples/mean_kind.py
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from nightcast.arrays import Floats
from nightcast.information import InformationSet
from nightcast.models.details import Components, Details
from nightcast.models.distribution import Distribution
from nightcast.models.fit import Fit, Label
from nightcast.models.model import Model
from nightcast.periods import Calendar, Frequency
from nightcast.series import TimeSeries


class Mean(Model):
    kind = "mean"

    def fit(self, known: InformationSet) -> "MeanFit":
        values = self.stated_transform.apply(known.series).values
        return MeanFit(self, values, float(np.nanmean(values)), float(np.nanstd(values, ddof=1)))


@dataclass(frozen=True)
class MeanFit(Fit):
    model: Mean
    values: Floats
    mean: float
    sigma: float

    @property
    def label(self) -> Label:
        return Label(self.model.stated_transform.specification("mean"))

    def predict(self, horizon: int) -> Distribution:
        ones, scale = np.ones(horizon), self.model.stated_transform
        return Distribution(self.mean * ones, self.sigma * ones, scale, lambda: np.eye(horizon))

    def extend(self, known: InformationSet) -> Self:
        """The same estimates, on later data."""
        return replace(self, values=self.model.fit(known).values)

    def reestimate(self, known: InformationSet) -> "MeanFit":
        return self.model.fit(known)

    def details(self) -> Details:
        flat, rest = np.zeros(len(self.values)), self.values - self.mean
        return Details(Components(flat + self.mean, seasonal=flat, cycle=rest, residual=rest))


if __name__ == "__main__":
    series = TimeSeries(Calendar(Frequency.ANNUAL), 0, np.array([4.0, 5, 6]))
    print(*Mean().fit(InformationSet(series)).predict(1).quantile([0.5, 0.975]).round(2).ravel())

"""The theta method (Assimakopoulos and Nikolopoulos, 2000), on the seasonally adjusted series.

It is simple exponential smoothing with a drift (Hyndman and Billah, 2003):

    forecast(n + h) = level_n + (1 − 1/θ) b [h − 1 + (1 − (1 − α)^n) / α]

where b is the least-squares slope. The usual θ = 2 keeps half of that slope, and θ = ∞ all.
"""

from dataclasses import dataclass, replace
from math import inf
from typing import Self

import numpy as np

from nightcast.arrays import Floats
from nightcast.information import InformationSet
from nightcast.models.decomposition import fixed_season
from nightcast.models.details import Coefficient, Details
from nightcast.models.ets.estimate import Smoothed
from nightcast.models.ets.forms import SIMPLE
from nightcast.models.ets.model import EtsFit
from nightcast.models.ets.recursion import ALPHA
from nightcast.models.model import Model
from nightcast.models.transform import Transform
from nightcast.series import TimeSeries


@dataclass(frozen=True, kw_only=True)
class Theta(Model):
    kind = "theta"
    theta: float = 2.0

    def fit(self, known: InformationSet) -> "ThetaFit":
        transform = self.stated_transform
        scaled = transform.apply(known.series)
        season = fixed_season(scaled, may_multiply=transform is Transform.NONE)
        smoothed = Smoothed.estimate(season.adjusted(scaled), SIMPLE)
        slope = _slope(smoothed.series)
        return ThetaFit(smoothed, smoothed.sigma, season, transform, theta=self.theta, slope=slope)


@dataclass(frozen=True, eq=False, kw_only=True)
class ThetaFit(EtsFit):
    theta: float
    slope: float

    def reestimate(self, known: InformationSet) -> Self:
        fit = super().reestimate(known)
        return replace(fit, slope=_slope(fit.smoothed.series))

    def details(self) -> Details:
        """With no likelihood: that of the smoothing alone would leave out the drift."""
        details = super().details()
        return Details(details.components, details.coefficients)

    @property
    def _method(self) -> str:
        return "theta with the full slope" if self.theta == inf else "theta"

    @property
    def _drift(self) -> float:
        return (1 - 1 / self.theta) * self.slope

    @property
    def _fitted(self) -> Floats:
        return self.smoothed.fitted + self._drift * self._lags()[:-1]

    def _project(self, horizon: int) -> tuple[Floats, Floats]:
        level, spread = self.smoothed.project(horizon)
        return level + self._drift * (self._lags()[-1] + np.arange(horizon)), spread

    def _coefficients(self) -> list[Coefficient]:
        return [*super()._coefficients(), Coefficient("drift", self._drift)]

    def _lags(self) -> Floats:
        """(1 − (1 − α)^t) / α for t from 0 to n: how many periods the level trails the series."""
        kept = (1 - self.smoothed.smoothing[ALPHA]) ** np.arange(len(self.smoothed.series))
        return np.concatenate(([0.0], kept.cumsum()))


def _slope(series: TimeSeries) -> float:
    times = np.flatnonzero(~np.isnan(series.values))
    centred = times - times.mean()
    return float(centred @ series.values[times] / (centred @ centred))

"""Chronos-2 forecasts from a series' values alone, with nothing to estimate."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from nightcast.arrays import Floats
from nightcast.information import InformationSet
from nightcast.models.chronos.checkpoint import quantiles_from
from nightcast.models.decomposition import described
from nightcast.models.details import Details
from nightcast.models.distribution import Distribution, psi_covariance
from nightcast.models.fit import Fit, Label
from nightcast.models.model import Model
from nightcast.models.tabulated import Tabulated
from nightcast.series import TimeSeries

# The cost grows with the values read, and a backtest reads them at every origin.
_VALUES_READ = 2_048
# Each horizon's forecast depends a little on how many are asked for, so short ones ask alike.
_LEAST_HORIZON = 32
_CAVEAT = "chronos may have been trained on public series, which would flatter its backtest"


@dataclass(frozen=True, kw_only=True)
class Chronos(Model):
    kind = "chronos"
    checkpoint: str

    def fit(self, known: InformationSet) -> Fit:
        return ChronosFit(self, known.series)

    @property
    def looks_for_a_season(self) -> bool:
        return False


@dataclass(frozen=True, eq=False)
class ChronosFit(Fit):
    model: Chronos
    series: TimeSeries

    @property
    def label(self) -> Label:
        name = f"chronos ({self.model.checkpoint})"
        return Label(self.model.stated_transform.specification(name), note=_CAVEAT)

    def predict(self, horizon: int) -> Distribution:
        transform, asked = self.model.stated_transform, max(horizon, _LEAST_HORIZON)
        values = transform.apply(self.series).values[-_VALUES_READ:]
        probabilities, table = quantiles_from(self.model.checkpoint, values, asked)
        table, bounds = table[:, :horizon], self.model.natural_bounds(self.series)
        covariance = partial(_implied_covariance, table.var(axis=0))
        return Tabulated.of(probabilities, table, transform, covariance, bounds)

    def extend(self, known: InformationSet) -> Fit:
        return self.model.fit(known)

    def reestimate(self, known: InformationSet) -> Fit:
        return self.model.fit(known)

    def details(self) -> Details:
        """It has no one-step errors, since each would take a run of the network."""
        series = self.model.stated_transform.apply(self.series)
        return Details(described(series, np.full(len(series), np.nan)))


def _implied_covariance(variances: Floats) -> Floats:
    """It forecasts each horizon apart, so the ψ weights are read from how the variance grows."""
    return psi_covariance(np.sqrt(np.diff(np.maximum.accumulate(variances), prepend=0.0)))

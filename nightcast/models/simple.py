"""The naive, seasonal naive and drift forecasts, which are all random walks.

    y_t = y_{t−m} + m b + e_t        e_t ~ N(0, σ²)

The lag m is one period or one season, and the drift b is zero or the mean change per period.
A forecast k steps from its last known value has variance k σ², plus the drift's own error.
"""

from dataclasses import dataclass, replace
from math import nan, sqrt
from typing import Self

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.errors import ModelError
from nightcast.information import InformationSet
from nightcast.models.details import Coefficient, Components, Details
from nightcast.models.distribution import Distribution, psi_covariance
from nightcast.models.fit import Fit, Label
from nightcast.models.model import Model
from nightcast.models.seasonality import season_length
from nightcast.models.transform import Transform
from nightcast.series import TimeSeries, interpolated


class Naive(Model):
    kind = "naive"

    @property
    def looks_for_a_season(self) -> bool:
        return False

    def fit(self, known: InformationSet) -> "WalkFit":
        return Walk(transform=self.stated_transform).fit(known.series)


class Drift(Naive):
    kind = "drift"

    def fit(self, known: InformationSet) -> "WalkFit":
        return Walk(1, True, self.stated_transform).fit(known.series)


class SeasonalNaive(Naive):
    kind = "seasonal_naive"

    def fit(self, known: InformationSet) -> "WalkFit":
        lag = season_length(known.series)
        if lag == 1:
            raise ModelError("annual data has no season")
        if len(known.series) < 2 * lag:
            raise ModelError(f"too short for a season, which needs {2 * lag} periods")
        return Walk(lag, transform=self.stated_transform).fit(known.series)


@dataclass(frozen=True)
class Walk:
    """Which random walk: the default is the naive forecast."""

    lag: int = 1
    has_drift: bool = False
    transform: Transform = Transform.NONE

    @property
    def name(self) -> str:
        if self.lag == 1:
            name = "drift" if self.has_drift else "naive"
        else:
            name = "seasonal naive with drift" if self.has_drift else "seasonal naive"
        return self.transform.specification(name)

    def fit(self, series: TimeSeries) -> "WalkFit":
        """Estimate by least squares, with a change over a gap counting as several steps."""
        values = self.transform.apply(series).values
        changes, steps = _changes(values, self.lag)
        freedom = np.count_nonzero(~np.isnan(changes)) - self.has_drift
        if freedom < 1:
            raise ModelError(f"too few values for the {self.name} forecast")
        changes, steps = changes[steps > 0], steps[steps > 0]
        drift = float(changes.sum() / steps.sum()) if self.has_drift else 0.0
        sigma = float(np.hypot.reduce((changes - drift * steps) / np.sqrt(steps))) / sqrt(freedom)
        drift_error = sigma / sqrt(steps.sum()) if self.has_drift else 0.0
        return WalkFit(self, values, abs(sigma), drift, abs(drift_error))


@dataclass(frozen=True, eq=False)
class WalkFit(Fit):
    """`values` are on the model's scale, and `drift` is the change over one lag."""

    walk: Walk
    values: Floats
    sigma: float
    drift: float
    drift_error: float

    @property
    def label(self) -> Label:
        return Label(self.walk.name)

    def predict(self, horizon: int) -> Distribution:
        lag, n = self.walk.lag, len(self.values)
        targets = np.arange(n, n + horizon)
        sources = _sources(np.concatenate([self.values, np.full(horizon, nan)]), lag)[n:]
        # A place in the season that was never observed takes the last value instead.
        sources = np.where(sources < 0, n - 1, sources)
        steps = (targets - sources) / lag
        std_error = np.hypot(self.sigma * np.sqrt(np.ceil(steps)), self.drift_error * steps)
        return Distribution(
            self.values[sources] + self.drift * steps,
            std_error,
            self.walk.transform,
            lambda: psi_covariance(self.sigma * (np.arange(horizon) % lag == 0), std_error),
        )

    def extend(self, known: InformationSet) -> Self:
        return replace(self, values=self.walk.transform.apply(known.series).values)

    def reestimate(self, known: InformationSet) -> "WalkFit":
        return self.walk.fit(known.series)

    def details(self) -> Details:
        lag = self.walk.lag
        changes, steps = _changes(self.values, lag)
        trend = _trailing_mean(self.values, lag)
        components = Components(
            trend=trend,
            seasonal=self.values - trend,
            cycle=np.zeros(len(trend)),
            residual=changes - self.drift * steps,
        )
        drift = Coefficient("drift", self.drift / lag, self.drift_error / lag)
        variance = Coefficient("sigma2", self.sigma * self.sigma)
        return Details(components, (drift, variance) if self.walk.has_drift else (variance,))


def _sources(values: Floats, lag: int) -> Ints:
    """For each position, the latest observed one a whole number of lags before it, or −1."""
    n = len(values)
    positions = np.full((n // lag + 2) * lag, -1)
    positions[lag : lag + n] = np.where(np.isnan(values), -1, np.arange(n))
    return np.maximum.accumulate(positions.reshape(-1, lag), axis=0).ravel()[:n]


def _changes(values: Floats, lag: int) -> tuple[Floats, Ints]:
    """Each value less its source and the lags between them: NaN and 0 where one is missing."""
    sources = _sources(values, lag)
    changes = np.where(sources < 0, nan, values - values[sources])
    return changes, np.where(np.isnan(changes), 0, (np.arange(len(values)) - sources) // lag)


def _trailing_mean(values: Floats, length: int) -> Floats:
    """The mean of the last `length` values, with gaps bridged by straight lines."""
    totals = np.convolve(interpolated(values), np.ones(length))[: len(values)]
    return np.asarray(totals / np.minimum(np.arange(len(values)) + 1, length), np.float64)

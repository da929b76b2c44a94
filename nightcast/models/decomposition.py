"""The classical decomposition: a centred moving average, and a fixed season around it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.models.arma.gaps import interpolated
from nightcast.models.seasonality import is_seasonal, season_length
from nightcast.series import TimeSeries


@dataclass(frozen=True, eq=False)
class FixedSeason:
    """One effect for each place in a cycle of `length` periods, which need not be whole."""

    effects: Floats
    length: float
    is_multiplicative: bool = False

    @classmethod
    def none(cls) -> Self:
        return cls(np.zeros(1), 1)

    @classmethod
    def of(cls, series: TimeSeries, is_multiplicative: bool, half_life: float = np.inf) -> Self:
        """Average each place's departures from the trend. Weights halve every `half_life` cycles."""
        count, length = season_length(series), series.frequency.season
        trend = _centred_mean(interpolated(series.values), count)
        departures = series.values / trend - 1 if is_multiplicative else series.values - trend
        is_known = np.isfinite(departures)
        periods = series.periods[is_known]
        weights = 0.5 ** ((series.last - periods) / length / half_life)
        places = np.rint(periods % length * count / length).astype(np.int64) % count
        totals = np.bincount(places, weights * departures[is_known], count)
        means = totals / np.bincount(places, weights, count).clip(np.finfo(float).tiny)
        effects = (1 + means) / (1 + means.mean()) if is_multiplicative else means - means.mean()
        return cls(effects, length, is_multiplicative)

    def at(self, periods: Ints) -> Floats:
        places = np.arange(len(self.effects)) * self.length / len(self.effects)
        if self.length == len(self.effects):
            return self.effects[periods % len(self.effects)]
        return np.asarray(np.interp(periods, places, self.effects, period=self.length))

    def removed(self, values: Floats, periods: Ints) -> Floats:
        return values / self.at(periods) if self.is_multiplicative else values - self.at(periods)

    def restored(self, values: Floats, periods: Ints) -> Floats:
        return values * self.at(periods) if self.is_multiplicative else values + self.at(periods)


def filled(series: TimeSeries) -> Floats:
    """The values, with straight lines across the gaps of the seasonally adjusted series."""
    if series.n_observed == len(series):
        return series.values
    season = FixedSeason.of(series, False) if is_seasonal(series) else FixedSeason.none()
    adjusted = season.removed(series.values, series.periods)
    return season.restored(interpolated(adjusted), series.periods)


def _centred_mean(values: Floats, count: int) -> Floats:
    """The moving average over one cycle, which is NaN for half a cycle at each end."""
    weights = np.full(count + 1 - count % 2, 1 / count)
    weights[[0, -1]] /= 2 - count % 2
    means = np.full(len(values), np.nan)
    means[count // 2 : len(values) - count // 2] = np.convolve(values, weights, "valid")
    return means

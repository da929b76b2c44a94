"""The classical decomposition: a centred moving average, and a fixed season around it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.errors import ModelError
from nightcast.models.details import Components
from nightcast.models.seasonality import is_seasonal, season_length, too_short_for_a_season
from nightcast.series import TimeSeries, interpolated

_HALF_LIFE = 3.0  # cycles
_ACROSS_CYCLES = np.array([1.0, 2, 3, 3, 3, 2, 1])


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
    def of(cls, series: TimeSeries, is_multiplicative: bool) -> Self:
        """Average each place's departures from the trend. Recent cycles count for more."""
        count, length = season_length(series), series.frequency.season
        trend = _centred_mean(interpolated(series.values), count)
        departures = series.values / trend - 1 if is_multiplicative else series.values - trend
        is_known = np.isfinite(departures)
        periods = series.periods[is_known]
        weights = 0.5 ** ((series.last - periods) / length / _HALF_LIFE)
        places = np.rint(periods % length * count / length).astype(np.int64) % count
        totals = np.bincount(places, weights * departures[is_known], count)
        means = totals / np.bincount(places, weights, count).clip(np.finfo(float).tiny)
        effects = (1 + means) / (1 + means.mean()) if is_multiplicative else means - means.mean()
        return cls(effects, length, is_multiplicative)

    @property
    def name(self) -> str | None:
        if self.length == 1:
            return None
        return f"{'multiplicative' if self.is_multiplicative else 'additive'} season"

    def refitted(self, series: TimeSeries) -> Self:
        """The same kind of season, from other data."""
        if self.length == 1:
            return self
        if reason := too_short_for_a_season(series):
            raise ModelError(reason)
        if self.is_multiplicative and np.nanmin(series.values) <= 0:
            raise ModelError("a multiplicative season needs positive values")
        return self.of(series, self.is_multiplicative)

    def at(self, periods: Ints) -> Floats:
        if self.length == len(self.effects):
            return self.effects[periods % len(self.effects)]
        places = np.arange(len(self.effects)) * self.length / len(self.effects)
        return np.asarray(np.interp(periods, places, self.effects, period=self.length))

    def removed(self, values: Floats, periods: Ints) -> Floats:
        return values / self.at(periods) if self.is_multiplicative else values - self.at(periods)

    def adjusted(self, series: TimeSeries) -> TimeSeries:
        if self.length == 1:
            return series
        return series.with_values(self.removed(series.values, series.periods))

    def restored(self, values: Floats, periods: Ints) -> Floats:
        if self.length == 1:
            return values
        return values * self.at(periods) if self.is_multiplicative else values + self.at(periods)


def fixed_season(series: TimeSeries, may_multiply: bool) -> FixedSeason:
    """The series' season if it has one, as factors where they are allowed and possible."""
    if not is_seasonal(series):
        return FixedSeason.none()
    return FixedSeason.of(series, may_multiply and bool(np.nanmin(series.values) > 0))


def filled(series: TimeSeries) -> Floats:
    """The values, with straight lines across the gaps of the seasonally adjusted series."""
    if series.n_observed == len(series):
        return series.values
    season = fixed_season(series, may_multiply=False)
    adjusted = season.removed(series.values, series.periods)
    return season.restored(interpolated(adjusted), series.periods)


def trend_and_season(series: TimeSeries) -> tuple[Floats, Floats]:
    """A description, by moving averages as in X-11, for models that have no such parts."""
    values, count = filled(series), season_length(series)
    season = np.zeros(len(values))
    if is_seasonal(series):
        departures = values - _centred_mean(values, count)
        for place in range(count):
            season[place::count] = _smoothed(departures[place::count], _ACROSS_CYCLES)
        season -= season.mean()
    return _smoothed(values - season, np.bartlett(2 * max(count // 2, 2) + 3)), season


def described(series: TimeSeries, residuals: Floats, **effects: Floats) -> Components:
    """Components for a model that has none: its `effects`, and moving averages of the rest."""
    rest = series.with_values(series.values - sum(effects.values()))
    trend, season = trend_and_season(rest)
    seasonal = season + effects.pop("seasonal", 0.0)
    return Components(trend, seasonal, rest.values - trend - season, residuals, **effects)


def _smoothed(values: Floats, weights: Floats) -> Floats:
    """A centred weighted mean of the values that there are."""
    middle = slice(len(weights) // 2, len(weights) // 2 + len(values))
    totals = np.convolve(np.nan_to_num(values), weights)[middle]
    return np.asarray(totals / np.convolve(~np.isnan(values), weights)[middle])


def _centred_mean(values: Floats, count: int) -> Floats:
    """The moving average over one cycle, which is NaN for half a cycle at each end."""
    weights = np.full(count + 1 - count % 2, 1 / count)
    weights[[0, -1]] /= 2 - count % 2
    means = np.full(len(values), np.nan)
    means[count // 2 : len(values) - count // 2] = np.convolve(values, weights, "valid")
    return means

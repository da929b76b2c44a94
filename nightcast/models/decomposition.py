"""The classical decomposition: a centred moving average, and a fixed season around it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.errors import ModelError
from nightcast.models.details import Components
from nightcast.models.seasonality import is_seasonal, season_length, too_short_for_a_season
from nightcast.models.x11 import centred_mean, moving_season, smoothed
from nightcast.series import TimeSeries, interpolated

_HALF_LIFE = 3.0  # cycles
# A series must range this widely for its season as a share to differ from one as an amount.
_WIDE_RANGE = 2.0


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
        trend = centred_mean(interpolated(series.values), count)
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


def described(series: TimeSeries, residuals: Floats, **effects: Floats) -> Components:
    """Components for a model that has none: its `effects`, and moving averages of the rest."""
    rest = series.with_values(series.values - sum(effects.values()))
    trend, season = trend_and_season(rest, effects)
    seasonal = season + effects.pop("seasonal", 0.0)
    return Components(trend, seasonal, rest.values - trend - season, residuals, **effects)


def trend_and_season(rest: TimeSeries, effects: Mapping[str, Floats]) -> tuple[Floats, Floats]:
    """A description, by moving averages as in X-11, of what a model's `effects` leave."""
    values, count = filled(rest), season_length(rest)
    season = _season_of(values, effects, count) if is_seasonal(rest) else np.zeros(len(values))
    return smoothed(values - season, np.bartlett(2 * max(count // 2, 2) + 3)), season


def _season_of(rest: Floats, effects: Mapping[str, Floats], count: int) -> Floats:
    """An amount, or a share of the level if that leaves the series smoother.

    A model in levels has one size of calendar effect throughout. As a share that grows with the
    level too, and the season takes the difference.
    """
    amount, whole = moving_season(rest, count), rest + sum(effects.values())
    if not 0 < _WIDE_RANGE * whole.min() < whole.max():
        return amount
    periodic = effects.get("calendar", 0.0) + effects.get("seasonal", 0.0)
    logs = np.log(whole) - periodic / whole.mean()
    share = whole - periodic - np.exp(logs - moving_season(logs, count))
    level = smoothed(whole, np.ones(count | 1))[1:]
    return min(amount, share, key=lambda season: (np.abs(np.diff(rest - season)) / level).sum())

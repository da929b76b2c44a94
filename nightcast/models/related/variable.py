"""One series as the VAR sees it: in logs where that suits, less its season and its slow trend."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.models.related import tuning
from nightcast.models.related.tuning import span
from nightcast.models.seasonality import is_seasonal, season_length
from nightcast.models.transform import Transform
from nightcast.periods import Frequency
from nightcast.series import TimeSeries, interpolated

_DICKEY_FULLER_LAGS = 3
_ROUNDS_OF_CLIPPING = 3
_ROUNDING = 1e-12


def fading(count: int, half_life: float) -> Floats:
    """Weights for `count` periods, of which the last has 1."""
    return np.exp2(np.arange(1 - count, 1) / half_life)


def tamed(moves: Floats) -> Floats:
    """The moves with the wildest clipped, so that none of them sets the scale."""
    centre, clipped = np.median(moves), moves
    if np.mean(np.abs(moves - centre) <= _ROUNDING * np.abs(moves).max()) > 0.5:
        return moves  # a series that seldom moves has no others
    for _ in range(_ROUNDS_OF_CLIPPING):
        reach = tuning.CLIP * clipped.std()
        clipped = np.clip(moves, centre - reach, centre + reach)
    return clipped


@dataclass(frozen=True, eq=False)
class Variable:
    """On the scale of `transform`, the series is its trend + season + `scale` × level.

    The VAR models the level's changes if `is_differenced`, and otherwise the level. After the
    sample the trend goes on by `drift`, and the season repeats `coming_season`.
    """

    transform: Transform
    is_differenced: bool
    trend: TimeSeries
    drift: float
    past_season: Floats
    coming_season: Floats
    scale: float

    @classmethod
    def estimate(cls, series: TimeSeries, transform: Transform, half_life: float) -> Self:
        """`half_life` is that of the trend's memory, in months."""
        kept = round(span(tuning.SAMPLE + tuning.SMOOTHER_LENGTH, series.frequency))
        series = series.between(series.last - kept).trimmed()
        values = interpolated(transform.apply(series).values)
        past_season, coming_season = np.zeros(len(values)), np.zeros(1)
        if is_seasonal(series):
            past_season, coming_season = _seasonal_factors(series.with_values(values))
        adjusted = values - past_season
        is_differenced = not _is_stationary(adjusted)
        moves = tamed(np.diff(adjusted) if is_differenced else adjusted)
        means = _slow_means(moves, span(half_life, series.frequency))
        if is_differenced:
            trend, drift = adjusted[0] + np.append(0, np.cumsum(means[:-1])), means[-1]
        else:
            trend, drift = means[:-1], 0.0
        scale = max(float(moves.std()), _ROUNDING * float(np.abs(values).max())) or 1.0
        line = series.with_values(trend)
        return cls(transform, is_differenced, line, drift, past_season, coming_season, scale)

    @property
    def is_seasonal(self) -> bool:
        return len(self.coming_season) > 1

    def season(self, periods: Ints) -> Floats:
        places = _places(periods, self.trend.frequency, len(self.coming_season))
        past = self.past_season.take(periods - self.trend.first, mode="clip")
        is_past = (periods >= self.trend.first) & (periods <= self.trend.last)
        return np.where(is_past, past, self.coming_season[places])

    def baseline(self, periods: Ints) -> Floats:
        trend = self.trend.values.take(periods - self.trend.first, mode="clip")
        trend += self.drift * np.maximum(periods - self.trend.last, 0)
        return trend + self.season(periods) if self.is_seasonal else trend

    def levels(self, series: TimeSeries) -> TimeSeries:
        series = self.transform.apply(series.between(self.trend.first))
        return series.with_values((series.values - self.baseline(series.periods)) / self.scale)


def _places(periods: Ints, frequency: Frequency, length: int) -> Ints:
    return np.asarray(np.minimum(periods % frequency.season, length - 1), np.int64)


def _seasonal_factors(series: TimeSeries) -> tuple[Floats, Floats]:
    """Each period's factor, from nearby cycles other than its own, and each place's next one."""
    length = season_length(series)
    window = np.ones(length) if length % 2 else np.convolve(np.ones(length), [0.5, 0.5])
    trend = np.convolve(series.values, window / length, "valid")
    # The ends of the trend go on as they went over their nearest cycle.
    steps = np.arange(1, length // 2 + 1) / length
    before, after = trend[0] - trend[length], trend[-1] - trend[-1 - length]
    trend = np.concatenate((trend[0] + before * steps[::-1], trend, trend[-1] + after * steps))
    deviations = series.values - trend
    places = _places(series.periods, series.frequency, length)
    ages = np.arange(len(series)) / series.frequency.season / tuning.SEASON_HALF_LIFE
    past, coming = np.zeros(len(series)), np.zeros(length)
    for place in range(length):
        members = np.flatnonzero(places == place)
        weights = np.exp2(-np.abs(ages[members, None] - ages[members]))
        coming[place] = np.average(deviations[members], weights=weights[-1])
        np.fill_diagonal(weights, 0)
        past[members] = weights @ deviations[members] / weights.sum(axis=1)
    return past, coming


def _is_stationary(values: Floats) -> bool:
    """Whether an augmented Dickey-Fuller test leaves no doubt of it."""
    lags = min(_DICKEY_FULLER_LAGS, len(values) // 20)
    changes = np.diff(values)
    lagged = [changes[lags - lag : -lag] for lag in range(1, lags + 1)]
    table = np.column_stack((changes[lags:], values[lags:-1], *lagged))
    table -= table.mean(axis=0)
    table /= np.abs(table).max() or 1.0
    moves, regressors = table[:, 0], table[:, 1:]
    inverse = np.linalg.pinv(regressors.T @ regressors, hermitian=True)
    coefficients = inverse @ (regressors.T @ moves)
    std_error = np.sqrt(abs(inverse[0, 0]) * np.mean((moves - regressors @ coefficients) ** 2))
    bound = min(tuning.STATIONARY_STATISTIC * std_error, -tuning.LEAST_REVERSION)
    return bool(coefficients[0] < bound)


def _slow_means(moves: Floats, half_life: float) -> Floats:
    """The mean as it stood before each period, and after the last."""
    weights = fading(len(moves) + 1, half_life)[::-1]
    start = np.average(moves, weights=weights[:-1])
    steps = np.append(0, (1 - weights[1]) * (moves - start))
    return np.asarray(start + np.convolve(steps, weights)[: len(steps)])

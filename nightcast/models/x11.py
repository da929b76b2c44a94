"""A moving season, by the filters of X-11 (Shiskin, Young and Musgrave, 1967).

A rough season gives a supple trend. The departures from that, with extreme ones counted for less,
are averaged across cycles, over more of them where the noise is large beside the season's drift.
"""

from functools import cache

import numpy as np

from nightcast.arrays import Floats

# The 3×3, 3×5 and 3×9 moving averages.
_SHORT, _USUAL, _LONG = (np.convolve(np.ones(3), np.ones(n)) / (3 * n) for n in (3, 5, 9))
_FOR_NOISY_SERIES = (np.pad(_USUAL, 2) + _LONG) / 2
_NOISY_RATIO = 5.5
# A value's weight falls from 1 to nearly 0 between so many standard deviations of the noise.
_EXTREME_FROM, _EXTREME_TO, _LEAST_WEIGHT = 1.5, 2.5, 1e-3
_CYCLES_OF_NOISE = 5


def moving_season(values: Floats, count: int) -> Floats:
    """For values without gaps, that span over two cycles of `count` periods."""
    equal = np.ones(len(values))
    season = _across_cycles(values - centred_mean(values, count), equal, _SHORT, count)
    departures = values - _supple_trend(values - season, count)
    season = _across_cycles(departures, equal, _USUAL, count)
    noise = departures - season
    noise_moves, season_moves = (np.abs(x[count:] - x[:-count]).sum() for x in (noise, season))
    weights = _FOR_NOISY_SERIES if noise_moves > _NOISY_RATIO * season_moves else _USUAL
    return _across_cycles(departures, _trust(noise, count), weights, count)


def smoothed(values: Floats, weights: Floats) -> Floats:
    """A centred weighted mean of the values that there are."""
    return _sums(np.nan_to_num(values), weights) / _sums(1.0 - np.isnan(values), weights)


def centred_mean(values: Floats, count: int) -> Floats:
    """The moving average over one cycle, which is NaN for half a cycle at each end."""
    weights = np.full(count + 1 - count % 2, 1 / count)
    weights[[0, -1]] /= 2 - count % 2
    means = np.full(len(values), np.nan)
    means[count // 2 : len(values) - count // 2] = np.convolve(values, weights, "valid")
    return means


def _across_cycles(departures: Floats, trust: Floats, weights: Floats, count: int) -> Floats:
    """Each place's weighted mean over nearby cycles, less the mean of its own cycle."""
    spaced = np.zeros((len(weights) - 1) * count + 1)
    spaced[::count] = weights
    is_missing, half = np.isnan(departures), count // 2
    trust = np.where(is_missing, 0.0, trust)
    season = _sums(np.where(is_missing, 0.0, departures) * trust, spaced) / _sums(trust, spaced)
    level = centred_mean(season, count)
    level[:half], level[-half:] = level[half], level[-half - 1]
    return season - level


def _supple_trend(values: Floats, count: int) -> Floats:
    """Henderson's average over a cycle, with straight lines to carry on both ends."""
    half = max(count // 2, 2)

    def onward(part: Floats) -> Floats:
        earlier, later = part[-2 * count :].reshape(2, count).sum(axis=1) / count
        return np.asarray(later + (later - earlier) * (np.arange(half) + (count + 1) / 2) / count)

    extended = np.concatenate([onward(values[::-1])[::-1], values, onward(values)])
    return np.asarray(np.convolve(extended, _henderson(half), "valid"), float)


@cache
def _henderson(half: int) -> Floats:
    """The smoothest symmetric weights that leave a cubic as it is."""
    squares, n = np.arange(-half, half + 1.0) ** 2, half + 2
    weights = ((n - 1) ** 2 - squares) * (n**2 - squares) * ((n + 1) ** 2 - squares)
    weights *= 3 * n**2 - 16 - 11 * squares
    return np.asarray(weights / weights.sum())


def _trust(noise: Floats, count: int) -> Floats:
    spread = np.sqrt(smoothed(noise**2, np.ones(_CYCLES_OF_NOISE * count | 1)))
    scores = np.abs(noise) / (spread + np.finfo(float).tiny)
    return np.asarray(
        ((_EXTREME_TO - scores) / (_EXTREME_TO - _EXTREME_FROM)).clip(_LEAST_WEIGHT, 1)
    )


def _sums(values: Floats, weights: Floats) -> Floats:
    middle = len(weights) // 2
    return np.asarray(np.convolve(values, weights)[middle : middle + len(values)], float)

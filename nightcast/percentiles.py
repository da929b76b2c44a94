"""Percentiles 1 to 99 in a few numbers, from which plain SQL gets them back.

Most are read off straight lines between `KNOTS`, drawn against the normal score. A distribution
with a kink, as at a bound, keeps all 99.
"""

from functools import cache
from statistics import NormalDist

import numpy as np

from nightcast.arrays import Floats

PERCENTILES = tuple(range(1, 100))
KNOTS = (1, 2, 5, 10, 20, 35, 50, 65, 80, 90, 95, 98, 99)

# Of the width from the 3rd to the 97th percentile.
_TOLERANCE = 0.008
_NORMAL = NormalDist()


def packed(percentiles: Floats) -> list[Floats]:
    """For each row of 99, those to keep, as shares of the way from its first to its last."""
    lowest, spread = percentiles[:, :1], np.ptp(percentiles, axis=1, keepdims=True)
    shares = (percentiles - lowest) / np.where(spread > 0, spread, 1.0)
    knots = shares[:, np.array(KNOTS) - 1]
    below, weights = interpolation(len(KNOTS))
    misses = np.abs(knots[:, below] + weights * np.diff(knots)[:, below] - shares).max(axis=1)
    is_smooth = misses <= _TOLERANCE * (shares[:, -3] - shares[:, 2])
    return [
        few if flag else every for few, every, flag in zip(knots, shares, is_smooth, strict=True)
    ]


@cache
def interpolation(kept: int) -> tuple[list[int], Floats]:
    """For each percentile, the place of the kept one below it and the weight of the next."""
    places = np.interp(_scores(PERCENTILES), _scores(_kept(kept)), np.arange(kept))
    below = np.minimum(places.astype(int), kept - 2)
    return below.tolist(), places - below


def percentile_of(value: float, known: dict[float, float]) -> float:
    """Where `value` falls, from 0 to 100, given the value at some percentiles."""
    percentiles = sorted(known)
    values, scores = np.array([known[each] for each in percentiles]), _scores(percentiles)
    if (equal := values == value).any():
        return 100 * _NORMAL.cdf(scores[equal].mean())
    if not (spread := np.ptp(values)):
        return 100.0 if value > values[0] else 0.0
    beyond = (value - np.clip(value, values[0], values[-1])) * np.ptp(scores) / spread
    return 100 * _NORMAL.cdf(np.interp(value, values, scores) + beyond)


def unpacked(lowest: float, highest: float, shares: list[float]) -> dict[float, float]:
    kept = _kept(len(shares))
    return {
        each: lowest + share * (highest - lowest) for each, share in zip(kept, shares, strict=True)
    }


def _kept(count: int) -> tuple[int, ...]:
    return KNOTS if count == len(KNOTS) else PERCENTILES


def _scores(percentiles: tuple[int, ...] | list[float]) -> Floats:
    return np.array([_NORMAL.inv_cdf(each / 100) for each in percentiles])

"""Series with no noise in them, on which a likelihood has no maximum."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.seasonality import season_length, too_short_for_a_season
from nightcast.models.simple import Walk
from nightcast.models.transform import Transform
from nightcast.series import TimeSeries

_FLOAT_NOISE = 1e-14  # of the largest value
_PRINTED_NOISE = 0.02  # of one period's change: what rounding to a few digits leaves
_VALUES_FOR_A_PATH = 4
_VALUES_FOR_A_ROUNDED_PATH = 12  # fewer can lie near a line by chance


@dataclass(frozen=True)
class Pattern:
    """An exact pattern, and the random walk that continues it."""

    description: str
    walk: Walk


def is_constant(values: Floats) -> bool:
    low, high = float(np.fmin.reduce(values)), float(np.fmax.reduce(values))
    return high - low <= _FLOAT_NOISE * max(abs(low), abs(high))


def find_pattern(series: TimeSeries, wanted: Literal["auto", "log", "none"]) -> Pattern | None:
    """A line, steady growth or an exactly repeating season, on a scale that `wanted` allows."""
    scales = [Transform.NONE] if wanted != "log" else []
    if wanted != "none" and np.fmin.reduce(series.values) > 0:
        scales.append(Transform.LOG)
    lag = 1 if too_short_for_a_season(series) else season_length(series)
    for transform in scales:
        values = np.log(series.values) if transform is Transform.LOG else series.values
        noise = _FLOAT_NOISE * float(np.fmax.reduce(np.abs(values)))
        if _is_line(values, noise):
            path = "grows at a steady rate" if transform is Transform.LOG else "is a straight line"
            return Pattern(f"the series {path}", Walk(1, True, transform))
        if lag > 1 and (growth := _steady_change(values, lag, noise)) is not None:
            walk = Walk(lag, abs(growth) > noise, transform)
            return Pattern("the series repeats its season exactly", walk)
    return None


def _is_line(values: Floats, noise: float) -> bool:
    times = np.flatnonzero(~np.isnan(values))
    if len(times) < _VALUES_FOR_A_PATH:
        return False
    slope = (values[-1] - values[0]) / times[-1]
    if len(times) >= _VALUES_FOR_A_ROUNDED_PATH:
        noise += _PRINTED_NOISE * abs(slope)
    return bool(np.abs(values[times] - values[0] - slope * times).max() <= noise)


def _steady_change(values: Floats, lag: int, noise: float) -> float | None:
    """The change over `lag` periods, if it is always the same."""
    changes = values[lag:] - values[:-lag]
    changes = changes[~np.isnan(changes)]
    if len(changes) <= lag or changes.max() - changes.min() > noise:
        return None
    return float(changes[0])

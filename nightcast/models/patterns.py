"""Series with no noise in them, on which a likelihood has no maximum."""

from dataclasses import dataclass

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.seasonality import season_length, too_short_for_a_season
from nightcast.models.simple import Walk
from nightcast.models.transform import Transform, WantedTransform, allowed_scales
from nightcast.series import TimeSeries

_FLOAT_NOISE = 1e-14  # of the largest value
_PRINTED_NOISE = 0.02  # of one period's change: what rounding to a few digits leaves
_UNIT_TOLERANCE = 1e-6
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


def find_pattern(series: TimeSeries, wanted: WantedTransform) -> Pattern | None:
    """A line, steady growth or an exactly repeating season, on a scale that `wanted` allows."""
    lag = 1 if too_short_for_a_season(series) else season_length(series)
    for transform in allowed_scales(series, wanted):
        values = np.log(series.values) if transform is Transform.LOG else series.values
        noise = _FLOAT_NOISE * float(np.fmax.reduce(np.abs(values)))
        if _is_line(values, noise, series.values, transform):
            path = "grows at a steady rate" if transform is Transform.LOG else "is a straight line"
            return Pattern(f"the series {path}", Walk(1, True, transform))
        if lag > 1 and (growth := _steady_change(values, lag, noise)) is not None:
            walk = Walk(lag, abs(growth) > noise, transform)
            return Pattern("the series repeats its season exactly", walk)
    return None


def _is_line(values: Floats, noise: float, printed: Floats, transform: Transform) -> bool:
    """Whether `values`, which are `printed` on that scale, keep to the line between their ends."""
    times = np.flatnonzero(~np.isnan(values))
    if len(times) < _VALUES_FOR_A_PATH:
        return False
    slope = float(values[-1] - values[0]) / times[-1]
    distances = np.abs(values[times] - values[0] - slope * times)
    if (farthest := distances.max()) <= noise:
        return True
    if len(times) < _VALUES_FOR_A_ROUNDED_PATH or farthest > abs(slope):
        return False
    if farthest <= _PRINTED_NOISE * abs(slope):
        return True
    slack = np.full(len(times), _rounding_unit(printed[times]) / 2)
    if transform is Transform.LOG:
        slack /= printed[times]
    # The line's own ends were rounded too.
    return bool((distances <= slack + np.interp(times, times[[0, -1]], slack[[0, -1]])).all())


def _rounding_unit(values: Floats) -> float:
    """The unit that a smooth path was coarsely rounded to, in any scale; 0 if there is none.

    Such a path's changes differ by single units, and each of its values is a multiple of one.
    """
    kinks = np.abs(np.diff(values, 2))
    kinks = kinks[kinks > _UNIT_TOLERANCE * kinks.max()]
    if not kinks.size:
        return 0.0
    multiples = values / kinks.min()
    is_whole = np.abs(multiples - np.round(multiples)).max() < _UNIT_TOLERANCE
    return float(kinks.min()) if is_whole else 0.0


def _steady_change(values: Floats, lag: int, noise: float) -> float | None:
    """The change over `lag` periods, if it is always the same."""
    changes = values[lag:] - values[:-lag]
    changes = changes[~np.isnan(changes)]
    if len(changes) <= lag or changes.max() - changes.min() > noise:
        return None
    return float(changes[0])

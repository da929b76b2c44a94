"""The range of a chart of the recent past, which a few extreme values must not flatten."""

from dataclasses import dataclass

import numpy as np

from nightcast.arrays import Floats

# Tukey's "far out": this many interquartile ranges beyond a quartile.
_FENCE = 3.0
# Values are left off only if showing them would stretch the scale this many times.
_STRETCH = 1.5
_FEWEST_VALUES = 12


@dataclass(frozen=True)
class Scale:
    """`peaks` has the place of the farthest value in each stretch that lies off the scale."""

    low: float
    high: float
    peaks: tuple[int, ...] = ()


def scale_of(past: Floats, essential: Floats) -> Scale:
    """For `past`, which may have gaps. Its last value and the `essential` ones are always on it."""
    known = past[~np.isnan(past)]
    kept = np.append(known[-1:], essential[~np.isnan(essential)])
    everything = np.append(known, kept)
    whole = Scale(float(everything.min()), float(everything.max()))
    if len(known) < _FEWEST_VALUES:
        return whole
    lower, upper = np.quantile(known, [0.25, 0.75])
    reach = _FENCE * (upper - lower)
    kept = np.append(kept, known[(known >= lower - reach) & (known <= upper + reach)])
    low, high = float(kept.min()), float(kept.max())
    if not reach or whole.high - whole.low < _STRETCH * (high - low):
        return whole
    return Scale(low, high, (*_peaks(past - high), *_peaks(low - past)))


def _peaks(excess: Floats) -> list[int]:
    places = np.flatnonzero(excess > 0)
    stretches = np.split(places, np.flatnonzero(np.diff(places) > 1) + 1)
    return [int(stretch[excess[stretch].argmax()]) for stretch in stretches if stretch.size]

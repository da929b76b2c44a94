"""The size of the errors around each date, by which a wild stretch comes to count for little."""

import numpy as np

from nightcast.arrays import Flags, Floats

_MEDIAN_TO_MEAN_SQUARE = 2.2
_LARGEST_RATIO = 3.0**2
_PASSES = 3
_CALMEST = 0.1
_HALF_LIVES_KEPT = 5
# For a series that mostly stands still, whose median error says nothing.
_LEAST_SHARE_OF_MEAN = 1e-3


def local_variance(errors: Floats, is_observed: Flags, half_life: float) -> Floats:
    """A two-sided fading mean of the squares, each clipped at a multiple of the last pass's."""
    squares = errors**2 * is_observed
    seen = squares[is_observed]
    usual = max(_MEDIAN_TO_MEAN_SQUARE * np.median(seen), _LEAST_SHARE_OF_MEAN * seen.mean())
    reach = min(round(_HALF_LIVES_KEPT * half_life), len(errors) - 1)
    kernel = np.exp2(-np.abs(np.arange(-reach, reach + 1)) / half_life)

    def summed(values: Floats) -> Floats:
        return np.convolve(values, kernel)[reach : reach + len(errors)]

    counts = np.maximum(summed(is_observed.astype(np.float64)), kernel[0])
    variance = np.full(len(errors), usual)
    for _ in range(_PASSES):
        variance = summed(np.minimum(squares, _LARGEST_RATIO * variance)) / counts
        variance = np.maximum(variance, _CALMEST * usual)
    return variance

"""Tells a real difference from one that floating point made."""

import numpy as np

from nightcast.arrays import Floats

# As a share of the values' size.
FLOAT_NOISE = 1e-13


def magnitude(values: Floats) -> float:
    """The largest absolute value, skipping NaN."""
    return float(np.fmax.reduce(np.abs(values)))

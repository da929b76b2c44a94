"""The scale on which a series is modelled, with the way back."""

from enum import StrEnum
from typing import Literal

import numpy as np

from nightcast.arrays import Floats
from nightcast.errors import RefusedError
from nightcast.series import TimeSeries


class Transform(StrEnum):
    NONE = "none"
    LOG = "log"

    def apply(self, series: TimeSeries) -> TimeSeries:
        if self is Transform.NONE:
            return series
        if (bad := np.flatnonzero(series.values <= 0)).size:
            raise RefusedError(
                f"cannot take logs, {series.dates[bad[0]]} is {series.values[bad[0]]:g}. "
                'Set transform = "none" for this series.'
            )
        return series.with_values(np.log(series.values))

    def invert(self, values: Floats) -> Floats:
        return np.exp(values) if self is Transform.LOG else values

    def mean(self, centre: Floats, std_error: Floats) -> Floats:
        """The mean in the series' units of a normal variable on this scale: exp(m + s²/2)."""
        return np.exp(centre + std_error**2 / 2) if self is Transform.LOG else centre


def choose_transform(series: TimeSeries, wanted: Literal["auto", "log", "none"]) -> Transform:
    """Take logs when they make the series' changes more even in size.

    Compares the two scales' Laplace likelihoods of the changes, with the logarithm's Jacobian.
    """
    if wanted != "auto":
        return Transform(wanted)
    values = series.values[~np.isnan(series.values)]
    if len(values) < 4 or values.min() <= 0:
        return Transform.NONE
    logs = np.log(values)
    in_logs = _spread(np.diff(logs)) * np.exp(logs[1:].mean())
    return Transform.LOG if in_logs < _spread(np.diff(values)) else Transform.NONE


def _spread(changes: Floats) -> float:
    return float(np.abs(changes - np.median(changes)).mean())

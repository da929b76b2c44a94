"""The scale on which a series is modelled, with the way back."""

from enum import StrEnum
from math import log
from typing import Literal

import numpy as np

from nightcast.arrays import Floats
from nightcast.errors import RefusedError
from nightcast.periods import Frequency
from nightcast.series import TimeSeries

WantedTransform = Literal["auto", "log", "none"]

_LEAP = log(3)
_TIMES_A_QUIET_YEAR = 4
_ROUGH = 0.09  # a change in logs, less that of a year before
_YEARS_REMEMBERED = 20
_CHANGES_PER_SHOCK = 40


class Transform(StrEnum):
    NONE = "none"
    LOG = "log"

    def apply(self, series: TimeSeries) -> TimeSeries:
        if self is Transform.NONE:
            return series
        if (bad := (series.values <= 0).nonzero()[0]).size:
            raise RefusedError(
                f"cannot take logs, {series.dates[bad[0]]} is {series.values[bad[0]]:g}. "
                'Set transform = "none" for this series.'
            )
        return series.with_values(np.log(series.values))

    def specification(self, *parts: str | None) -> str:
        """A model's name from its parts, led by this scale's."""
        return ", ".join(filter(None, ("log" if self is Transform.LOG else None, *parts)))

    def invert(self, values: Floats) -> Floats:
        return np.exp(values) if self is Transform.LOG else values

    def mean(self, centre: Floats, std_error: Floats) -> Floats:
        """The mean in the series' units of a normal variable on this scale: exp(m + s²/2)."""
        return np.exp(centre + std_error**2 / 2) if self is Transform.LOG else centre


def allowed_scales(series: TimeSeries, wanted: WantedTransform) -> list[Transform]:
    scales = [Transform.NONE] if wanted != "log" else []
    if wanted != "none" and np.fmin.reduce(series.values) > 0:
        scales.append(Transform.LOG)
    return scales


def choose_transform(series: TimeSeries, wanted: WantedTransform) -> Transform:
    """Take logs when they make the series' changes more even in size.

    Compares the two scales' Laplace likelihoods of the changes, with the logarithm's Jacobian.
    """
    if wanted != "auto":
        return Transform(wanted)
    values = series.values[~np.isnan(series.values)]
    if len(values) < 4 or values.min() <= 0 or _has_neared_zero(values, series.frequency):
        return Transform.NONE
    logs = np.log(values)
    in_logs = _spread(np.diff(logs)) * np.exp(logs[1:].mean())
    return Transform.LOG if in_logs < _spread(np.diff(values)) else Transform.NONE


def _has_neared_zero(values: Floats, frequency: Frequency) -> bool:
    """Whether it has leapt to or from a low level at which small moves are large ratios.

    Interest rates do so around zero, where logs would make every interval absurd. A series that
    soars, spikes or drops to a new level also leaps, but is smooth in logs while it is low.
    """
    year = round(frequency.per_year)
    recent = values[-_YEARS_REMEMBERED * year :]
    if len(recent) < 3 * year or not _has_leapt(recent, year):
        return False
    logs = np.log(recent)
    changes, levels = np.diff(logs), logs[year + 1 :]
    is_low = levels <= (levels.min() + levels.max()) / 2
    return bool(np.median(np.abs(changes[year:] - changes[:-year])[is_low]) > _ROUGH)


def _has_leapt(values: Floats, year: int) -> bool:
    """Whether a year tripled or fell to a third. Compound growth can be as fast, but always is."""
    totals = np.convolve(values, np.ones(year), "valid")
    moves = np.abs(np.log(totals[year:]) - np.log(totals[:-year]))
    largest = float(moves.max())
    return largest > _LEAP and largest > _TIMES_A_QUIET_YEAR * float(np.quantile(moves, 0.25))


def _spread(changes: Floats) -> float:
    """The mean absolute deviation, less the largest few, so that one shock decides nothing."""
    sizes = np.sort(np.abs(changes - np.median(changes)))
    return float(sizes[: len(sizes) - len(sizes) // _CHANGES_PER_SHOCK].mean())

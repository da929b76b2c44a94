"""Zeros that say "not in business" and not "very little": before, after, or in a closed season."""

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.models.shapes.adjustment import Adjustment, Rescaling
from nightcast.models.shapes.places import fixed_places, names_of
from nightcast.series import TimeSeries

_FEWEST_ZEROS = 3
# A pause, such as a lockdown, can last some months. Daily data shows sooner that it is the end.
_YEARS_FOR_AN_END, _MOST_ZEROS_FOR_AN_END = 0.5, 28


def launch(series: TimeSeries) -> Adjustment | None:
    if series.values[0] or (zeros := _unusual_zeros(series.values, _FEWEST_ZEROS)) is None:
        return None
    regular = series.between(series.first + zeros)
    note = f"taken as launched on {regular.dates[0]}, so the zeros before that are left out"
    return Adjustment("launch", note, series, regular)


def discontinued(series: TimeSeries) -> Adjustment | None:
    if series.values[-1]:
        return None
    needed = min(round(_YEARS_FOR_AN_END * series.frequency.per_year), _MOST_ZEROS_FOR_AN_END)
    if (zeros := _unusual_zeros(series.values[::-1], max(needed, _FEWEST_ZEROS))) is None:
        return None
    regular = series.between(series.last + 1 - zeros).trimmed()
    note = f"taken as discontinued on {regular.dates[0]}, so the values before that are left out"
    return Adjustment("discontinued", note, series, regular)


def closure(series: TimeSeries) -> Adjustment | None:
    is_zero = series.values == 0
    if not is_zero.any() or (is_closed := fixed_places(series, is_zero)) is None:
        return None

    def scaling(periods: Ints) -> tuple[Floats, Floats]:
        return np.where(is_closed[periods % len(is_closed)], 0.0, 1.0), np.zeros(len(periods))

    note = f"taken as closed, and so zero, for {names_of(series, is_closed)}"
    return Rescaling.of("closure", note, series, scaling)


def _unusual_zeros(values: Floats, margin: int) -> int | None:
    """The periods before the first other value, if their zeros far outnumber any later run.

    Sporadic sales have runs of zeros too, but seldom one that is twice as long as all the rest.
    """
    observed = np.flatnonzero(~np.isnan(values))
    others = np.flatnonzero(values[observed])
    if not others.size:
        return None
    longest = np.diff(others, append=len(observed)).max() - 1
    return int(observed[others[0]]) if others[0] >= 2 * longest + margin else None

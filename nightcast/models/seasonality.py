"""Whether a series has a season, and whether it is long enough to tell."""

import numpy as np
from scipy import special

from nightcast.arrays import Floats, Ints
from nightcast.series import TimeSeries

_SPARE_VALUES = 3
_RECENT_CYCLES = 10
_RECENT_PERIODS = 120
_CLIP_DEVIATIONS = 7.5  # median absolute deviations, which is five standard ones
_NOTHING = 1e-24  # a sum of squared changes that is floating-point noise

# The source's seasonal-adjustment flag sets how much evidence it takes.
_SIGNIFICANCE = {True: 1e-6, None: 1e-3, False: 2e-2}
_PLAUSIBLE = {True: 1e-6, None: 0.1, False: 1.0}


def season_length(series: TimeSeries) -> int:
    """Whole periods in a cycle: 52 for weekly data, and 1 for annual."""
    return round(series.frequency.season)


def too_short_for_a_season(series: TimeSeries) -> str | None:
    """Why no season can be estimated. None when one can, and for annual data, which has none."""
    length = season_length(series)
    needed = 2 * length + _SPARE_VALUES
    if length == 1 or series.n_observed >= needed:
        return None
    return f"too short for a seasonal model, which needs {needed} values"


def is_seasonal(series: TimeSeries) -> bool:
    return _seasonal_p_value(series) < _SIGNIFICANCE[series.is_adjusted]


def may_be_seasonal(series: TimeSeries) -> bool:
    """Whether a criterion should be offered a season. It would use one to fit a few odd values."""
    return _seasonal_p_value(series) < _PLAUSIBLE[series.is_adjusted]


def _seasonal_p_value(series: TimeSeries) -> float:
    """An F test of whether recent changes differ by their place in the season.

    Changes are clipped, so that one wild period neither makes a season nor hides one.
    """
    length = season_length(series)
    if length == 1 or too_short_for_a_season(series):
        return 1.0
    recent = series.between(series.last - max(_RECENT_CYCLES * length, _RECENT_PERIODS))
    changes, periods = _changes(recent)
    if len(changes) < 2 * length:
        return 1.0
    season = series.frequency.season
    places = np.minimum(periods % season, length - 1).astype(np.int64)
    cycles = ((periods[-1] - periods) // season).astype(np.int64)
    whitened = _without_momentum(_clipped(changes), places, cycles)
    return _p_value(whitened, places, cycles)


def _changes(series: TimeSeries) -> tuple[Floats, Ints]:
    """Changes between observed neighbours, in logs if positive, and the periods that they end."""
    values = series.values if (series.values <= 0).any() else np.log(series.values)
    changes = np.diff(values) / (np.nanmax(np.abs(values)) or 1.0)
    is_known = ~np.isnan(changes)
    return changes[is_known], series.periods[1:][is_known]


def _clipped(changes: Floats) -> Floats:
    centred = changes - np.median(changes)
    reach = _CLIP_DEVIATIONS * float(np.median(np.abs(centred)))
    return np.clip(centred, -reach, reach) if reach > 1e-12 else centred


def _without_momentum(changes: Floats, places: Ints, cycles: Ints) -> Floats:
    """Filter out positive autocorrelation, whose slow swings would pass for a yearly wave."""
    residuals = _residuals(changes, places, cycles)
    momentum = max(float(residuals[1:] @ residuals[:-1] / (residuals @ residuals + _NOTHING)), 0.0)
    return changes - momentum * np.append(changes[0], changes[:-1])


def _p_value(changes: Floats, places: Ints, cycles: Ints) -> float:
    """Two-way analysis of variance: each cycle has its own growth, each place its own effect."""
    within_cycles = _demeaned(changes, cycles)
    total = float(within_cycles @ within_cycles)
    residuals = _residuals(changes, places, cycles)
    effects = len(np.unique(places)) - 1
    freedom = len(changes) - effects - len(np.unique(cycles))
    if total < _NOTHING or effects < 1 or freedom < 1:
        return 1.0
    unexplained = min(float(residuals @ residuals) / total, 1.0)
    return float(special.betainc(freedom / 2, effects / 2, unexplained))


def _residuals(changes: Floats, places: Ints, cycles: Ints) -> Floats:
    return _demeaned(_demeaned(_demeaned(changes, cycles), places), cycles)


def _demeaned(values: Floats, groups: Ints) -> Floats:
    means = np.bincount(groups, values) / np.maximum(np.bincount(groups), 1)
    return np.asarray(values - means[groups], np.float64)

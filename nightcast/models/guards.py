"""What every model kind does with a series that it cannot or should not be fitted to."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from nightcast.errors import RefusedError
from nightcast.models.distribution import Distribution
from nightcast.models.kinds import SIMPLE_KINDS
from nightcast.models.model import Model
from nightcast.models.patterns import find_pattern, is_constant
from nightcast.models.seasonality import is_seasonal, season_length
from nightcast.models.simple import Walk
from nightcast.models.transform import Transform, allowed_scales, choose_transform
from nightcast.phrases import counted
from nightcast.series import TimeSeries

MIN_VALUES = 3
MIN_VALUES_TO_CHOOSE = 8
_SIGNIFICANCE_OF_A_DRIFT = 0.02
# A few values can hardly tell compound growth from a line, and the first is the more common.
_PREFERENCE = {Transform.LOG: 1.5, Transform.NONE: 1.0}
_WIDEST_LEVEL = 99.999


@dataclass(frozen=True)
class Substitute:
    """A simple forecast that answers for the model asked for, and why.

    One that `is_exact` continues a pattern, even below zero.
    """

    walk: Walk
    specification: str
    cause: str
    is_fallback: bool = True
    is_exact: bool = False


def refuse_impossible(series: TimeSeries, model: Model) -> None:
    """Raise RefusedError for a series or a request that has no honest forecast."""
    needed = MIN_VALUES if model.needs_a_sample else 1
    if (count := series.n_observed) < needed:
        raise RefusedError(
            f"a forecast needs at least {counted(needed, 'observed value')}, "
            f"and this series has {count}. Give it a longer history."
        )
    if (is_infinite := np.isinf(series.values)).any():
        date = series.dates[is_infinite][0]
        raise RefusedError(f"the value for {date} is infinite. Correct it or leave it empty.")
    if model.transform == "log":
        Transform.LOG.apply(series)


def find_substitute(series: TimeSeries, model: Model) -> Substitute | None:
    """The simple forecast to give without trying the model, if the series calls for one."""
    if not model.needs_a_sample:
        return None
    naive = Walk(transform=model.stated_transform)
    if is_constant(series.values):
        is_fallback = model.kind not in SIMPLE_KINDS
        return Substitute(naive, "constant", "the series is constant", is_fallback)
    if model.kind in ("naive", "seasonal_naive"):
        return None  # a benchmark that followed a line would no longer be the one it is named for
    pattern = find_pattern(series, model.transform)
    if pattern and (model.kind != "drift" or pattern.walk.lag == 1):
        walk = pattern.walk
        return Substitute(
            walk, walk.name, pattern.description, model.kind != "drift", is_exact=True
        )
    if model.kind != "drift" and series.n_observed < MIN_VALUES_TO_CHOOSE and not model.is_stated:
        cause = f"too short for {model.kind}, which needs {MIN_VALUES_TO_CHOOSE} values"
        walk = _steady_drift(series, model) or naive
        return Substitute(walk, walk.name, cause)
    return None


def _steady_drift(series: TimeSeries, model: Model) -> Walk | None:
    """The drift on the scale where it is clearest, if neither chance nor a season explains it."""
    if series.n_observed < series.frequency.season + MIN_VALUES:
        return None
    fits = (Walk(1, True, scale).fit(series) for scale in allowed_scales(series, model.transform))
    best = max(fits, key=lambda fit: _PREFERENCE[fit.walk.transform] * abs(fit.drift) / fit.sigma)
    p_value = 2 * special.stdtr(series.n_observed - 2, -abs(best.drift) / best.drift_error)
    return best.walk if p_value < _SIGNIFICANCE_OF_A_DRIFT else None


def fallbacks(series: TimeSeries, model: Model, cause: str) -> Iterator[Substitute]:
    """Simple forecasts for a model that failed, the most fitting first."""
    lag = season_length(series) if is_seasonal(series) else 1
    fitting = Walk(lag, transform=choose_transform(series, model.transform))
    for walk in (fitting, Walk(transform=model.stated_transform)):
        yield Substitute(walk, walk.name, cause)


def is_sound(distribution: Distribution) -> bool:
    """Whether every number that could be published from it is finite and in order."""
    with np.errstate(all="ignore"):
        lower, upper = distribution.interval(_WIDEST_LEVEL)
        numbers = np.concatenate([lower, upper, distribution.mean, distribution.centre])
    return bool(np.isfinite(numbers).all() and (distribution.std_error >= 0).all())

"""What every model kind does with a series that it cannot or should not be fitted to."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from nightcast.config.models import ClassicalSpec, ModelSpec
from nightcast.config.settings import Treatment
from nightcast.errors import RefusedError
from nightcast.models.patterns import find_pattern, is_constant
from nightcast.models.prediction import Prediction
from nightcast.models.seasonality import is_seasonal, season_length
from nightcast.models.simple import Walk
from nightcast.models.transform import Transform, choose_transform
from nightcast.phrases import counted
from nightcast.series import TimeSeries

MIN_VALUES = 3
MIN_VALUES_TO_CHOOSE = 8
SIMPLE_KINDS = ("naive", "seasonal_naive", "drift")
_WIDEST_LEVEL = 99.999


@dataclass(frozen=True)
class Substitute:
    """A simple forecast that answers for the model asked for, and why."""

    walk: Walk
    specification: str
    cause: str
    is_fallback: bool = True


def refuse_impossible(series: TimeSeries, spec: ModelSpec, treatment: Treatment) -> None:
    """Raise RefusedError for a series or a request that has no honest forecast."""
    needed = 1 if _is_known(spec) else MIN_VALUES
    if (count := series.n_observed) < needed:
        raise RefusedError(
            f"a forecast needs at least {counted(needed, 'observed value')}, "
            f"and this series has {count}. Give it a longer history."
        )
    if (is_infinite := np.isinf(series.values)).any():
        date = series.dates[is_infinite][0]
        raise RefusedError(f"the value for {date} is infinite. Correct it or leave it empty.")
    if treatment.transform == "log":
        Transform.LOG.apply(series)


def find_substitute(series: TimeSeries, spec: ModelSpec, treatment: Treatment) -> Substitute | None:
    """The simple forecast to give without trying the model, if the series calls for one."""
    if _is_known(spec):
        return None
    naive = Walk(transform=stated_transform(treatment))
    if is_constant(series.values):
        is_fallback = spec.kind not in SIMPLE_KINDS
        return Substitute(naive, "constant", "the series is constant", is_fallback)
    if spec.kind in ("naive", "seasonal_naive"):
        return None  # a benchmark that followed a line would no longer be the one it is named for
    pattern = find_pattern(series, treatment.transform)
    if pattern and (spec.kind != "drift" or pattern.walk.lag == 1):
        walk = pattern.walk
        return Substitute(walk, walk.name, pattern.description, spec.kind != "drift")
    if spec.kind != "drift" and series.n_observed < MIN_VALUES_TO_CHOOSE and not _is_exact(spec):
        cause = f"too short for {spec.kind}, which needs {MIN_VALUES_TO_CHOOSE} values"
        return Substitute(naive, naive.name, cause)
    return None


def fallbacks(series: TimeSeries, treatment: Treatment, cause: str) -> Iterator[Substitute]:
    """Simple forecasts for a model that failed, the most fitting first."""
    lag = season_length(series) if is_seasonal(series) else 1
    fitting = Walk(lag, transform=choose_transform(series, treatment.transform))
    for walk in (fitting, Walk(transform=stated_transform(treatment))):
        yield Substitute(walk, walk.name, cause)


def stated_transform(treatment: Treatment) -> Transform:
    """The simple forecasts are the textbook ones, in levels, unless logs are asked for."""
    return Transform.LOG if treatment.transform == "log" else Transform.NONE


def is_sound(prediction: Prediction) -> bool:
    """Whether every number that could be published from it is finite and in order."""
    with np.errstate(all="ignore"):
        lower, upper = prediction.interval(_WIDEST_LEVEL)
        numbers = np.concatenate([lower, upper, prediction.mean, prediction.centre])
    return bool(np.isfinite(numbers).all() and (prediction.std_error >= 0).all())


def _is_known(spec: ModelSpec) -> bool:
    """Whether the level and the variance are both given, which leaves no need for a sample."""
    if not isinstance(spec, ClassicalSpec) or spec.fixed is None:
        return False
    return spec.fixed.mean is not None and spec.fixed.sigma2 is not None


def _is_exact(spec: ModelSpec) -> bool:
    """Whether the user named one model, which must then be fitted or refused."""
    if not isinstance(spec, ClassicalSpec):
        return False
    is_one_order = len(spec.p) == len(spec.q) == 1
    return is_one_order or bool(spec.ar_lags or spec.ma_lags) or spec.fixed is not None

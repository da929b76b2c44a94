"""One model's forecasts from every rolling origin."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from nightcast.arrays import Flags, Floats
from nightcast.config.models import ModelSpec
from nightcast.config.settings import ForecastSettings
from nightcast.errors import ModelError
from nightcast.evaluation.origins import Origin
from nightcast.models.distribution import Distribution
from nightcast.models.fit import Label, join_notes
from nightcast.models.guarded import GuardedFit, fit_model

FORECAST_NUMBERS = ("forecast", "mean", "std_error", "lower_80", "upper_80", "lower_95", "upper_95")


@dataclass(frozen=True, eq=False)
class Backtest:
    """Matrices with a row for each origin and a column for each horizon.

    `numbers` has one for each of `FORECAST_NUMBERS`. An origin at which the model was refused
    has NaN there, and the reason in `refusals`. `training` is the fit at the first origin.
    """

    origins: list[Origin]
    training: GuardedFit | None
    labels: list[Label]
    numbers: dict[str, Floats]
    actuals: Floats
    refusals: list[str]

    @cached_property
    def errors(self) -> Floats:
        """Forecast less actual, and NaN where either is missing."""
        return self.numbers["forecast"] - self.actuals

    @cached_property
    def is_scored(self) -> Flags:
        return ~np.isnan(self.errors)


def forecast_numbers(distribution: Distribution) -> Floats:
    """A row for each of `FORECAST_NUMBERS`."""
    centres = (distribution.median, distribution.mean, distribution.std_error)
    return np.array([*centres, *distribution.interval(80), *distribution.interval(95)])


def backtest(origins: list[Origin], spec: ModelSpec, settings: ForecastSettings) -> Backtest:
    """Forecast from each origin in turn, redoing as much as `settings.refit` says."""
    horizon = len(origins[0].actuals)
    numbers = np.full((len(FORECAST_NUMBERS), len(origins), horizon), np.nan)
    training: GuardedFit | None = None
    fit: GuardedFit | None = None
    labels, refusals = [], []
    for row, origin in enumerate(origins):
        earlier = fit if row and _follows_on(origins[row - 1], origin) else None
        try:
            fit = _fit_at(origin, earlier, spec, settings, horizon)
        except ModelError as error:
            fit = None
            labels.append(Label("", note=str(error)))
            refusals.append(str(error))
            continue
        if row == 0:
            training = fit
        labels.append(_label_at(origin, fit))
        numbers[:, row] = forecast_numbers(fit.distribution)
    actuals = np.array([origin.actuals for origin in origins])
    by_name = dict(zip(FORECAST_NUMBERS, numbers, strict=True))
    return Backtest(origins, training, labels, by_name, actuals, refusals)


def _follows_on(previous: Origin, origin: Origin) -> bool:
    """Estimates carry over neither to another base, nor from revised data into real time."""
    return previous.base == origin.base and previous.is_real_time == origin.is_real_time


def _fit_at(
    origin: Origin,
    earlier: GuardedFit | None,
    spec: ModelSpec,
    settings: ForecastSettings,
    horizon: int,
) -> GuardedFit:
    sample = settings.information(origin.sample(settings.window))
    if earlier is None or settings.refit == "select":
        return fit_model(spec.model(settings.transform), sample, horizon)
    return earlier.extend(sample) if settings.refit == "none" else earlier.reestimate(sample)


def _label_at(origin: Origin, fit: GuardedFit) -> Label:
    label = fit.label
    return replace(label, note=join_notes(label.note, origin.note)) if origin.note else label

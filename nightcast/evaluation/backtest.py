"""One model's forecasts from every rolling origin."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from nightcast.arrays import Flags, Floats
from nightcast.config.settings import ForecastSettings
from nightcast.errors import ModelError
from nightcast.evaluation.origins import Origin
from nightcast.models.distribution import Distribution
from nightcast.models.fit import Label, join_notes
from nightcast.models.guarded import GuardedFit, fit_model
from nightcast.models.kinds import SIMPLE_KINDS, model_of
from nightcast.models.model import Model

BOUNDS = {"lower_80": 0.1, "upper_80": 0.9, "lower_95": 0.025, "upper_95": 0.975}
FORECAST_NUMBERS = ("mean", "std_error", "forecast", *BOUNDS)


@dataclass(frozen=True, eq=False)
class Backtest:
    """Matrices with a row for each origin and a column for each horizon.

    `numbers` has one for each of `FORECAST_NUMBERS`, and one for the "actual". An origin at which
    the model was refused has NaN there, and the reason in `refusals`. `training` is the fit at the
    first origin.
    """

    origins: list[Origin]
    training: GuardedFit | None
    labels: list[Label]
    numbers: dict[str, Floats]
    refusals: list[str]

    def on_todays_base(self, name: str) -> Floats:
        """Numbers that can be compared between origins, across any rebasing."""
        return self.numbers[name] * self._to_today

    @cached_property
    def _to_today(self) -> Floats:
        return np.array([[origin.to_today] for origin in self.origins])

    @cached_property
    def errors(self) -> Floats:
        """Forecast less actual, and NaN where either is missing."""
        return self.on_todays_base("forecast") - self.on_todays_base("actual")

    @cached_property
    def is_scored(self) -> Flags:
        return ~np.isnan(self.errors)


def forecast_numbers(distribution: Distribution) -> Floats:
    """A row for each of `FORECAST_NUMBERS`."""
    quantiles = distribution.quantile([0.5, *BOUNDS.values()])
    return np.vstack([distribution.mean, distribution.std_error, quantiles])


def backtest(model: Model, origins: list[Origin], settings: ForecastSettings) -> Backtest:
    """Forecast from each origin in turn, redoing as much as `settings.refit` says."""
    horizon = len(origins[0].actuals)
    numbers = np.full((len(FORECAST_NUMBERS), len(origins), horizon), np.nan)
    training: GuardedFit | None = None
    fit: GuardedFit | None = None
    labels, refusals = [], []
    for row, origin in enumerate(origins):
        known = origin.within(settings.window)
        try:
            if fit and settings.refit != "select" and _carries(model, origins[row - 1], origin):
                fit = fit.extend(known) if settings.refit == "none" else fit.reestimate(known)
            else:
                fit = fit_model(model, known, horizon)
        except ModelError as error:
            fit = None
            labels.append(Label("", note=str(error)))
            refusals.append(str(error))
            continue
        if row == 0:
            training = fit
        labels.append(_label_at(origin, fit))
        numbers[:, row] = forecast_numbers(fit.distribution)
    by_name = dict(zip(FORECAST_NUMBERS, numbers, strict=True))
    by_name["actual"] = np.array([origin.actuals for origin in origins])
    return Backtest(origins, training, labels, by_name, refusals)


def _carries(model: Model, previous: Origin, origin: Origin) -> bool:
    """Whether a choice carries over: not to another base, into real time, or past a new event."""
    has_same_events = not model.uses_events or previous.known.events == origin.known.events
    has_same_base = previous.to_today == origin.to_today
    return has_same_events and has_same_base and previous.is_real_time == origin.is_real_time


def _label_at(origin: Origin, fit: GuardedFit) -> Label:
    label = fit.label
    return replace(label, note=join_notes(label.note, origin.note)) if origin.note else label


def simple_errors(origins: list[Origin], settings: ForecastSettings) -> list[Floats]:
    """The errors of each simple kind, fitted afresh at each origin, on today's base."""
    found = np.full((len(SIMPLE_KINDS), len(origins), len(origins[0].actuals)), np.nan)
    for kind, errors in zip(SIMPLE_KINDS, found, strict=True):
        model = model_of(kind, transform=settings.transform)
        for row, origin in enumerate(origins):
            with suppress(ModelError), np.errstate(all="ignore"):
                median = model.fit(origin.within(settings.window)).predict(errors.shape[1]).median
                errors[row] = (median - origin.actuals) * origin.to_today
    return list(found)

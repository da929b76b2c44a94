"""`auto` with predictors: a `sarima` estimates their effect, and `auto` forecasts the remainder."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.information import InformationSet
from nightcast.models.details import Details
from nightcast.models.distribution import UNBOUNDED, Distribution
from nightcast.models.effects.estimates import regressor_coefficients
from nightcast.models.fit import Fit, Label
from nightcast.models.predictors.fit import RegressionFit
from nightcast.models.predictors.uncertainty import widened
from nightcast.models.regarima import RegArima, Sample
from nightcast.models.regressors import Regressor, describe, design_matrix
from nightcast.models.sarima.model import Sarima, SarimaFit
from nightcast.models.structural.model import fit_structural, suits
from nightcast.models.transform import Transform

if TYPE_CHECKING:
    from nightcast.models.auto.model import Auto


def fit_remainder(
    model: "Auto", known: InformationSet, given: tuple[Regressor, ...]
) -> "RemainderFit":
    scale = model.transform
    if scale == "auto" and suits(known.series):  # a weekly pattern misleads the simpler test
        scale = fit_structural(model, known).predict(1).transform.value
    sarima = Sarima(transform=scale, regressors=model.regressors).fit_given(known, given)
    usual = design_matrix(given, known.series.calendar, known.series.periods).mean(axis=0)
    effect = _Effect(sarima, given, usual)
    same_scale = replace(model, transform=sarima.transform.value)
    return RemainderFit(model, effect, same_scale.fit(effect.removed_from(known)))


@dataclass(frozen=True, eq=False)
class _Effect:
    """β′(x − `usual`), so that the remainder stays about the size of the series."""

    sarima: SarimaFit
    given: tuple[Regressor, ...]
    usual: Floats

    def at(self, periods: Ints) -> Floats:
        columns = design_matrix(self.given, self.sarima.model.series.calendar, periods)
        return np.asarray((columns - self.usual) @ self.sarima.sizes_of(self.given))

    def removed_from(self, known: InformationSet) -> InformationSet:
        scaled = self.sarima.transform.apply(known.series)
        rest = self.sarima.transform.invert(scaled.values - self.at(scaled.periods))
        return known.with_series(scaled.with_values(rest))

    def covariance(self, horizon: int) -> Floats:
        """From the error in β, which acts on the part of x that its past does not foretell."""
        model, count = self.sarima.model, len(self.given)
        series, errors_alone = model.series, replace(model.structure, regressors=())
        past = design_matrix(self.given, series.calendar, series.periods)
        unforeseen = design_matrix(self.given, series.calendar, series.future_periods(horizon))
        for column, values in enumerate(past.T):
            foretelling = RegArima(Sample(series.with_values(values), errors_alone), model.point)
            unforeseen[:, column] -= foretelling.project(horizon)[0]
        of_sizes = model.sigma2 * model.unit_covariance[:count, :count]
        return np.asarray(unforeseen @ of_sizes @ unforeseen.T)


@dataclass(frozen=True, eq=False)
class RemainderFit(RegressionFit):
    model: "Auto"
    effect: _Effect
    remainder: Fit

    @property
    def label(self) -> Label:
        label = self.remainder.label
        parts = (label.specification, *describe(self.effect.given))
        return replace(label, specification=", ".join(parts))

    def predict(self, horizon: int) -> Distribution:
        forecast, series = self.remainder.predict(horizon), self.effect.sarima.model.series
        is_log = forecast.transform is Transform.LOG
        bounds = UNBOUNDED if is_log else self.model.natural_bounds(series)
        centre = forecast.centre + self.effect.at(series.future_periods(horizon))
        moved = replace(forecast, centre=centre.clip(*bounds), bounds=bounds)
        return widened(moved, self.effect.covariance(horizon))

    def extend(self, known: InformationSet) -> Self:
        effect = replace(self.effect, sarima=self.effect.sarima.extend(known))
        remainder = self.remainder.extend(effect.removed_from(known))
        return replace(self, effect=effect, remainder=remainder)

    def reestimate(self, known: InformationSet) -> Self:
        effect = replace(self.effect, sarima=self.effect.sarima.reestimate(known))
        remainder = self.remainder.reestimate(effect.removed_from(known))
        return replace(self, effect=effect, remainder=remainder)

    def details(self) -> Details:
        details, model = self.remainder.details(), self.effect.sarima.model
        events = details.components.events
        moves = self.effect.at(model.series.periods) + (0.0 if events is None else events)
        own = regressor_coefficients(model.parent or model)[: len(self.effect.given)]
        return replace(
            details,
            components=replace(details.components, events=moves),
            coefficients=(*own, *details.coefficients),
        )

    def with_given(self, given: tuple[Regressor, ...]) -> Self:
        sarima = self.effect.sarima.with_given(given)
        return replace(self, effect=replace(self.effect, sarima=sarima, given=given))

    def sizes_of(self, given: tuple[Regressor, ...]) -> Floats:
        return self.effect.sarima.sizes_of(given)

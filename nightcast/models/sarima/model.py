"""Choosing and fitting a seasonal ARIMA, with the regressors that the data supports."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from nightcast.arrays import Floats
from nightcast.information import InformationSet
from nightcast.models.details import Candidate, Details
from nightcast.models.diagnostics import box_lags, box_test
from nightcast.models.distribution import Distribution, psi_covariance
from nightcast.models.effects.estimates import components_of, effects_of
from nightcast.models.effects.interventions import left_out
from nightcast.models.effects.selection import reestimated, select_with_season
from nightcast.models.fit import Fit, InnovationsFit, Label
from nightcast.models.model import Model
from nightcast.models.predictors.fit import RegressionFit, fit_with_predictors
from nightcast.models.regarima import RegArima, Sample
from nightcast.models.regressors import ALL_REGRESSORS, Regressor, RegressorKind, describe, renewed
from nightcast.models.sarima.coefficients import coefficient_table
from nightcast.models.sarima.search import Trial, rank_orders, try_structure
from nightcast.models.sarima.stated import Order, stated_structure
from nightcast.models.transform import Transform, choose_transform

# A stated model is taken all the way to its maximum. A chosen one needs only to forecast well.
_TURNS, _TURNS_TO_CONVERGE = 3, 8
_LARGEST_INFLATION = 1e9  # of a variance, by the other columns


@dataclass(frozen=True, kw_only=True)
class Sarima(Model):
    kind = "sarima"
    regressors: tuple[RegressorKind, ...] = ALL_REGRESSORS
    order: Order | None = None
    seasonal_order: Order = (0, 0, 0)
    drift: bool = False

    @property
    def is_stated(self) -> bool:
        return self.order is not None

    @property
    def looks_for_a_season(self) -> bool:
        return not self.is_stated

    def fit(self, known: InformationSet) -> Fit:
        if known.predictors:
            return fit_with_predictors(self, known, Sarima.fit_given)
        return self.fit_given(known, ())

    def fit_given(self, known: InformationSet, given: tuple[Regressor, ...]) -> "SarimaFit":
        """Find the effects, choose the orders on what they leave, and estimate all together."""
        transform = choose_transform(known.series, self.transform)
        scaled = transform.apply(known.series)
        stated = self.order and stated_structure(
            scaled, self.order, self.seasonal_order, self.drift
        )
        reference = select_with_season(scaled, self.regressors, known.events, known.country, given)
        regressors = reference.structure.regressors
        effects = reference.sample.design @ reference.coefficients[: len(regressors)]
        regular = scaled.with_values(scaled.values - effects)
        trials = [try_structure(regular, stated)] if stated else rank_orders(regular)
        structure = replace(trials[0].structure, regressors=regressors)
        turns = _TURNS_TO_CONVERGE if stated or given else _TURNS
        model = RegArima.estimate(scaled, structure, trials[0].point, turns)
        note = left_out(known.events, regressors, scaled) if "events" in self.regressors else None
        return SarimaFit(model, transform, tuple(trials), "outliers" in self.regressors, note)


@dataclass(frozen=True, eq=False)
class SarimaFit(InnovationsFit, RegressionFit):
    model: RegArima
    transform: Transform
    trials: tuple[Trial, ...] = ()
    finds_outliers: bool = False
    note: str | None = None

    @property
    def label(self) -> Label:
        structure = self.model.structure
        parts = (structure.name, *describe(structure.regressors))
        return Label(self.transform.specification(*parts), note=self.note)

    @property
    def fitted(self) -> Floats:
        return self.transform.invert(self.model.series.values - self.model.residuals)

    def psi_weights(self, count: int) -> Floats:
        return self.model.psi_weights(count)

    def predict(self, horizon: int) -> Distribution:
        mean, variance = self.model.project(horizon)
        std_error, sigma = np.sqrt(variance), np.sqrt(self.model.sigma2)
        return Distribution(
            mean,
            std_error,
            self.transform,
            lambda: psi_covariance(sigma * self.psi_weights(horizon), std_error),
        )

    def extend(self, known: InformationSet) -> Self:
        return replace(self, model=self.model.applied_to(self.transform.apply(known.series)))

    def reestimate(self, known: InformationSet) -> Self:
        scaled = self.transform.apply(known.series)
        return replace(self, model=reestimated(self.model, scaled, self.finds_outliers))

    def with_given(self, given: tuple[Regressor, ...]) -> Self:
        model = self.model
        structure = replace(model.structure, regressors=renewed(model.structure.regressors, given))
        sample = Sample(model.series, structure)
        return replace(self, model=replace(model, sample=sample, parent=model.parent or model))

    def sizes_of(self, given: tuple[Regressor, ...]) -> Floats:
        model, count = self.model.parent or self.model, len(given)
        variation = (model.whitened[:, 1 : 1 + count] ** 2).sum(axis=0)
        inflation = variation * model.unit_covariance.diagonal()[:count]
        has_room = (inflation > 0) & (inflation < _LARGEST_INFLATION)
        return np.where(has_room, model.coefficients[:count], np.nan)

    def details(self) -> Details:
        estimated = self.model.parent or self.model
        criteria = estimated.criteria
        return Details(
            components=components_of(self.model, self.model.residuals),
            coefficients=tuple(coefficient_table(estimated)),
            candidates=tuple(self._candidate(trial) for trial in self.trials),
            effects=effects_of(estimated),
            loglik=criteria.loglik,
            aic=criteria.aic,
            bic=criteria.bic,
        )

    def _candidate(self, trial: Trial) -> Candidate:
        if trial is not self.trials[0]:
            return trial.candidate()
        estimated = self.model.parent or self.model
        residuals = estimated.residuals[estimated.structure.start_up :]
        n_fitted = estimated.structure.orders.size
        lags = box_lags(estimated.sample.n, estimated.series.frequency, n_fitted)
        test = box_test(residuals, lags, n_fitted)
        return replace(
            trial.candidate(), is_selected=True, box_q=test.statistic, box_p=test.p_value
        )

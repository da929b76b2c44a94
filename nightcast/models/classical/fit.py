"""A fitted classical model."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from nightcast.arrays import Floats
from nightcast.errors import ModelError
from nightcast.information import InformationSet
from nightcast.models.autocovariance import autocovariances, psi_weights
from nightcast.models.classical.coefficients import coefficient_table, effect_table, intercept_form
from nightcast.models.classical.conditional import OlsEstimator
from nightcast.models.classical.cycle import Cycle
from nightcast.models.classical.design import Design
from nightcast.models.classical.estimators import Estimator
from nightcast.models.classical.orders import values_needed
from nightcast.models.classical.profile import Estimate
from nightcast.models.classical.regression import regress, without_idle_regressors
from nightcast.models.classical.settings import Classical
from nightcast.models.classical.uncertainty import Covariance, covariance_of
from nightcast.models.details import Candidate, Components, Details
from nightcast.models.distribution import Distribution, psi_covariance
from nightcast.models.fit import Label
from nightcast.models.polynomials import ar_polynomial, is_invertible
from nightcast.models.predictors.fit import RegressionFit
from nightcast.models.regressors import Regressor, describe, renewed
from nightcast.models.transform import Transform
from nightcast.series import TimeSeries

_IMPLIED_LAGS = 120


@dataclass(frozen=True, eq=False)
class ClassicalFit(RegressionFit):
    """`series` is on the model's scale. After `extend`, it is not the one behind `estimate`."""

    settings: Classical
    transform: Transform
    series: TimeSeries
    estimator: Estimator
    estimate: Estimate
    candidates: tuple[Candidate, ...]
    is_fallback: bool = False
    note: str | None = None
    given: tuple[Regressor, ...] = ()

    @property
    def label(self) -> Label:
        is_joint = self.settings.estimation == "joint" and self._design.n_fixed_form > 1
        parts = (
            self._design.name,
            self.estimate.problem.shape.name + self.estimator.suffix,
            *describe(self._design.regressors),
            "estimated jointly" if is_joint else None,
        )
        return Label(self.transform.specification(*parts), self.is_fallback, self.note)

    def predict(self, horizon: int) -> Distribution:
        future = self._design.matrix(self.series.future_periods(horizon))

        def project(coefficients: Floats, cycle: Cycle) -> tuple[Floats, Floats]:
            past = self.series.values - self._matrix @ coefficients
            mean, variance = self.estimate.problem.likelihood.project(past, cycle, horizon)
            return future @ coefficients + mean, variance

        centre, variance = project(self.estimate.coefficients, self.estimate.cycle)
        if self.settings.parameter_uncertainty:
            variance = variance + self._covariance.variance_of(lambda *at: project(*at)[0])
        cycle, std_error = self.estimate.cycle, np.sqrt(variance)

        def covariance() -> Floats:
            psi = psi_weights(cycle.ar, cycle.ma, cycle.d, horizon)
            return psi_covariance(np.sqrt(cycle.sigma2) * psi, std_error)

        return Distribution(centre, std_error, self.transform, covariance)

    def extend(self, known: InformationSet) -> Self:
        return replace(self, series=self.transform.apply(known.series))

    def reestimate(self, known: InformationSet) -> Self:
        scaled, shape = self.transform.apply(known.series), self.estimate.problem.shape
        regression = regress(scaled, without_idle_regressors(self._design, scaled), self.settings)
        if regression.n < values_needed(shape, regression):
            raise ModelError(f"{regression.n} values are too few for {shape.name}")
        if (estimate := self.estimator.refine(regression, self.estimate)) is None:
            raise ModelError(f"the likelihood of {shape.name} could not be evaluated")
        return replace(self, series=scaled, estimate=estimate)

    def with_given(self, given: tuple[Regressor, ...]) -> Self:
        return replace(self, given=given)

    def sizes_of(self, given: tuple[Regressor, ...]) -> Floats:
        sizes = dict(zip(self._design.terms, self.estimate.coefficients, strict=True))
        return np.array([sizes.get(regressor.term, np.nan) for regressor in given])

    def details(self) -> Details:
        coefficients = coefficient_table(self._covariance)
        if isinstance(self.estimator, OlsEstimator):
            coefficients += intercept_form(self._covariance)
        criteria = self.estimate.criteria
        return Details(
            components=self._components(),
            coefficients=tuple(coefficients),
            candidates=self.candidates,
            effects=tuple(effect_table(self._covariance)),
            implied_acf=self._implied_acf(),
            loglik=criteria.loglik,
            aic=criteria.aic,
            bic=criteria.bic,
        )

    def to_statsmodels(self) -> Any:
        """The statsmodels `ARIMAResults` of these parameters, on the model's scale.

        Raises ModelError for a cycle that statsmodels cannot hold.
        """
        from nightcast.models.classical.conversion import to_arima_results  # slow to import

        return to_arima_results(self.series, self.estimate)

    @cached_property
    def _design(self) -> Design:
        design = self.estimate.problem.regression.design
        if not self.given:
            return design
        return replace(design, regressors=renewed(design.regressors, self.given))

    @cached_property
    def _matrix(self) -> Floats:
        return self._design.matrix(self.series.periods)

    @cached_property
    def _covariance(self) -> Covariance:
        return covariance_of(self.estimate)

    def _components(self) -> Components:
        coefficients, owners = self.estimate.coefficients, np.array(self._design.components)
        parts = {
            name: self._matrix @ np.where(owners == name, coefficients, 0.0)
            for name in ("trend", "seasonal", *self._design.components[self._design.n_fixed_form :])
        }
        cycle = self.series.values - self._matrix @ coefficients
        errors, _ = self.estimate.problem.likelihood.whiten(cycle[:, None], self.estimate.cycle)
        return Components(cycle=cycle, residual=errors[:, 0], **parts)

    def _implied_acf(self) -> Floats | None:
        cycle = self.estimate.cycle
        if not is_invertible(ar_polynomial(cycle.ar)):
            return None
        covariances = autocovariances(cycle.ar, cycle.ma, cycle.d, _IMPLIED_LAGS + 1)
        return covariances / float(covariances[0])

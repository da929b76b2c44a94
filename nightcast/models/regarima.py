"""Regression with seasonal ARIMA errors, for a given structure.

    Φ(L) Φs(L^m) [(1 − L)^d (1 − L^m)^D (y_t − x_t'β) − c] = Θ(L) Θs(L^m) e_t

The exact likelihood of the differenced series is maximised by turns: generalised least squares for
β and c, then a descent on the ARMA parameters (Otto, Bell and Burman, 1987). A gap is filled in and
given a regressor of its own (Gómez, Maravall and Peña, 1999).
"""

from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Self

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.errors import ModelError
from nightcast.models.arma import kalman
from nightcast.models.arma.descent import descend
from nightcast.models.arma.estimate import Standardised
from nightcast.models.arma.parameters import Orders, process_of
from nightcast.models.arma.process import Arma
from nightcast.models.criteria import Criteria, information_criteria
from nightcast.models.effects.interventions import gap
from nightcast.models.decomposition import filled
from nightcast.models.polynomials import divide, multiply, series_ratio
from nightcast.models.regressors import Regressor, design_matrix
from nightcast.series import TimeSeries

# Older gaps keep their filled-in value: it no longer moves the forecast, and columns cost time.
_FREED_GAPS = 60
_RIDGE = 1e-10


@dataclass(frozen=True, eq=False)
class Structure:
    orders: Orders
    d: int
    seasonal_d: int = 0
    has_constant: bool = False
    regressors: tuple[Regressor, ...] = ()

    @cached_property
    def differencing(self) -> Floats:
        seasonal = np.zeros(self.orders.period + 1)
        seasonal[[0, -1]] = 1, -1
        factors = [np.array([1.0, -1.0])] * self.d + [seasonal] * self.seasonal_d
        return reduce(np.convolve, factors, np.ones(1))

    @property
    def start_up(self) -> int:
        """How many first values the differencing uses up."""
        return len(self.differencing) - 1

    def differenced(self, values: Floats) -> Floats:
        return multiply(values, self.differencing)[self.start_up :]

    @property
    def name(self) -> str:
        p, q, seasonal_p, seasonal_q, period = self.orders
        name = f"ARIMA({p},{self.d},{q})"
        if seasonal_p or self.seasonal_d or seasonal_q:
            name += f"({seasonal_p},{self.seasonal_d},{seasonal_q})[{period}]"
        if self.has_constant:
            name += " with drift" if self.d + self.seasonal_d else " with a mean"
        return name


@dataclass(frozen=True, eq=False)
class Sample:
    """A series laid out for a structure: its regressors, then its gaps', then the constant."""

    series: TimeSeries
    structure: Structure

    @cached_property
    def regressors(self) -> tuple[Regressor, ...]:
        gaps = self.series.periods[np.isnan(self.series.values)][-_FREED_GAPS:]
        return (*self.structure.regressors, *map(gap, gaps))

    @cached_property
    def levels(self) -> Floats:
        """The filled series, then each regressor."""
        return np.column_stack((filled(self.series), self.design(self.series.periods)))

    @cached_property
    def columns(self) -> Floats:
        return self.differenced(self.levels)

    @cached_property
    def n(self) -> int:
        """The number of differences that were really observed."""
        return self.series.n_observed - self.structure.start_up

    def design(self, periods: Ints) -> Floats:
        return design_matrix(self.regressors, self.series.calendar, periods)

    def differenced(self, levels: Floats) -> Floats:
        columns = self.structure.differenced(levels)
        if self.structure.has_constant:
            return np.column_stack((columns, np.ones(len(columns))))
        return columns


@dataclass(frozen=True, eq=False)
class RegArima:
    """The least-squares β for the ARMA parameters in `point`."""

    sample: Sample
    point: Floats

    @classmethod
    def estimate(cls, series: TimeSeries, structure: Structure, start: Floats, turns: int) -> Self:
        model = cls(Sample(series, structure), start)
        if model.freedom < 1:
            raise ModelError(f"{series.n_observed} values are too few for {structure.name}")
        for _ in range(turns if structure.orders.size else 0):
            data = Standardised.of(model.cycle, has_mean=structure.has_constant)
            found = descend(data.values, structure.orders, model.point[None], structure.has_constant)
            if np.isfinite(found.deviances[0]):
                model = replace(model, point=found.points[0])
        return model

    @property
    def structure(self) -> Structure:
        return self.sample.structure

    @property
    def series(self) -> TimeSeries:
        return self.sample.series

    @cached_property
    def process(self) -> Arma:
        return process_of(self.point, self.structure.orders)

    @cached_property
    def _filtered(self) -> tuple[Floats, Floats]:
        return kalman.whiten(self.sample.columns, self.process.ar, self.process.ma)

    @property
    def whitened(self) -> Floats:
        """The sample's columns, filtered so that their errors are independent."""
        return self._filtered[0]

    @cached_property
    def unit_covariance(self) -> Floats:
        """(X'X)⁻¹. A column that this sample cannot tell from the others adds nothing."""
        design = self.whitened[:, 1:]
        normal = design.T @ design
        is_seen = normal.diagonal() > _RIDGE
        normal.flat[:: len(normal) + 1] += np.where(is_seen, _RIDGE * normal.diagonal(), 1.0)
        return np.asarray(np.linalg.inv(normal) * is_seen)

    @cached_property
    def coefficients(self) -> Floats:
        return np.asarray(self.unit_covariance @ (self.whitened[:, 0] @ self.whitened[:, 1:]))

    @cached_property
    def errors(self) -> Floats:
        """The differenced sample's one-step errors, each with variance σ²."""
        return self._less_regression(self.whitened)

    @property
    def cycle(self) -> Floats:
        """What the ARMA describes: the differenced series less the regression."""
        if self.sample.columns.shape[1] == 1 + self.structure.has_constant:
            return self.sample.columns[:, 0]  # the descent finds the constant by itself
        return self._less_regression(self.sample.columns)

    @property
    def n_parameters(self) -> int:
        structure = self.structure
        return structure.orders.size + len(structure.regressors) + structure.has_constant

    @property
    def freedom(self) -> int:
        return self.sample.n - self.n_parameters

    @cached_property
    def sigma2(self) -> float:
        return float(self.errors @ self.errors) / self.freedom

    @property
    def criteria(self) -> Criteria:
        n, log_determinant = self.sample.n, np.log(self._filtered[1]).sum()
        variance = self.sigma2 * self.freedom / n
        loglik = -0.5 * (n * (1 + np.log(2 * np.pi * variance)) + log_determinant)
        return information_criteria(float(loglik), self.n_parameters + 1, n)

    @property
    def residuals(self) -> Floats:
        """One-step errors by period: NaN at gaps and during start-up."""
        padded = np.concatenate((np.full(self.structure.start_up, np.nan), self.errors))
        return np.where(np.isnan(self.series.values), np.nan, padded)

    def psi_weights(self, count: int) -> Floats:
        ar = np.convolve(self.process.ar_polynomial, self.structure.differencing)
        return series_ratio(self.process.ma_polynomial, ar, count)

    def _less_regression(self, columns: Floats) -> Floats:
        return np.asarray(columns[:, 0] - columns[:, 1:] @ self.coefficients)

"""Regression with seasonal ARIMA errors, for a given structure.

    Φ(L) Φs(L^m) [(1 − L)^d (1 − L^m)^D (y_t − x_t'β) − c] = Θ(L) Θs(L^m) e_t

The exact likelihood of the differenced series is maximised by turns: generalised least squares for
β and c, then a descent on the ARMA parameters. A gap is filled in and given a regressor of its own,
so that the filling tells the model nothing.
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
from nightcast.models.decomposition import filled
from nightcast.models.polynomials import divide, multiply, series_ratio
from nightcast.models.regressors import Regressor, design_matrix
from nightcast.series import TimeSeries

# Older gaps keep their filled-in value: it no longer moves the forecast, and columns cost time.
_FREED_GAPS = 24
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
        return self.d + self.seasonal_d * self.orders.period

    @property
    def n_coefficients(self) -> int:
        return len(self.regressors) + self.has_constant

    @property
    def name(self) -> str:
        p, q, seasonal_p, seasonal_q, period = self.orders
        name = f"ARIMA({p},{self.d},{q})"
        if seasonal_p or self.seasonal_d or seasonal_q:
            name += f"({seasonal_p},{self.seasonal_d},{seasonal_q})[{period}]"
        if self.has_constant:
            name += " with drift" if self.start_up else " with a mean"
        return name

    def differenced(self, values: Floats) -> Floats:
        return multiply(values, self.differencing)[self.start_up :]


@dataclass(frozen=True, eq=False)
class Sample:
    """A series laid out for a structure."""

    series: TimeSeries
    structure: Structure

    @property
    def n(self) -> int:
        """The number of differences that were really observed."""
        return self.series.n_observed - self.structure.start_up

    @cached_property
    def design(self) -> Floats:
        return self.design_at(self.series.periods)

    @cached_property
    def columns(self) -> Floats:
        """Differences of the series and of each regressor, then the constant, then the gaps'."""
        return self.columns_with(self.design[:0])

    def design_at(self, periods: Ints) -> Floats:
        return design_matrix(self.structure.regressors, self.series.calendar, periods)

    def columns_with(self, future: Floats) -> Floats:
        """`columns`, carried on for the regressors' `future` rows, where the series is 0."""
        n, k, count = len(self.series), self.design.shape[1], self.structure.n_coefficients
        gaps = np.flatnonzero(np.isnan(self.series.values))[-_FREED_GAPS:]
        levels = np.zeros((n + len(future), 1 + count + len(gaps)), order="F")
        levels[:n, 0], levels[:n, 1 : 1 + k], levels[n:, 1 : 1 + k] = (
            self._filled,
            self.design,
            future,
        )
        levels[gaps, 1 + count + np.arange(len(gaps))] = 1
        columns = self.structure.differenced(levels)
        columns[:, 1 + k : 1 + count] = 1
        return columns

    @cached_property
    def _filled(self) -> Floats:
        return filled(self.series)


@dataclass(frozen=True, eq=False)
class RegArima:
    """The least-squares β for the ARMA parameters in `point`, or the β and σ² of a `parent`."""

    sample: Sample
    point: Floats
    parent: "RegArima | None" = None

    @classmethod
    def estimate(cls, series: TimeSeries, structure: Structure, start: Floats, turns: int) -> Self:
        model = cls(Sample(series, structure), start)
        if model.freedom < 1:
            raise ModelError(f"{series.n_observed} values are too few for {structure.name}")
        for _ in range(turns if structure.orders.size else 0):
            values = Standardised.of(model.arma_part, structure.has_constant).values
            found = descend(values, structure.orders, model.point[None], structure.has_constant)
            if np.isfinite(found.deviances[0]):
                model = replace(model, point=found.points[0])
        return model

    def applied_to(self, series: TimeSeries) -> Self:
        """The same parameters, on other data."""
        if len(series) <= self.structure.start_up:
            raise ModelError(f"{len(series)} values are too few for {self.structure.name}")
        return replace(self, sample=Sample(series, self.structure), parent=self.parent or self)

    @property
    def structure(self) -> Structure:
        return self.sample.structure

    @property
    def series(self) -> TimeSeries:
        return self.sample.series

    @property
    def freedom(self) -> int:
        return self.sample.n - self.structure.orders.size - self.structure.n_coefficients

    @cached_property
    def process(self) -> Arma:
        return process_of(self.point, self.structure.orders)

    @property
    def whitened(self) -> Floats:
        """The sample's columns, filtered so that their errors are independent."""
        return self._filtered[0]

    @cached_property
    def unit_covariance(self) -> Floats:
        """The coefficients' covariance over σ²."""
        if self.parent is None:
            return _inverse_normal(self.whitened[:, 1:])
        count = self.structure.n_coefficients
        covariance = np.zeros((self.whitened.shape[1] - 1,) * 2)
        covariance[:count, :count] = self.parent.unit_covariance[:count, :count]
        covariance[count:, count:] = _inverse_normal(self.whitened[:, 1 + count :])
        return covariance

    @cached_property
    def coefficients(self) -> Floats:
        """One for each of the sample's columns after the first."""
        count = self.structure.n_coefficients if self.parent else 0
        held = self.parent.coefficients[:count] if self.parent else np.empty(0)
        rest = self.whitened[:, 0] - self.whitened[:, 1 : 1 + count] @ held
        free = self.unit_covariance[count:, count:] @ (rest @ self.whitened[:, 1 + count :])
        return np.concatenate((held, free))

    @cached_property
    def errors(self) -> Floats:
        """The differenced sample's one-step errors, each with variance σ²."""
        return np.asarray(self.whitened[:, 0] - self.whitened[:, 1:] @ self.coefficients)

    @cached_property
    def sigma2(self) -> float:
        return (
            self.parent.sigma2 if self.parent else float(self.errors @ self.errors) / self.freedom
        )

    @property
    def arma_part(self) -> Floats:
        """The differenced series less the regression, up to a constant."""
        columns = self.sample.columns
        if columns.shape[1] == 1 + self.structure.has_constant:
            return columns[:, 0]
        return np.asarray(columns[:, 0] - columns[:, 1:] @ self.coefficients)

    @property
    def criteria(self) -> Criteria:
        n, log_determinant = self.sample.n, np.log(self._filtered[1]).sum()
        variance = self.sigma2 * self.freedom / n
        loglik = -0.5 * (n * (1 + np.log(2 * np.pi * variance)) + log_determinant)
        return information_criteria(float(loglik), n - self.freedom + 1, n)

    @property
    def residuals(self) -> Floats:
        """One-step errors by period: NaN at gaps and during start-up."""
        padded = np.concatenate((np.full(self.structure.start_up, np.nan), self.errors))
        return np.where(np.isnan(self.series.values), np.nan, padded)

    def psi_weights(self, count: int) -> Floats:
        ar = np.convolve(self.process.ar_polynomial, self.structure.differencing)
        return series_ratio(self.process.ma_polynomial, ar, count)

    def project(self, horizon: int) -> tuple[Floats, Floats]:
        """The mean and variance of the next values, with the error in β and c included.

        Every column is forecast as if it were the ARIMA process. A regressor's true future less
        that forecast is then the sensitivity of the series' forecast to its coefficient.
        """
        future = self.sample.design_at(self.series.future_periods(horizon))
        columns = self.sample.columns_with(future)
        known, columns[-horizon:] = columns[-horizon:].copy(), np.nan
        predicted, _ = kalman.predictions(columns, self.process)
        surprises = divide(known - predicted[-horizon:], self.structure.differencing)
        sensitivity = surprises[:, 1:]
        variance = ((sensitivity @ self.unit_covariance) * sensitivity).sum(axis=1)
        variance += np.cumsum(self.psi_weights(horizon) ** 2)
        return sensitivity @ self.coefficients - surprises[:, 0], self.sigma2 * variance

    @cached_property
    def _filtered(self) -> tuple[Floats, Floats]:
        return kalman.whiten(self.sample.columns, self.process.ar, self.process.ma)


def _inverse_normal(design: Floats) -> Floats:
    """(X'X)⁻¹, with zeros for a column that never moves in this sample."""
    normal = design.T @ design
    is_seen = normal.diagonal() > _RIDGE
    normal.flat[:: len(normal) + 1] += np.where(is_seen, _RIDGE * normal.diagonal(), 1.0)
    return np.asarray(np.linalg.inv(normal) * is_seen)

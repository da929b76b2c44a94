"""Regression with seasonal ARIMA errors, for a given structure.

    Φ(L) Φs(L^m) [(1 − L)^d (1 − L^m)^D (y_t − x_t'β) − c] = Θ(L) Θs(L^m) e_t

The exact likelihood of the differenced series is maximised by turns: generalised least squares for
β and c, then a descent on the ARMA parameters. A gap is filled in and given a regressor of its own,
so that the filling tells the model nothing.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property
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
from nightcast.models.least_squares import LeastSquares, least_squares
from nightcast.models.polynomials import divide, series_ratio
from nightcast.models.regressors import Regressor, design_matrix
from nightcast.series import TimeSeries

# Older gaps keep their filled-in value: it no longer moves the forecast, and columns cost time.
_FREED_GAPS = 24


@dataclass(frozen=True, eq=False)
class Structure:
    orders: Orders
    d: int
    seasonal_d: int = 0
    has_constant: bool = False
    regressors: tuple[Regressor, ...] = ()

    @property
    def differencing(self) -> Floats:
        return _differencing(self.d, self.seasonal_d, self.orders.period)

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
        for lag in (1,) * self.d + (self.orders.period,) * self.seasonal_d:
            values = values[lag:] - values[:-lag]
        return values


@cache
def _differencing(d: int, seasonal_d: int, period: int) -> Floats:
    structure = Structure(Orders(0, 0, period=period), d, seasonal_d)
    return structure.differenced(np.pad([1.0], structure.start_up))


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
        return self._differenced(self._levels)

    def design_at(self, periods: Ints) -> Floats:
        return design_matrix(self.structure.regressors, self.series.calendar, periods)

    def future_design(self, horizon: int) -> Floats:
        return self.design_at(self.series.future_periods(horizon))

    def future_columns(self, horizon: int) -> Floats:
        """The next rows of `columns`, were the series 0 there."""
        start_up, future = self.structure.start_up, self.future_design(horizon)
        levels = np.zeros((start_up + horizon, self._levels.shape[1]))
        levels[:start_up] = self._levels[len(self.series) - start_up :]
        levels[start_up:, 1 : 1 + future.shape[1]] = future
        return self._differenced(levels)

    @cached_property
    def _levels(self) -> Floats:
        count = self.structure.n_coefficients
        gaps = np.isnan(self.series.values).nonzero()[0][-_FREED_GAPS:]
        levels = np.zeros((len(self.series), 1 + count + len(gaps)), order="F")
        levels[:, 0], levels[:, 1 : 1 + self.design.shape[1]] = filled(self.series), self.design
        for column, gap in enumerate(gaps, 1 + count):
            levels[gap, column] = 1
        return levels

    def _differenced(self, levels: Floats) -> Floats:
        columns = self.structure.differenced(levels)
        if self.structure.has_constant:
            columns[:, self.structure.n_coefficients] = 1
        return columns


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
        return model.refined(turns)

    def refined(self, turns: int) -> Self:
        """After that many descents on the ARMA parameters, each given the β of the one before."""
        model, orders, has_constant = self, self.structure.orders, self.structure.has_constant
        for _ in range(turns if orders.size else 0):
            values = Standardised.of(model.arma_part, has_constant).values
            found = descend(values, orders, model.point[None], has_constant)
            if np.isfinite(found.deviances[0]):
                model = type(self)(self.sample, found.points[0])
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
        return self._filtered.errors

    @property
    def coefficients(self) -> Floats:
        """One for each of the sample's columns after the first."""
        return self._solution.coefficients

    @property
    def unit_covariance(self) -> Floats:
        """The coefficients' covariance over σ²."""
        return self._solution.unit_covariance

    @property
    def errors(self) -> Floats:
        """The differenced sample's one-step errors, each with variance σ²."""
        return self._solution.errors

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
        n, log_determinant = self.sample.n, np.log(self._filtered.ratios).sum()
        variance = self.sigma2 * self.freedom / n
        loglik = -0.5 * (n * (1 + np.log(2 * np.pi * variance)) + log_determinant)
        return information_criteria(float(loglik), n - self.freedom + 1, n)

    @property
    def residuals(self) -> Floats:
        """One-step errors by period: NaN at gaps and during start-up."""
        residuals, start_up = self.series.values * 0, self.structure.start_up
        residuals[:start_up] = np.nan
        residuals[start_up:] += self.errors
        return residuals

    def psi_weights(self, count: int) -> Floats:
        ar = np.convolve(self.process.ar_polynomial, self.structure.differencing)
        return series_ratio(self.process.ma_polynomial, ar, count)

    def project(self, horizon: int) -> tuple[Floats, Floats]:
        """The mean and variance of the next values, with the error in β and c included.

        Every column is forecast as if it were the ARIMA process. A regressor's true future less
        that forecast is then the sensitivity of the series' forecast to its coefficient.
        """
        states, ahead = self._filtered.states[:horizon], self.sample.future_columns(horizon)
        predicted = np.zeros(ahead.shape)
        predicted[: len(states)] = states
        ahead -= divide(predicted, self.process.ar_polynomial)
        surprises = divide(ahead, self.structure.differencing)
        sensitivity = surprises[:, 1:]
        variance = ((sensitivity @ self.unit_covariance) * sensitivity).sum(axis=1)
        variance += (self.psi_weights(horizon) ** 2).cumsum()
        return sensitivity @ self.coefficients - surprises[:, 0], self.sigma2 * variance

    @cached_property
    def _filtered(self) -> kalman.Filtered:
        return kalman.filtered(self.sample.columns, self.process)

    @cached_property
    def _solution(self) -> LeastSquares:
        target, design = self.whitened[:, 0], self.whitened[:, 1:]
        if self.parent is None:
            return least_squares(target, design)
        count = self.structure.n_coefficients
        held = self.parent.coefficients[:count]
        of_gaps = least_squares(target - design[:, :count] @ held, design[:, count:])
        covariance = np.zeros((design.shape[1],) * 2)
        covariance[:count, :count] = self.parent.unit_covariance[:count, :count]
        covariance[count:, count:] = of_gaps.unit_covariance
        return LeastSquares(np.append(held, of_gaps.coefficients), covariance, of_gaps.errors)

"""The first step, least squares on a design, and what it leaves for the cycle to explain."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import log, pi

import numpy as np
from scipy.linalg import lapack

from nightcast.arrays import Floats, Ints
from nightcast.errors import ModelError
from nightcast.models.classical.design import Design
from nightcast.models.classical.settings import Classical
from nightcast.models.criteria import Criteria, information_criteria
from nightcast.series import TimeSeries, sum_of_squares

# Errors below this share of the series' size are rounding, and must not decide anything.
_ROUNDING = 1e-12
_SMALLEST_VARIANCE = 1e-300


@dataclass(frozen=True, eq=False)
class Regression:
    """`values` = `matrix` @ `coefficients` + `residuals`.

    `fitted` lists the columns that least squares estimated: all but a known mean. `open` lists
    those that are estimated again with the cycle.
    """

    design: Design
    matrix: Floats
    coefficients: Floats
    residuals: Floats
    fitted: Ints
    open: Ints
    variance_floor: float

    @cached_property
    def columns(self) -> Floats:
        """The residuals, and beside them the open columns."""
        return np.concatenate((self.residuals[:, None], self.matrix[:, self.open]), axis=1)

    @property
    def is_mean_open(self) -> bool:
        return bool(self.open.size and self.open[0] == 0)

    @cached_property
    def n(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.residuals)))

    @cached_property
    def variance(self) -> float:
        return max(sum_of_squares(self.residuals) / self.n, self.variance_floor)

    @property
    def is_exact(self) -> bool:
        return self.variance <= self.variance_floor

    @property
    def criteria(self) -> Criteria:
        """As if the residuals were white noise, with σ² counted as a parameter."""
        loglik = -self.n / 2 * (log(2 * pi * self.variance) + 1)
        return information_criteria(loglik, len(self.fitted) + 1, self.n)

    def residuals_at(self, coefficients: Floats) -> Floats:
        return self.residuals - self.matrix @ (coefficients - self.coefficients)


def regress(series: TimeSeries, design: Design, settings: Classical) -> Regression:
    """Raises ModelError when the observed periods cannot tell the columns apart."""
    matrix, is_observed = design.matrix(series.periods), ~np.isnan(series.values)
    known_mean = settings.fixed.mean if settings.fixed else None
    fitted = np.arange(int(known_mean is not None), design.width)
    coefficients = np.zeros(design.width)
    coefficients[0] = known_mean or 0.0
    target = series.values[is_observed] - coefficients[0]
    observed = matrix if len(target) == len(matrix) else matrix[is_observed]
    coefficients[fitted], rank = _solve(observed[:, design.width - len(fitted) :], target)
    if rank < len(fitted):
        raise ModelError(f"the observed periods cannot identify {design.name}")
    return Regression(
        design,
        matrix,
        coefficients,
        residuals=series.values - matrix @ coefficients,
        fitted=fitted,
        open=fitted if settings.estimation == "joint" else _open_in_two_steps(design, fitted),
        variance_floor=max((_ROUNDING * float(np.abs(target).max())) ** 2, _SMALLEST_VARIANCE),
    )


def _solve(matrix: Floats, target: Floats) -> tuple[Floats, int]:
    """Least squares and the rank, by QR: normal equations could not tell an exact fit."""
    n, width = matrix.shape
    if not 0 < width <= n:
        return np.zeros(width), 0
    pivots, least_share = np.zeros(width, np.int32), n * np.finfo(float).eps
    _, solution, _, rank, _ = lapack.dgelsy(matrix, target, pivots, least_share, 8 * width)
    return solution[:width], rank


def _open_in_two_steps(design: Design, fitted: Ints) -> Ints:
    """The mean, and the regressors.

    Least squares measures an outlier from the trend, not from where the cycle was at the time,
    and would leave the difference in the residuals as a new outlier.
    """
    return fitted.compress((fitted == 0) | (fitted >= design.n_fixed_form))


def without_idle_regressors(design: Design, series: TimeSeries) -> Design:
    """Drop each regressor that adds nothing on this sample, such as an outlier from before it."""
    if not design.regressors:
        return design
    matrix = design.matrix(series.periods)[~np.isnan(series.values)]
    kept = list(range(design.n_fixed_form))
    if np.linalg.matrix_rank(matrix) == design.width:
        return design
    for column in range(design.n_fixed_form, design.width):
        if np.linalg.matrix_rank(matrix[:, [*kept, column]]) > len(kept):
            kept.append(column)
    first = design.n_fixed_form
    return replace(design, regressors=tuple(design.regressors[k - first] for k in kept[first:]))

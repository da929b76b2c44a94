"""What the calendar leaves of a series: a sum of unobserved components (Harvey, 1989).

    y_t = level_t + weekday_t + cycle_t + noise_t
    level_t = level_(t−1) + slope_t + η_t        slope_t = ρ slope_(t−1) + ζ_t
    weekday_t = weekday_(t−s) + ω_t              cycle_t = φ cycle_(t−1) + κ_t

Applying (1 − B^s)(1 − φB)(1 − ρB) leaves a moving average, whose covariance is a band matrix even
when the variances change with time. Its Cholesky factor does a Kalman filter's work on many
columns at once, and a gap is only a period whose noise has a vast variance.
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property, reduce

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import lapack

from nightcast.arrays import Floats
from nightcast.errors import ModelError

_COLUMNS_IN_CACHE = 8
# The echo of a pulse would otherwise decay into subnormal numbers, which are slow.
_ABOVE_SUBNORMAL = 1e-60


class Part(IntEnum):
    """The disturbances, in the order of every array that has one entry for each."""

    NOISE = 0
    CYCLE = 1
    LEVEL = 2
    SLOPE = 3
    WEEKDAY = 4


@dataclass(frozen=True, eq=False)
class Dynamics:
    """`point` is the log of each part's variance, and then the logit of φ.

    `week` is s, or 1, and `usual` is the centre of the prior on `point`.
    """

    week: int
    damping: float
    point: Floats
    usual: Floats

    @cached_property
    def variances(self) -> Floats:
        """Shares of their sum, since the scale is estimated apart, and changes with time."""
        sizes = np.exp(self.point[:-1])
        sizes[Part.WEEKDAY] *= self.week > 1
        return np.asarray(sizes / sizes.sum())

    @property
    def persistence(self) -> float:
        return float(1 / (1 + np.exp(-self.point[-1])))

    @property
    def start_up(self) -> int:
        return self.week + 2

    @cached_property
    def filters(self) -> Floats:
        """How each part's disturbance enters the moving average. The noise's is the operator."""
        total, step = np.ones(self.week), [1.0, -1.0]
        cycle, slope = [1.0, -self.persistence], [1.0, -self.damping]
        factors = (
            (total, step, cycle, slope),
            (total, step, slope),
            (total, cycle, slope),
            (total, cycle),
            (cycle, slope),
        )
        filters = np.zeros((len(Part), self.start_up + 1))
        for row, polynomials in zip(filters, factors, strict=True):
            product = reduce(np.convolve, map(np.asarray, polynomials))
            row[: len(product)] = product
        return filters

    def differenced(self, values: Floats) -> Floats:
        """The operator applied down the columns, which lose their first `start_up` rows."""
        changes = values[self.week :] - values[: -self.week]
        changes = changes[1:] - self.persistence * changes[:-1]
        return changes[1:] - self.damping * changes[:-1]

    def integrated(self, changes: Floats) -> Floats:
        """The columns that start from zero and have these differences."""
        band = np.tile(self.filters[Part.NOISE], (len(changes), 1)).T
        return _solved(band, changes)


class Filter:
    """The Cholesky factor for a sample. `extra` adds to the variances: a row for each part."""

    def __init__(self, dynamics: Dynamics, extra: Floats) -> None:
        self.dynamics = dynamics
        width = dynamics.start_up + 1
        filters = dynamics.filters
        ahead = sliding_window_view(np.hstack((filters, np.zeros_like(filters))), width, axis=1)
        products = filters[:, :, None] * ahead[:, :width]  # f_j f_(j+k), by part, j and k
        band = np.tile(dynamics.variances @ products.sum(axis=1), (extra.shape[1] - width + 1, 1))
        for part in np.flatnonzero(extra.any(axis=1)):
            rows = np.flatnonzero(np.convolve(extra[part], np.ones(width), "valid"))
            band[rows] += extra[part][rows[:, None] + np.arange(width)[::-1]] @ products[part]
        self.factor, failure = lapack.dpbtrf(band.T, lower=1, overwrite_ab=1)
        if failure:
            raise ModelError("its covariance is not positive definite")

    @property
    def spreads(self) -> Floats:
        """The standard deviation of each one-step error after start-up, over the scale."""
        return np.asarray(self.factor[0])

    def whitened(self, values: Floats) -> Floats:
        """One-step errors over their spreads, for a series or for each column."""
        if values.ndim == 1:
            return _solved(self.factor, self.dynamics.differenced(values))
        errors = np.empty((len(self.spreads), values.shape[1]), order="F")
        for first in range(0, values.shape[1], _COLUMNS_IN_CACHE):
            block = slice(first, first + _COLUMNS_IN_CACHE)
            changes = self.dynamics.differenced(values[:, block])
            errors[:, block] = self.whitened_changes(changes)
        return errors

    def whitened_changes(self, changes: Floats) -> Floats:
        """The same for columns of regressors that have been differenced already."""
        return _solved(self.factor, changes + _ABOVE_SUBNORMAL)

    def loadings(self, count: int) -> Floats:
        """How the last `count` values (rows) load on their own whitened errors (columns)."""
        corner = np.zeros((count, count))
        for lag, diagonal in enumerate(self.factor[:count, -count:]):
            np.fill_diagonal(corner[lag:], diagonal[: count - lag])
        return self.dynamics.integrated(corner)

    def interpolation_errors(self, errors: Floats) -> Floats:
        """In proportion to how far each value is from what all the others imply for it."""
        weights = _solved(self.factor, errors, transposed=True)
        return np.convolve(weights, self.dynamics.filters[Part.NOISE, ::-1])


def _solved(band: Floats, columns: Floats, transposed: bool = False) -> Floats:
    """Solve a system whose matrix is a lower triangular band."""
    matrix = columns.reshape(len(columns), -1)
    solution, _ = lapack.dtbtrs(band, matrix, "L", "T" if transposed else "N")
    return np.asarray(solution).reshape(columns.shape)

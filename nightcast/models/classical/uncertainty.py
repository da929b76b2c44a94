"""The covariance of an estimate, and what it adds to the variance of a forecast."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.autocovariance import autocovariances
from nightcast.models.classical.climb import natural_axes
from nightcast.models.classical.cycle import Cycle
from nightcast.models.classical.profile import Estimate
from nightcast.models.polynomials import (
    ar_polynomial,
    divide,
    is_invertible,
    ma_polynomial,
    multiply,
)

# In standard errors. Near the edge of the parameter space, only the shorter steps stay inside it.
_STEPS = (1e-2, 1e-3, 1e-4)
_NUDGE = 1e-6


@dataclass(frozen=True, eq=False)
class Covariance:
    """Of the design's coefficients followed by the cycle's free parameters.

    A parameter has a row of zeros if it is known, or if the likelihood is not curved about it.
    """

    estimate: Estimate
    matrix: Floats

    @property
    def std_errors(self) -> Floats:
        variances = np.diag(self.matrix)
        return np.sqrt(np.where(variances > 0, variances, np.nan))

    def variance_of(self, function: Callable[[Floats, Cycle], Floats]) -> Floats:
        """By the delta method, for a function of the design's coefficients and the cycle."""
        estimate, problem = self.estimate, self.estimate.problem
        centre = function(estimate.coefficients, estimate.cycle)
        width = len(estimate.coefficients)
        gradient = np.zeros((len(self.matrix), len(centre)))
        for index in np.flatnonzero(np.diag(self.matrix) > 0):
            # The function is linear in the design's coefficients, whose step only sets the units.
            length = np.sqrt(self.matrix[index, index]) if index < width else _NUDGE
            for step in (length, -length):
                moved = np.concatenate([estimate.coefficients, estimate.vector])
                moved[index] += step
                if problem.likelihood.admits(cycle := problem.shape.cycle(moved[width:])):
                    gradient[index] = (function(moved[:width], cycle) - centre) / step
                    break
        return np.asarray(np.sum(gradient * (self.matrix @ gradient), axis=0).clip(min=0.0))


def covariance_of(estimate: Estimate) -> Covariance:
    """The inverse of the observed information, as in R's `arima`, by blocks.

    With H the Hessian of the profile likelihood and J the slope of the open coefficients β along
    it: Cov θ = −H⁻¹, Cov(β, θ) = J Cov θ, and Cov β = σ² (X′V⁻¹X)⁻¹ + J Cov θ J′.
    """
    regression, count = estimate.problem.regression, len(estimate.vector)
    of_cycle, slopes = _invert_curvature(estimate)
    along_profile = np.vstack([slopes, np.eye(count)])
    matrix = along_profile @ of_cycle @ along_profile.T
    opened = np.ix_(regression.open, regression.open)
    matrix[opened] += estimate.cycle.sigma2 * estimate.unit_covariance
    if len(regression.open) < len(regression.fitted):
        width = regression.design.width
        matrix[:width, :width] += _first_step_covariance(estimate)
    return Covariance(estimate, matrix)


def _invert_curvature(estimate: Estimate) -> tuple[Floats, Floats]:
    """Cov θ and J. Both are zero when the estimate is not at an interior maximum."""
    count = len(estimate.vector)
    if count:
        # Near a unit root the likelihood is a narrow ridge, and differences along the coefficients
        # themselves lose its gentle curvature in the error of its steep one.
        information, axes = natural_axes(estimate)
        for moves in (step * axes / np.sqrt(information)[:, None] for step in _STEPS):
            if found := _differences(estimate, moves):
                hessian, slopes = found
                if np.linalg.eigvalsh(hessian).max() < 0:
                    return moves.T @ np.linalg.inv(-hessian) @ moves, slopes @ np.linalg.inv(
                        moves.T
                    )
    return np.zeros((count, count)), np.zeros((len(estimate.coefficients), count))


def _differences(estimate: Estimate, moves: Floats) -> tuple[Floats, Floats] | None:
    """H and J in units of `moves`, by central differences. None if one leaves the space."""
    count = len(moves)
    pairs = list(combinations(range(count), 2))
    curvatures, slopes = [], []
    for move in [*moves, *(moves[i] + moves[j] for i, j in pairs)]:
        up, down = (estimate.problem.profile(estimate.vector + way) for way in (move, -move))
        if up is None or down is None:
            return None
        curvatures.append(up.loglik - 2 * estimate.loglik + down.loglik)
        slopes.append((up.coefficients - down.coefficients) / 2)
    hessian = np.diag(curvatures[:count])
    for (i, j), both in zip(pairs, curvatures[count:], strict=True):
        hessian[i, j] = hessian[j, i] = (both - hessian[i, i] - hessian[j, j]) / 2
    return hessian, np.column_stack(slopes[:count])


def _first_step_covariance(estimate: Estimate) -> Floats:
    """What least squares adds in two steps: (X′X)⁻¹ X′ΓX (X′X)⁻¹, Γ being the cycle's covariance.

    The textbook σ² (X′X)⁻¹ assumes white noise, and is far too small for a persistent cycle.
    """
    regression, width = estimate.problem.regression, len(estimate.coefficients)
    is_observed = ~np.isnan(regression.residuals)
    columns = regression.matrix[:, regression.fitted] * is_observed[:, None]
    weights = np.zeros((len(columns), width))
    weights[:, regression.fitted] = columns @ np.linalg.inv(columns.T @ columns)
    # The second step estimates the open columns afresh. They inherit the errors of the others,
    # through the generalised regression of those on them.
    both = np.column_stack([regression.residuals, regression.matrix])
    whitened = np.nan_to_num(estimate.problem.likelihood.whiten(both, estimate.cycle)[0][:, 1:])
    links = estimate.unit_covariance @ whitened[:, regression.open].T @ whitened
    weights[:, regression.open] = 0.0
    weights[:, regression.open] = -weights @ links.T
    return estimate.cycle.sigma2 * _covariance_of_sums(weights, estimate.cycle)


def _covariance_of_sums(weights: Floats, cycle: Cycle) -> Floats:
    """W′ΓW at σ² = 1. A cycle that is not stationary is taken to start at zero."""
    n, phi = len(weights), ar_polynomial(cycle.ar)
    if not is_invertible(phi):
        on_shocks = divide(multiply(weights[::-1], ma_polynomial(cycle.ma)), phi)
        return on_shocks.T @ on_shocks
    covariances = autocovariances(cycle.ar, cycle.ma, cycle.d, n)
    spectrum = np.fft.rfft(np.concatenate([covariances, [0.0], covariances[:0:-1]]))
    spread = np.fft.irfft(spectrum[:, None] * np.fft.rfft(weights, 2 * n, axis=0), axis=0)
    return weights.T @ spread[:n]

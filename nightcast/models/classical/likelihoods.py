"""The ways of turning a cycle into independent errors, each with its own way to forecast."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.arma import kalman
from nightcast.models.autocovariance import psi_weights
from nightcast.models.classical.cycle import Cycle
from nightcast.models.polynomials import (
    ar_polynomial,
    is_invertible,
    ma_polynomial,
    multiply,
    solve_recursion,
)

# The mean is the intercept over Φ(1), so it has no digits left when Φ(1) is nearer zero than this.
_SMALLEST_AR_SUM = 1e-7


class Likelihood(Protocol):
    def admits(self, cycle: Cycle) -> bool:
        """Whether the other two methods are defined for this cycle."""

    def whiten(self, columns: Floats, cycle: Cycle) -> tuple[Floats, Floats]:
        """Each column's one-step errors scaled to variance σ², and their variance over σ² before.

        Both are NaN in rows that the likelihood leaves out, among them the gaps of column 0.
        """

    def project(self, values: Floats, cycle: Cycle, horizon: int) -> tuple[Floats, Floats]:
        """The mean and variance of the cycle's next `horizon` values."""


@dataclass(frozen=True)
class ExactLikelihood:
    """The Gaussian likelihood of a stationary ARMA process, by the Kalman filter."""

    def admits(self, cycle: Cycle) -> bool:
        return is_invertible(ar_polynomial(cycle.ar)) and is_invertible(ma_polynomial(cycle.ma))

    def whiten(self, columns: Floats, cycle: Cycle) -> tuple[Floats, Floats]:
        errors, _, ratios, _ = kalman.filtered(columns, cycle.process)
        return errors, np.where(np.isnan(errors[:, 0]), np.nan, ratios)

    def project(self, values: Floats, cycle: Cycle, horizon: int) -> tuple[Floats, Floats]:
        return kalman.project(values, cycle.process, horizon)


@dataclass(frozen=True)
class ConditionalLikelihood:
    """Takes the first `presample` values as given, and their errors as zero.

    The error at a gap is zero too, so its value is the prediction. Φ need not be stationary.
    """

    presample: int

    def admits(self, cycle: Cycle) -> bool:
        has_mean = abs(1 - float(cycle.ar.sum())) > _SMALLEST_AR_SUM
        return has_mean and is_invertible(ma_polynomial(cycle.ma))

    def whiten(self, columns: Floats, cycle: Cycle) -> tuple[Floats, Floats]:
        errors = self._errors_and_fills(columns, cycle)
        is_left_out = np.isnan(columns[:, 0])
        is_left_out[: self.presample] = True
        errors[is_left_out] = np.nan
        return errors, np.where(is_left_out, np.nan, 1.0)

    def project(self, values: Floats, cycle: Cycle, horizon: int) -> tuple[Floats, Floats]:
        """The variance h steps ahead is σ² (ψ0² + … + ψ(h−1)²)."""
        extended = np.concatenate([values, np.full(horizon, np.nan)])[:, None]
        given = ConditionalLikelihood(min(self.presample, len(values)))
        mean = given._errors_and_fills(extended, cycle)[len(values) :, 0]
        return mean, cycle.sigma2 * np.cumsum(psi_weights(cycle.ar, cycle.ma, 0.0, horizon) ** 2)

    def _errors_and_fills(self, columns: Floats, cycle: Cycle) -> Floats:
        """Solve Θ(L) e = Φ(L) c, in which each row's unknown is e if observed and c at a gap."""
        is_gap = np.isnan(columns[:, :1])
        phi, theta = np.zeros((2, 1 + max(len(cycle.ar), len(cycle.ma))))
        phi[: len(cycle.ar) + 1] = ar_polynomial(cycle.ar)
        theta[: len(cycle.ma) + 1] = ma_polynomial(cycle.ma)
        known = multiply(np.where(is_gap, 0.0, columns), phi)
        known[: self.presample] = 0.0
        return solve_recursion(known, np.where(is_gap, -phi, theta))

"""Exact maximum likelihood for ARFIMA(p, d, q)."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from nightcast.arrays import Floats
from nightcast.errors import RefusedError
from nightcast.models.arfima.likelihood import FractionalLikelihood, first_used
from nightcast.models.autocovariance import MAX_LONG_MEMORY_RADIUS
from nightcast.models.classical.cycle import Cycle, Shape
from nightcast.models.classical.estimators import Estimator, compiled_estimates
from nightcast.models.classical.likelihoods import Likelihood
from nightcast.models.classical.regression import Regression
from nightcast.models.classical.settings import Classical
from nightcast.models.polynomials import ar_polynomial, fractional_difference, spectral_radius
from nightcast.series import interpolated

# Persistence can come from a large d, or from an AR root near one with a small or negative d.
# The likelihood often has a peak for each.
_STARTING_DS = (-0.4, -0.2, 0.0, 0.2, 0.4)


def fractional_estimator(settings: Classical) -> Estimator:
    """Raises RefusedError for known AR coefficients that the likelihood cannot take."""
    ar = (settings.fixed and settings.fixed.ar) or ()
    if (radius := spectral_radius(ar_polynomial(np.array(ar)))) >= MAX_LONG_MEMORY_RADIUS:
        raise RefusedError(
            f"fixed.ar has an inverse root of modulus {radius:.6g}, and with a d it must be under "
            f'{MAX_LONG_MEMORY_RADIUS}. Choose less persistent coefficients, or kind = "arma".'
        )
    return FractionalEstimator()


@dataclass(frozen=True)
class FractionalEstimator(Estimator):
    def likelihood(self, longest_ar_lag: int) -> Likelihood:
        return FractionalLikelihood()

    def caveat(self, regression: Regression) -> str | None:
        if not (first := first_used(regression.residuals)):
            return None
        return f"the cycle is fitted to the last {len(regression.residuals) - first:,} periods"

    def seeds(self, regression: Regression, shapes: list[Shape]) -> Mapping[Shape, list[Cycle]]:
        """For each of a few values of d, the ARMA estimates of the differenced series."""
        values = regression.residuals[first_used(regression.residuals) :]
        known_d = shapes[0].fixed.d
        seeds = defaultdict(list)
        for d in _STARTING_DS if known_d is None else (known_d,):
            for shape, found in compiled_estimates(_difference(values, d), shapes, True).items():
                seeds[shape].append(Cycle(found.process.ar, found.process.ma, d))
        return seeds


def _difference(values: Floats, d: float) -> Floats:
    """Roughly (1 − L)^d about the mean: gaps are bridged, and the time before the start is zero."""
    bridged, n = interpolated(values), len(values)
    return np.convolve(bridged - bridged.mean(), fractional_difference(d, n))[:n]

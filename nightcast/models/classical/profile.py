"""The profile likelihood: given the cycle's coefficients, the rest have closed forms."""

from dataclasses import dataclass
from itertools import chain
from math import isfinite, log, pi

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.classical.cycle import Cycle, Shape
from nightcast.models.classical.likelihoods import Likelihood
from nightcast.models.classical.regression import Regression
from nightcast.models.criteria import Criteria, information_criteria
from nightcast.models.least_squares import least_squares

# The compiled search may stop on the unit circle, which rounding can put on the wrong side.
_STEPS_INSIDE = (1 - 1e-9, 1 - 1e-6, 1 - 1e-3)


@dataclass(frozen=True, eq=False)
class Problem:
    """One model to estimate: a regression's residuals, a shape of cycle and a likelihood."""

    regression: Regression
    shape: Shape
    likelihood: Likelihood

    def profile(self, vector: Floats) -> "Estimate | None":
        """The best fit that has these free parameters, or None where there is none.

        The open columns are estimated by generalised least squares, and σ² by the mean square.
        """
        cycle = self.shape.cycle(vector)
        if not self.likelihood.admits(cycle):
            return None
        whitened, ratios = self.likelihood.whiten(self.regression.columns, cycle)
        is_used = ~np.isnan(ratios)
        n = int(np.count_nonzero(is_used))
        used = whitened if n == len(whitened) else whitened.compress(is_used, axis=0)
        shift, unit_covariance, kept = least_squares(used[:, 0], used[:, 1:])
        squares, log_ratios = float(kept @ kept), float(np.log(ratios[is_used]).sum())
        if not n or not isfinite(squares + log_ratios):
            return None
        errors = np.full(len(whitened), np.nan)
        errors[is_used] = kept
        sigma2 = self.shape.fixed.sigma2 or max(squares / n, self.regression.variance_floor)
        coefficients = self.regression.coefficients.copy()
        coefficients[self.regression.open] += shift
        return Estimate(
            problem=self,
            vector=vector,
            cycle=Cycle(cycle.ar, cycle.ma, cycle.d, sigma2),
            coefficients=coefficients,
            errors=errors,
            n=n,
            log_ratios=log_ratios,
            loglik=-(n * log(2 * pi * sigma2) + log_ratios + squares / sigma2) / 2,
            unit_covariance=unit_covariance,
        )

    def profile_near(self, cycle: Cycle) -> "Estimate | None":
        """The profile at `cycle`, damped a little if that is what it takes."""
        nearby = chain([cycle], map(cycle.damped, _STEPS_INSIDE))
        return next(filter(None, (self.profile(self.shape.vector(each)) for each in nearby)), None)


@dataclass(frozen=True, eq=False)
class Estimate:
    """A problem's answer. `coefficients` go with the design's columns.

    `errors` are the one-step errors, scaled to the one variance σ², and `n` counts those that the
    likelihood uses. `unit_covariance` is that of the open coefficients over σ², given the cycle.
    """

    problem: Problem
    vector: Floats
    cycle: Cycle
    coefficients: Floats
    errors: Floats
    n: int
    log_ratios: float
    loglik: float
    unit_covariance: Floats
    is_converged: bool = True

    @property
    def criteria(self) -> Criteria:
        shape, regression = self.problem.shape, self.problem.regression
        n_parameters = shape.n_free + len(regression.open) + (shape.fixed.sigma2 is None)
        return information_criteria(self.loglik, n_parameters, self.n)

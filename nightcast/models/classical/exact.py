"""Exact maximum likelihood for an ARMA cycle, on the compiled kernel wherever it applies."""

from dataclasses import dataclass, replace

from nightcast.models.arma.estimate import refine
from nightcast.models.arma.process import ArmaEstimate
from nightcast.models.classical.cycle import Cycle, Shape
from nightcast.models.classical.estimators import Estimator, compiled_estimates
from nightcast.models.classical.likelihoods import ExactLikelihood, Likelihood
from nightcast.models.classical.profile import Estimate, Problem
from nightcast.models.classical.regression import Regression

_MAX_ROUNDS = 200


def exact_estimator(regression: Regression, shapes: list[Shape]) -> Estimator:
    """The fastest estimator that can fit these shapes."""
    is_plain = all(shape.is_unrestricted and not shape.fixed.sigma2 for shape in shapes)
    if not is_plain or regression.is_exact:
        return ExactEstimator()
    return AlternatingEstimator() if regression.open.any() else CompiledEstimator()


@dataclass(frozen=True)
class ExactEstimator(Estimator):
    """For any restriction and any open columns."""

    def likelihood(self, longest_ar_lag: int) -> Likelihood:
        return ExactLikelihood()


@dataclass(frozen=True)
class CompiledEstimator(ExactEstimator):
    """For unrestricted shapes with no open column but the mean, which the kernel fits whole."""

    def search(self, regression: Regression, shapes: list[Shape]) -> list[Estimate | None]:
        found = compiled_estimates(regression.residuals, shapes, regression.is_mean_open)
        return [_adopt(regression, shape, found[shape]) for shape in shapes]

    def refine(self, regression: Regression, earlier: Estimate) -> Estimate | None:
        found = refine(regression.residuals, earlier.cycle.process, regression.is_mean_open)
        return _adopt(regression, earlier.problem.shape, found)


@dataclass(frozen=True)
class AlternatingEstimator(ExactEstimator):
    """For unrestricted shapes with more open columns.

    The kernel fits the cycle given the columns, and generalised least squares fits the columns
    given the cycle (Oberhofer and Kmenta, 1974). The two sets of estimates are asymptotically
    independent, so a few rounds are enough.
    """

    def ascend(self, start: Estimate, tolerance: float) -> Estimate:
        best, regression = start, start.problem.regression
        for _ in range(_MAX_ROUNDS):
            values = regression.residuals_at(best.coefficients)
            found = refine(values, best.cycle.process, regression.is_mean_open)
            better = _adopt(regression, start.problem.shape, found)
            if better is None or better.loglik <= best.loglik:
                return best
            if better.loglik - best.loglik < tolerance:
                return better
            best = better
        return replace(best, is_converged=False)


def _adopt(regression: Regression, shape: Shape, found: ArmaEstimate) -> Estimate | None:
    """The kernel's optimum, with the open columns and the errors that go with it."""
    estimate = Problem(regression, shape, ExactLikelihood()).profile_near(Cycle.of(found.process))
    if estimate is None or found.is_converged:
        return estimate
    return replace(estimate, is_converged=False)

"""Exact maximum likelihood for an ARMA cycle, on the compiled kernel wherever it applies."""

from dataclasses import dataclass, replace

from nightcast.models.arma.estimate import refine
from nightcast.models.arma.process import ArmaEstimate
from nightcast.models.classical.cycle import Cycle, Shape
from nightcast.models.classical.estimators import Estimator, compiled_estimates
from nightcast.models.classical.likelihoods import ExactLikelihood, Likelihood
from nightcast.models.classical.profile import Estimate, Problem
from nightcast.models.classical.regression import Regression


def exact_estimator(regression: Regression, shapes: list[Shape]) -> Estimator:
    """The fastest estimator that can fit these shapes."""
    is_plain = all(shape.is_unrestricted and not shape.fixed.sigma2 for shape in shapes)
    if is_plain and not regression.is_exact and not regression.open.any():
        return CompiledEstimator()
    return ExactEstimator()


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


def _adopt(regression: Regression, shape: Shape, found: ArmaEstimate) -> Estimate | None:
    """The kernel's optimum, with the open columns and the errors that go with it."""
    estimate = Problem(regression, shape, ExactLikelihood()).profile_near(Cycle.of(found.process))
    if estimate is None or found.is_converged:
        return estimate
    return replace(estimate, is_converged=False)

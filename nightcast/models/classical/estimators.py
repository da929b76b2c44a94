"""The ways to estimate a cycle. Each fits a list of shapes, and can start from an earlier fit."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.arma.estimate import refine, search_grid
from nightcast.models.arma.process import Arma, ArmaEstimate
from nightcast.models.classical.cycle import Cycle, Shape
from nightcast.models.classical.likelihoods import (
    ConditionalLikelihood,
    ExactLikelihood,
    Likelihood,
)
from nightcast.models.classical.marquardt import climb
from nightcast.models.classical.profile import Estimate, Problem
from nightcast.models.classical.regression import Regression

_STARTS_FOLLOWED = 3
_ROUGH_TOLERANCE = 0.01
# The compiled search may stop on the unit circle, which rounding can put on the wrong side.
_STEPS_INSIDE = (1.0, 1 - 1e-9, 1 - 1e-6, 1 - 1e-3)


class Estimator(ABC):
    """By default: climb from several starts, among them the smaller shapes' optima."""

    suffix: ClassVar[str] = ""
    """What follows the shape's name in a label."""

    @abstractmethod
    def likelihood(self, longest_ar_lag: int) -> Likelihood:
        """A likelihood under which models up to that lag can be compared."""

    def caveat(self, regression: Regression) -> str | None:
        """What a user should know about how this sample is used."""
        return None

    def seeds(self, regression: Regression, shapes: list[Shape]) -> Mapping[Shape, list[Cycle]]:
        """Starting points for some of the shapes: the exact two-step estimates."""
        found = compiled_estimates(regression.residuals, shapes, regression.open.start == 0)
        return {shape: [_cycle_of(estimate)] for shape, estimate in found.items()}

    def search(self, regression: Regression, shapes: list[Shape]) -> list[Estimate | None]:
        """An estimate for each shape, or None where the likelihood breaks down."""
        likelihood = self.likelihood(min(max(shape.p for shape in shapes), regression.n - 1))
        seeds = self.seeds(regression, shapes)
        found: dict[Shape, Estimate | None] = {}
        for shape in shapes:
            starts = [*seeds.get(shape, ()), *_best_contained(shape, found)]
            found[shape] = _best_from(Problem(regression, shape, likelihood), starts)
        return list(found.values())

    def refine(self, regression: Regression, earlier: Estimate) -> Estimate | None:
        """The same shape on another sample, starting from the earlier estimate."""
        shape = earlier.problem.shape
        likelihood = self.likelihood(min(shape.p, regression.n - 1))
        start = Problem(regression, shape, likelihood).profile(earlier.vector)
        return start and climb(start)


@dataclass(frozen=True)
class ExactEstimator(Estimator):
    """Exact maximum likelihood, with any restriction and any open columns."""

    def likelihood(self, longest_ar_lag: int) -> Likelihood:
        return ExactLikelihood()


@dataclass(frozen=True)
class CompiledEstimator(ExactEstimator):
    """The same, far faster, for unrestricted shapes with no open column but the mean."""

    def search(self, regression: Regression, shapes: list[Shape]) -> list[Estimate | None]:
        found = compiled_estimates(regression.residuals, shapes, regression.n_open > 0)
        return [self._adopt(regression, shape, found[shape]) for shape in shapes]

    def refine(self, regression: Regression, earlier: Estimate) -> Estimate | None:
        start = Arma(earlier.cycle.ar, earlier.cycle.ma)
        found = refine(regression.residuals, start, regression.n_open > 0)
        return self._adopt(regression, earlier.problem.shape, found)

    def _adopt(self, regression: Regression, shape: Shape, found: ArmaEstimate) -> Estimate | None:
        estimate = _just_inside(Problem(regression, shape, ExactLikelihood()), _cycle_of(found))
        if estimate is None or found.is_converged:
            return estimate
        return replace(estimate, is_converged=False)


@dataclass(frozen=True)
class CssEstimator(Estimator):
    """Conditional least squares: the smallest sum of squared errors after the first p values."""

    suffix = " by CSS"

    def likelihood(self, longest_ar_lag: int) -> Likelihood:
        return ConditionalLikelihood(longest_ar_lag)


@dataclass(frozen=True)
class OlsEstimator(CssEstimator):
    """A pure AR, by regressing the series on its own lags and the open columns.

    That regression is the conditional optimum, and the climb from it takes no step, unless there
    are gaps or other regressors, whose lags it would need as well.
    """

    suffix = " by OLS"

    def seeds(self, regression: Regression, shapes: list[Shape]) -> Mapping[Shape, list[Cycle]]:
        presample = max(shape.p for shape in shapes)
        return {shape: _regress_on_lags(regression, shape, presample) for shape in shapes}


def compiled_estimates(
    values: Floats, shapes: list[Shape], with_mean: bool
) -> dict[Shape, ArmaEstimate]:
    """The compiled search's ARMA estimate for the orders of each unrestricted shape."""
    if not (full := [shape for shape in shapes if shape.is_unrestricted]):
        return {}
    grid = search_grid(values, max(s.p for s in full), max(s.q for s in full), with_mean)
    return {shape: grid[shape.p, shape.q] for shape in full}


def _cycle_of(estimate: ArmaEstimate) -> Cycle:
    return Cycle(estimate.process.ar, estimate.process.ma)


def _best_contained(shape: Shape, found: Mapping[Shape, Estimate | None]) -> list[Cycle]:
    """The best fits with a shorter AR side and with a shorter MA side.

    Starting from these, a shape cannot end below one that it contains.
    """
    contained = [each for other, each in found.items() if each and shape.contains(other)]
    shorter_ar = [each for each in contained if each.problem.shape.p < shape.p]
    shorter_ma = [each for each in contained if each.problem.shape.q < shape.q]
    groups = filter(None, (shorter_ar, shorter_ma))
    return [max(group, key=lambda each: each.loglik).cycle for group in groups]


def _best_from(problem: Problem, starts: list[Cycle]) -> Estimate | None:
    """Follow the most promising starts roughly, and the best of those to the end."""
    placed = [_just_inside(problem, start) for start in starts]
    placed.append(problem.profile(np.zeros(problem.shape.n_free)))
    ranked = sorted(filter(None, placed), key=lambda each: -each.loglik)
    if not ranked:
        return None
    rough = [climb(start, _ROUGH_TOLERANCE) for start in ranked[:_STARTS_FOLLOWED]]
    return climb(replace(max(rough, key=lambda each: each.loglik), is_converged=True))


def _just_inside(problem: Problem, cycle: Cycle) -> Estimate | None:
    """The profile at `cycle`, with its inverse roots shrunk a little if that is what it takes."""
    for factor in _STEPS_INSIDE:
        shrunk = Cycle(_shrink_roots(cycle.ar, factor), _shrink_roots(cycle.ma, factor), cycle.d)
        if estimate := problem.profile(problem.shape.vector(shrunk)):
            return estimate
    return None


def _shrink_roots(coefficients: Floats, factor: float) -> Floats:
    if factor == 1:
        return coefficients
    return coefficients * factor ** np.arange(1, len(coefficients) + 1)


def _regress_on_lags(regression: Regression, shape: Shape, presample: int) -> list[Cycle]:
    """The least-squares AR coefficients, or nothing if too few rows have all their lags."""
    if not (lags := shape.free_ar_lags):
        return []
    from statsmodels.regression.linear_model import OLS  # slow to import, and seldom needed

    values = regression.residuals / np.sqrt(regression.variance)
    lagged = [values[presample - lag : len(values) - lag] for lag in lags]
    table = np.column_stack([values[presample:], *lagged, regression.columns[presample:, 1:]])
    table = table[~np.isnan(table).any(axis=1)]
    if len(table) < table.shape[1]:
        return []
    ar = np.zeros(shape.p)
    ar[np.array(lags) - 1] = OLS(table[:, 0], table[:, 1:]).fit().params[: len(lags)]
    return [Cycle(ar, np.zeros(0))]

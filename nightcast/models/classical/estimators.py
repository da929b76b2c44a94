"""What the ways of estimating a cycle share: a search over shapes, each from several starts."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.arma.estimate import search_grid
from nightcast.models.arma.process import ArmaEstimate
from nightcast.models.classical.climb import Climb
from nightcast.models.classical.cycle import Cycle, Shape
from nightcast.models.classical.likelihoods import Likelihood
from nightcast.models.classical.profile import Estimate, Problem
from nightcast.models.classical.regression import Regression
from nightcast.models.classical.stability import instability

_STARTS_FOLLOWED = 2
# In log-likelihood: a climb ends when a step gains less.
_ROUGH_TOLERANCE = 0.01
_EDGE_TOLERANCE = 1e-3
_TOLERANCE = 1e-6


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
        found = compiled_estimates(regression.residuals, shapes, regression.is_mean_open)
        return {shape: [Cycle.of(estimate.process)] for shape, estimate in found.items()}

    def search(self, regression: Regression, shapes: list[Shape]) -> list[Estimate | None]:
        """An estimate for each shape, or None where the likelihood breaks down."""
        likelihood = self.likelihood(min(max(shape.p for shape in shapes), regression.n - 1))
        seeds = self.seeds(regression, shapes)
        found: dict[Shape, Estimate | None] = {}
        for shape in shapes:
            starts = [*seeds.get(shape, ()), *_best_contained(shape, found)]
            found[shape] = self._best_from(Problem(regression, shape, likelihood), starts)
        return list(found.values())

    def refine(self, regression: Regression, earlier: Estimate) -> Estimate | None:
        """The same shape on another sample, starting from the earlier estimate."""
        shape = earlier.problem.shape
        likelihood = self.likelihood(min(shape.p, regression.n - 1))
        start = Problem(regression, shape, likelihood).profile(earlier.vector)
        return start and Climb(start).until(_TOLERANCE)

    def _best_from(self, problem: Problem, starts: list[Cycle]) -> Estimate | None:
        """Follow the most promising starts roughly, and the best of those to the end."""
        white_noise = Cycle(np.zeros(0), np.zeros(0))
        placed = filter(None, map(problem.profile_near, [*starts, white_noise]))
        ranked = sorted(placed, key=lambda each: -each.loglik)
        if not ranked:
            return None
        climbs = map(Climb, ranked[:_STARTS_FOLLOWED])
        climb = max(climbs, key=lambda each: each.until(_ROUGH_TOLERANCE).loglik)
        best = climb.until(_EDGE_TOLERANCE)
        # Along the edge a climb crawls for hundreds of steps, to a fit that cannot win.
        return best if instability(best) else climb.until(_TOLERANCE)


def compiled_estimates(
    values: Floats, shapes: list[Shape], with_mean: bool
) -> dict[Shape, ArmaEstimate]:
    """The compiled search's ARMA estimate for the orders of each unrestricted shape."""
    if not (full := [shape for shape in shapes if shape.is_unrestricted]):
        return {}
    grid = search_grid(values, max(s.p for s in full), max(s.q for s in full), with_mean)
    return {shape: grid[shape.p, shape.q] for shape in full}


def _best_contained(shape: Shape, found: Mapping[Shape, Estimate | None]) -> list[Cycle]:
    """The best fits with a shorter AR side and with a shorter MA side.

    Starting from these, a shape cannot end below one that it contains.
    """
    contained = [each for other, each in found.items() if each and shape.contains(other)]
    shorter_ar = [each for each in contained if each.problem.shape.p < shape.p]
    shorter_ma = [each for each in contained if each.problem.shape.q < shape.q]
    groups = filter(None, (shorter_ar, shorter_ma))
    return [max(group, key=lambda each: each.loglik).cycle for group in groups]

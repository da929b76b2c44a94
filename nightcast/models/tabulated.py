"""A distribution that is known by its quantiles."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from nightcast.arrays import Floats
from nightcast.models.distribution import UNBOUNDED, Distribution
from nightcast.models.transform import Transform


@dataclass(frozen=True, eq=False, kw_only=True)
class Tabulated(Distribution):
    """Straight lines in the normal score join the quantiles, and carry on beyond the last.

    `table` is on the model's scale, with a row for each of `scores` and a column for each horizon.
    `std_error` is half the width of the central 68%.
    """

    scores: Floats
    table: Floats

    @classmethod
    def of(
        cls,
        probabilities: Floats,
        table: Floats,
        transform: Transform,
        covariance: Callable[[], Floats],
        bounds: tuple[float, float] = UNBOUNDED,
    ) -> Self:
        scores, table = special.ndtri(probabilities), np.sort(table, axis=0)
        marks = np.outer([-1, 0, 1], np.ones(table.shape[1]))
        low, centre, high = _interpolated(marks, scores, table)
        spread = (high - low) / 2
        return cls(centre, spread, transform, covariance, bounds=bounds, scores=scores, table=table)

    def values_at(self, scores: Floats) -> Floats:
        values = self.transform.invert(_interpolated(scores, self.scores, self.table))
        return values.clip(*self.bounds)


def _interpolated(scores: Floats, knots: Floats, table: Floats) -> Floats:
    row = (np.searchsorted(knots, scores, "right") - 1).clip(0, len(knots) - 2)
    below, above = (table[at, np.arange(table.shape[1])] for at in (row, row + 1))
    return np.asarray(below + (above - below) * (scores - knots[row]) / np.diff(knots)[row])

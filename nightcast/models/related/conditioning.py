"""The joint normal distribution of the open periods, given every value that is known of them.

Each open level is linear in the shocks, so known values condition the shocks exactly (Waggoner and
Zha 1999). Ragged ends, part periods and scenarios are all such values, and a later one informs the
periods before it.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import linalg

from nightcast.arrays import Floats, Ints
from nightcast.models.related.coarsening import Reading
from nightcast.models.related.loadings import Loadings, loadings_of
from nightcast.models.related.system import System
from nightcast.models.related.window import JITTER, Window

# The earliest so many known values of a block count, since the cost grows as their cube.
_MOST_VALUES = 3000


@dataclass(frozen=True, eq=False)
class Moments:
    mean: Floats
    covariance: Floats

    @property
    def variance(self) -> Floats:
        return np.maximum(self.covariance.diagonal(), 0.0)


@dataclass(frozen=True, eq=False)
class Outlook:
    """`root` is the Cholesky factor of the known values' covariance, which whitens their `news`."""

    system: System
    windows: list[Window]
    given: list[Loadings]
    root: Floats
    news: Floats

    @classmethod
    def of(cls, system: System, windows: list[Window], readings: Mapping[int, Reading]) -> Self:
        """`readings` are part periods, by their series' column."""
        given, surprises, noises = [], [], []
        for place, window in enumerate(windows):
            known, noise = window.known.copy(), np.full(window.known.shape, JITTER)
            for column, reading in readings.items():
                if column in window.block.columns and reading.period >= window.first:
                    at = reading.period - window.first, column - window.block.columns.start
                    known[at], noise[at] = reading.level, reading.variance + JITTER
            gaps = known - window.path
            rows, columns = np.argwhere(~np.isnan(gaps))[:_MOST_VALUES].T
            if len(rows):
                given.append(loadings_of(system, windows[: place + 1], rows, columns))
                surprises.append(gaps[rows, columns] + given[-1].effect(windows))
                noises.append(noise[rows, columns])
        if not given:
            return cls(system, windows, given, np.empty((0, 0)), np.empty(0))
        joint = np.block([[one.covariance(other) for other in given] for one in given])
        root = linalg.cholesky(joint + np.diag(np.concatenate(noises)), lower=True)
        news = linalg.solve_triangular(root, np.concatenate(surprises), lower=True)
        return cls(system, windows, given, root, news)

    def moments(self, column: int, periods: Ints) -> Moments:
        """Of one series in some open periods, on the scale of its transform."""
        place = self.system.blocks.index(self.system.block_of(column))
        window, variable = self.windows[place], self.system.variables[column]
        rows = periods - window.first
        columns = np.full(len(rows), column - window.block.columns.start)
        wanted = loadings_of(self.system, self.windows[: place + 1], rows, columns)
        mean = window.path[rows, columns] - wanted.effect(self.windows)
        covariance = wanted.covariance(wanted)
        if self.given:
            shared = np.vstack([known.covariance(wanted) for known in self.given])
            gain = linalg.solve_triangular(self.root, shared, lower=True, check_finite=False)
            mean, covariance = mean + self.news @ gain, covariance - gain.T @ gain
        scale = variable.scale
        return Moments(variable.baseline(periods) + scale * mean, scale**2 * covariance)

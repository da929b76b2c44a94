"""The search for the best optimum in every cell of a (p, q) grid, for a series without gaps.

Cells with the same p + q share the vector lanes. Each starts from white noise, from its two smaller
neighbours (so it cannot end below them), and from smaller models times cancelling roots. Every cell
then tries its larger neighbours cut down, and what that finds is passed up again.
"""

from typing import NamedTuple

import numpy as np

from nightcast.arrays import Flags, Floats, Ints
from nightcast.models.arma.descent import Optima, Pruning, descend
from nightcast.models.arma.parameters import Orders, parameters_of, polynomial_of
from nightcast.models.arma.starts import REAL_FACTORS, Spectrum, times


class _Starts(NamedTuple):
    cells: Ints
    points: Floats


def search(values: Floats, max_p: int, max_q: int, has_mean: bool) -> Optima:
    """Optima indexed by (p, q). A point has max_q MA, then max_p AR parameters, padded with 0."""
    grid = _Grid(values, max_p, max_q, has_mean)
    diagonals = [np.flatnonzero(grid.p + grid.q == total) for total in range(max_p + max_q + 1)]
    for cells in diagonals:
        grid.try_starts(
            *grid.from_neighbours(cells, -1), grid.from_zero(cells), *grid.from_roots(cells)
        )
    # A pure AR has a single optimum, so it has nothing to learn from above.
    grid.try_starts(*grid.from_neighbours(np.flatnonzero(grid.q > 0), 1))
    for cells in diagonals:
        grid.try_starts(*grid.from_neighbours(cells, -1, only_better=True))
    return Optima._make(each.reshape(max_p + 1, max_q + 1, *each.shape[1:]) for each in grid.best)


class _Grid:
    """The best optimum so far in each cell. Cell (p, q) has the number p (max_q + 1) + q."""

    def __init__(self, values: Floats, max_p: int, max_q: int, has_mean: bool) -> None:
        self._values, self._has_mean, self._max_p, self._max_q = values, has_mean, max_p, max_q
        self._spectrum = Spectrum(values)
        count = (max_p + 1) * (max_q + 1)
        self.p, self.q = np.divmod(np.arange(count), max_q + 1)
        self._is_free: Flags = np.hstack(
            (np.arange(max_q) < self.q[:, None], np.arange(max_p) < self.p[:, None])
        )
        self.best = Optima.unreached(count, max_p + max_q)

    def from_zero(self, cells: Ints) -> _Starts:
        return _Starts(cells, np.zeros(self._is_free[cells].shape))

    def from_neighbours(self, cells: Ints, step: int, only_better: bool = False) -> list[_Starts]:
        """The optima of the cells with one AR or one MA term more (step 1) or fewer (−1)."""
        starts = []
        for orders, limit, stride in (
            (self.p, self._max_p, self._max_q + 1),
            (self.q, self._max_q, 1),
        ):
            targets = cells[orders[cells] != (limit if step > 0 else 0)]
            if only_better:
                deviances = self.best.deviances
                targets = targets[deviances[targets + step * stride] < deviances[targets]]
            starts.append(_Starts(targets, self.best.points[targets + step * stride]))
        return starts

    def from_roots(self, cells: Ints) -> list[_Starts]:
        """The optima of (p − 1, q − 1) times real roots, and of (p − 2, q − 2) times pairs."""
        starts = []
        for degree in 1, 2:
            targets = cells[np.minimum(self.p[cells], self.q[cells]) >= degree]
            if not targets.size:
                continue
            parents = self.best.points[targets - degree * (self._max_q + 2)]
            ma, ar = (
                polynomial_of(parents[:, : self._max_q]),
                polynomial_of(parents[:, self._max_q :]),
            )
            on_ar, on_ma = self._spectrum.root_pairs(ar, ma) if degree == 2 else [REAL_FACTORS] * 2
            points = np.dstack((parameters_of(times(ma, on_ma)), parameters_of(times(ar, on_ar))))
            starts.append(_Starts(targets.repeat(points.shape[1]), np.vstack(list(points))))
        return starts

    def try_starts(self, *groups: _Starts) -> None:
        """Descend from every start, and keep what beats its cell's best."""
        cells = np.concatenate([group.cells for group in groups])
        if not cells.size:
            return
        is_free = self._is_free[cells]
        is_used = is_free.any(axis=0)
        points = np.vstack([group.points for group in groups]) * is_free
        found = descend(
            self._values,
            Orders(int(self.p[cells].max()), int(self.q[cells].max())),
            points[:, is_used],
            self._has_mean,
            is_free[:, is_used],
            Pruning(cells, self.best.deviances),
        )
        points[:, is_used] = found.points
        ranked = np.argsort(found.deviances, kind="stable")
        improved = ranked[np.unique(cells[ranked], return_index=True)[1]]
        improved = improved[found.deviances[improved] < self.best.deviances[cells[improved]]]
        for table, results in zip(self.best, found._replace(points=points), strict=True):
            table[cells[improved]] = results[improved]

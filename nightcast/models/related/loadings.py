"""Levels in the open periods as linear functions of the shocks in them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.models.related.system import Block, System
from nightcast.models.related.window import Window


@dataclass(frozen=True, eq=False)
class Loadings:
    """A part for each block up to the levels' own, with a row for each level.

    A part's columns are the block's shocks, period by period, as far as the last that matters.
    """

    parts: tuple[Floats, ...]

    def covariance(self, other: "Loadings") -> Floats:
        pairs = zip(self.parts, other.parts, strict=False)
        return np.asarray(sum(a[:, : b.shape[1]] @ b[:, : a.shape[1]].T for a, b in pairs))

    def effect(self, windows: Sequence[Window]) -> Floats:
        """What the shocks of the windows' paths add to each level."""
        pairs = zip(self.parts, windows, strict=False)
        return np.asarray(sum(a @ window.shocks.ravel()[: a.shape[1]] for a, window in pairs))


def loadings_of(system: System, windows: Sequence[Window], rows: Ints, columns: Ints) -> Loadings:
    """For the levels at `rows` and `columns` of the last of `windows`."""
    lags = rows[:, None] - np.arange(rows.max() + 1)
    distinct, places = np.unique(columns, return_inverse=True)
    responses = _level_responses(system, windows[-1].block, lags.shape[1], distinct)
    reach = responses[lags, places[:, None]] * (lags >= 0)[..., None]
    # How the levels weigh each finer window's levels, which are then traced to their own shocks.
    weights: dict[Window, Floats] = {}
    parts = []
    for place, window in reversed(list(enumerate(windows))):
        block = window.block
        if window in weights:
            reach = _traced(system, block, weights[window])
        given = block.columns.start
        parts.append(reach[..., given:].reshape(len(rows), -1))
        on_means = reach[..., :given] / block.finer_scales
        on_means[:, :-1] -= on_means[:, 1:] * system.is_differenced[:given]
        for finer in windows[:place]:
            ratio, own = block.step // finer.block.step, finer.block.columns
            spread = on_means[..., own.start : own.stop].repeat(ratio, axis=1) / ratio
            weights[finer] = weights.get(finer, 0) + spread[:, finer.first - window.first * ratio :]
    return Loadings(tuple(reversed(parts)))


def _traced(system: System, block: Block, weights: Floats) -> Floats:
    """How weighted sums of a block's open levels answer its finer series and shocks."""
    count, periods, size = weights.shape
    reach = np.zeros((periods, count, block.columns.stop))
    by_period = np.ascontiguousarray(weights.transpose(1, 0, 2)).reshape(-1, size)
    for lag, response in enumerate(_level_responses(system, block, periods, np.arange(size))):
        reach[: periods - lag] += (by_period[lag * count :] @ response).reshape(
            periods - lag, count, -1
        )
    return reach.transpose(1, 0, 2)


def _level_responses(system: System, block: Block, count: int, columns: Ints) -> Floats:
    responses = block.var.responses(count)[:, columns]
    is_differenced = system.is_differenced[block.columns.start + columns, None]
    for lag in range(1, count):
        responses[lag] += is_differenced * responses[lag - 1]
    return responses

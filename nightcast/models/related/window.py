"""A block's open periods, its ragged end and all that follows, and a path through them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from nightcast.arrays import Flags, Floats
from nightcast.models.related import tuning
from nightcast.models.related.system import Block, System, moves_of, tabulate
from nightcast.models.related.var import Var
from nightcast.series import TimeSeries, interpolated

JITTER = 1e-9
# How far back a late series is filled in, beyond the periods that the filters need.
_LONGEST_FILL = 24


@dataclass(frozen=True, eq=False)
class Window:
    """`known` levels of the open periods, one `path` of them, and the `shocks` that make it.

    The path meets what is known of each period when it gets there, but looks no further ahead.
    """

    block: Block
    first: int
    known: Floats
    path: Floats
    shocks: Floats


def open_windows(
    system: System, levels: Sequence[TimeSeries], firsts: Sequence[int], stop: int, present: int
) -> list[Window]:
    """A window for each block, from its period in `firsts`.

    `stop` and `present` are periods of the finest block. Values after `present` are suppositions,
    which are taken at face value however large.
    """
    blocks = list(zip(system.blocks, firsts, strict=True))
    start = min((first - block.var.memory - _LONGEST_FILL) * block.step for block, first in blocks)
    start -= start % system.blocks[-1].step
    windows: list[Window] = []
    paths: list[Floats] = []
    for block, first in blocks:
        offset, columns = start // block.step, block.columns
        known = tabulate(levels[columns.start : columns.stop], offset, stop // block.step)
        means = (path.reshape(len(known), -1, path.shape[1]).mean(axis=1) for path in paths)
        finer = moves_of(np.hstack((known[:, :0], *means)), system.is_differenced[: columns.start])
        path, shocks = _walk(
            block.var,
            system.is_differenced[columns.start : columns.stop],
            _bridged(known, first - offset),
            np.nan_to_num(finer / block.finer_scales),
            first - offset,
            block.last_by(present) + 1 - offset,
        )
        paths.append(path)
        rows = slice(first - offset, None)
        windows.append(Window(block, first, *(part[rows].copy() for part in (known, path, shocks))))
    return windows


def _bridged(known: Floats, first_open: int) -> Floats:
    """The levels with straight lines across the gaps before the open periods."""
    levels = known.copy()
    is_known = ~np.isnan(levels[:first_open])
    stretches = (is_known[1:] > is_known[:-1]).sum(axis=0) + is_known[0]
    for column in np.flatnonzero(stretches > 1):
        begin, end = np.flatnonzero(is_known[:, column])[[0, -1]]
        levels[begin : end + 1, column] = interpolated(levels[begin : end + 1, column])
    return levels


def _walk(
    var: Var,
    is_differenced: Flags,
    path: Floats,
    finer: Floats,
    first_open: int,
    first_supposed: int,
) -> tuple[Floats, Floats]:
    """Fill the periods in turn, each from the past and from what is known of it."""
    lateness = np.isnan(path[first_open - 1 :: -1]).argmin(axis=0).max()
    moves = moves_of(path, is_differenced)
    is_out = ~np.isnan(moves)
    past = np.hstack((finer, np.nan_to_num(moves))).clip(-tuning.CLIP, tuning.CLIP)
    current = finer.clip(-tuning.LARGEST_CURRENT_MOVE, tuning.LARGEST_CURRENT_MOVE)
    shocks = np.zeros(path.shape)
    for row in range(max(first_open - lateness, var.memory), len(path)):
        is_real = row < first_supposed
        move = var.expect(past[:row], current[row])
        if is_out[row].any():
            surprises, factor = (moves[row] - move)[is_out[row]], var.factor[is_out[row]]
            if is_real:
                surprises = surprises.clip(-tuning.LARGEST_SURPRISE, tuning.LARGEST_SURPRISE)
            covariance = factor @ factor.T + JITTER * np.eye(len(factor))
            shocks[row] = np.linalg.solve(covariance, surprises) @ factor
            move = np.where(is_out[row], moves[row], move + var.factor @ shocks[row])
        level = move + np.where(is_differenced, path[row - 1], 0)
        path[row] = level if row >= first_open else np.where(np.isnan(path[row]), level, path[row])
        past[row, finer.shape[1] :] = move.clip(-tuning.CLIP, tuning.CLIP) if is_real else move
        if not is_real:
            past[row, : finer.shape[1]] = finer[row]
    return path, shocks

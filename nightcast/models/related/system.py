"""A VAR for each frequency, finest first, each given the finer ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from nightcast.arrays import Flags, Floats
from nightcast.models.related import tuning
from nightcast.models.related.estimation import Equation, estimate_var
from nightcast.models.related.var import Var
from nightcast.models.related.variable import Variable, tamed
from nightcast.models.transform import Transform
from nightcast.series import TimeSeries, interpolated

_LEAST_SCALE = 1e-3


@dataclass(frozen=True, eq=False)
class Block:
    """The series of one frequency, whose periods are `step` of the finest block's.

    `columns` are their places in the system, and `finer_scales` standardise the series before.
    """

    columns: range
    step: int
    finer_scales: Floats
    var: Var

    def end_of(self, period: int) -> int:
        """The last period of the finest block within one of this block's."""
        return (period + 1) * self.step - 1

    def last_by(self, finest: int) -> int:
        """This block's last period that is over by the end of one of the finest block's."""
        return (finest + 1) // self.step - 1


@dataclass(frozen=True, eq=False)
class System:
    """An equation's errors start in the period that `firsts` gives for it."""

    variables: tuple[Variable, ...]
    blocks: tuple[Block, ...]
    equations: tuple[Equation, ...] = ()
    firsts: tuple[int, ...] = ()

    @classmethod
    def estimate(cls, series: Sequence[TimeSeries], transforms: Sequence[Transform]) -> Self:
        """`series` are sorted from the finest frequency to the coarsest."""
        steps = [round(series[0].frequency.per_year / one.frequency.per_year) for one in series]
        half_lives = (
            tuning.MEAN_HALF_LIFE if step == 1 else tuning.COARSER_MEAN_HALF_LIFE for step in steps
        )
        variables = tuple(map(Variable.estimate, series, transforms, half_lives))
        levels = [variable.levels(one) for variable, one in zip(variables, series, strict=True)]
        is_differenced = np.array([variable.is_differenced for variable in variables])
        blocks: list[Block] = []
        equations: list[Equation] = []
        firsts: list[int] = []
        for step in sorted(set(steps)):
            given, own = steps.index(step), [c for c, s in enumerate(steps) if s == step]
            first = min(levels[column].first for column in own)
            stop = max(levels[column].last for column in own) + 1
            finer = [_averaged(levels[c], step // steps[c], first, stop) for c in range(given)]
            table = np.column_stack((*finer, tabulate([levels[c] for c in own], first, stop)))
            moves = moves_of(table, is_differenced[: table.shape[1]])
            scales = np.array([_scale(column) for column in moves.T[:given]])
            moves[:, :given] /= scales
            var, estimated = estimate_var(moves, given, series[given].frequency)
            blocks.append(Block(range(given, table.shape[1]), step, scales, var))
            equations += estimated
            firsts += [first] * len(own)
        return cls(variables, tuple(blocks), tuple(equations), tuple(firsts))

    @cached_property
    def is_differenced(self) -> Flags:
        return np.array([variable.is_differenced for variable in self.variables])

    def block_of(self, column: int) -> Block:
        return next(block for block in self.blocks if column in block.columns)

    def alone(self, column: int) -> "System":
        """The same model of one series, from its own past."""
        block = Block(range(1), 1, np.empty(0), self.equations[column].alone)
        return System((self.variables[column],), (block,))

    def errors(self, column: int) -> TimeSeries:
        """A series' leave-one-out errors, on the scale of its transform."""
        variable = self.variables[column]
        errors = variable.scale * self.equations[column].errors
        return TimeSeries(variable.trend.calendar, self.firsts[column], errors)


def tabulate(series: Sequence[TimeSeries], first: int, stop: int) -> Floats:
    """A column for each series, and a row for each period from `first` to before `stop`."""
    table = np.full((len(series), stop - first), np.nan)
    for row, one in zip(table, series, strict=True):
        start, end = max(one.first, first), min(one.first + len(one.values), stop)
        if start < end:
            row[start - first : end - first] = one.values[start - one.first : end - one.first]
    return table.T


def moves_of(levels: Floats, is_differenced: Flags) -> Floats:
    return np.where(is_differenced, np.diff(levels, axis=0, prepend=np.nan), levels)


def _averaged(levels: TimeSeries, ratio: int, first: int, stop: int) -> Floats:
    bridged = levels.with_values(interpolated(levels.values))
    means = tabulate([bridged], first * ratio, stop * ratio).reshape(-1, ratio).mean(axis=1)
    return np.asarray(means)


def _scale(moves: Floats) -> float:
    known = moves[~np.isnan(moves)]
    return max(float(np.sqrt(np.mean(tamed(known) ** 2))), _LEAST_SCALE) if len(known) else 1.0

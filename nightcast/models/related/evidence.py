"""The values that a fitted system is applied to, and the forecasts that follow from them.

Each cached step is a pure function of content, which targets with the same series have in common.
A backtest asks for about four of each at every origin.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from nightcast.models.related.coarsening import Reading, on_calendar, part_period
from nightcast.models.related.conditioning import Moments, Outlook
from nightcast.models.related.inputs import Input
from nightcast.models.related.system import System
from nightcast.models.related.variable import Variable
from nightcast.models.related.window import open_windows
from nightcast.series import TimeSeries

# A series that is later than most opens this many periods, or as many as hold this many values.
# Before them it is filled in period by period, and taken as known.
_OPEN_PERIODS, _OPEN_VALUES = 3, 200
# Windows end at a whole year, which every block's step divides.
_YEAR = 12


@dataclass(frozen=True)
class Evidence:
    """A system, and the values of its series."""

    system: System
    inputs: tuple[Input, ...]

    @property
    def last(self) -> int:
        """The last period of the finest block of which anything is known."""
        return _read(self).last

    def until(self, day: np.datetime64) -> "Evidence":
        """Without the periods that end after `day`."""
        lasts = {c: c.last_complete(day) for c in {one.series.calendar for one in self.inputs}}
        cut = (_cut(one, lasts[one.series.calendar]) for one in self.inputs)
        return Evidence(self.system, tuple(cut))

    def forecast(self, column: int, horizon: int, present: int) -> Moments:
        """The next values of one series. Those of others after `present` are suppositions."""
        blocks, home = self.system.blocks, self.system.block_of(column)
        target = self.inputs[column].series
        present = max(present, home.end_of(target.last))
        firsts: list[int] = []
        for block, first in zip(blocks, _first_open(self, present), strict=True):
            # A period is open as soon as a finer one within it is.
            finer = (f * b.step // block.step for f, b in zip(firsts, blocks, strict=False))
            firsts.append(min([first, *finer, *([target.last + 1] if block is home else [])]))
        stop = 1 + max(self.last + 1, home.end_of(target.last + horizon))
        outlook = _outlook(self, tuple(firsts), stop + -stop % _YEAR, present)
        return outlook.moments(column, target.future_periods(horizon))

    def forecast_alone(self, column: int, horizon: int) -> Moments:
        """The same from the series' own past."""
        return _alone(self.system, column, self.inputs[column], horizon)


@dataclass(frozen=True, eq=False)
class _Levels:
    series: list[TimeSeries]
    readings: dict[int, Reading]
    last: int


@lru_cache(maxsize=128)
def _outlook(evidence: Evidence, firsts: tuple[int, ...], stop: int, present: int) -> Outlook:
    system, levels = evidence.system, _read(evidence)
    windows = open_windows(system, levels.series, firsts, stop, present)
    return Outlook.of(system, windows, levels.readings)


@lru_cache(maxsize=4)  # news extends one fit by each related series in turn
def _alone(system: System, column: int, target: Input, horizon: int) -> Moments:
    alone = system.alone(column)
    levels, _ = _levels_of(alone.variables[0], target)
    first = levels.last + 1
    windows = open_windows(alone, [levels], [first], first + horizon, levels.last)
    return Outlook.of(alone, windows, {}).moments(0, levels.future_periods(horizon))


@lru_cache(maxsize=128)
def _first_open(evidence: Evidence, present: int) -> tuple[int, ...]:
    """For each block. Suppositions leave open the periods before them."""
    levels, firsts = _read(evidence).series, []
    for block in evidence.system.blocks:
        now = block.last_by(present)
        real = (_until(levels[column], now) for column in block.columns)
        ends = sorted(one.last for one in real if len(one)) or [now]
        depth = max(_OPEN_PERIODS, _OPEN_VALUES // len(ends))
        firsts.append(1 + max(ends[0], ends[len(ends) // 4] - depth))
    return tuple(firsts)


@lru_cache(maxsize=128)
def _read(evidence: Evidence) -> _Levels:
    system, series, readings, ends = evidence.system, [], {}, []
    for block in system.blocks:
        for column in block.columns:
            levels, reading = _levels_of(system.variables[column], evidence.inputs[column])
            series.append(levels)
            if len(levels):
                ends.append(block.end_of(levels.last))
            if reading:
                readings[column] = reading
                ends.append(block.end_of(reading.period))
    return _Levels(series, readings, max(ends))


@lru_cache(maxsize=8192)
def _levels_of(variable: Variable, given: Input) -> tuple[TimeSeries, Reading | None]:
    series = given.series.trimmed()
    levels = variable.levels(on_calendar(series, variable.trend.calendar))
    return levels, part_period(series, variable)


def _cut(given: Input, last: int) -> Input:
    return given if given.series.last <= last else Input.of(_until(given.series, last))


def _until(series: TimeSeries, period: int) -> TimeSeries:
    return series if series.last <= period else series.between(last=period).trimmed()

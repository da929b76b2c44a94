"""All that was known at one moment. A model sees nothing else.

A backtest, a real-time backtest and `--as-of` are each today's forecast on an earlier information
set, so this is the only place where look-ahead could be written.
"""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from math import inf
from typing import Literal, Self, get_args

import numpy as np

from nightcast.arrays import Flags, Ints
from nightcast.history import History
from nightcast.periods import Calendar
from nightcast.series import TimeSeries

# The target's key in `InformationSet.vintages`. No series can have this name.
TARGET = ""
_INSTANT = np.timedelta64(1, "us")

ShapeName = Literal[
    "launch",
    "discontinued",
    "closure",
    "running_total",
    "new_season",
    "short_season",
    "regular_gaps",
]
SHAPES: tuple[ShapeName, ...] = get_args(ShapeName)


@dataclass(frozen=True)
class Size:
    """What an event does to each of its periods: a value is multiplied, and then added to."""

    factor: float = 1.0
    offset: float = 0.0


@dataclass(frozen=True)
class Event:
    """A `pulse` lasts from `date` to `end`, or for one period; a `step` lasts from `date` on.

    One that recurs has the first and last day of each of its `times`. `size` is the user's word.
    """

    name: str
    date: dt.date
    kind: Literal["pulse", "step"] = "pulse"
    end: dt.date | None = None
    times: tuple[tuple[dt.date, dt.date], ...] = ()
    size: Size | None = None

    def covers(self, calendar: Calendar, periods: Ints) -> Flags:
        days = np.array(self.times or [(self.date, self.end or self.date)], "datetime64[D]")
        firsts, lasts = calendar.periods(days).T
        if self.kind == "step":
            return np.asarray(periods >= firsts[0])
        return np.searchsorted(firsts, periods, "right") > np.searchsorted(np.sort(lasts), periods)


@dataclass(frozen=True)
class Predictor:
    """One of the other series, to be regressed on at these lags."""

    name: str
    lags: tuple[int, ...] = (0,)
    known_ahead: bool = False


@dataclass(frozen=True, eq=False)
class InformationSet:
    """The target `series`, and the `related` ones with their ragged ends. Some are `predictors`.

    `vintages` has the history of each of them whose past vintages are on record. `country` says
    whose holidays the target keeps, as "US" or "US-TX". Its values stay within `bounds`, and it may
    have any of the shapes in `detect`.
    """

    series: TimeSeries
    events: tuple[Event, ...] = ()
    related: Mapping[str, TimeSeries] = field(default_factory=dict)
    vintages: Mapping[str, History] = field(default_factory=dict)
    country: str | None = None
    bounds: tuple[float, float] = (-inf, inf)
    detect: tuple[ShapeName, ...] = SHAPES
    predictors: tuple[Predictor, ...] = ()

    def with_series(self, series: TimeSeries) -> Self:
        return replace(self, series=series)

    @property
    def all_series(self) -> dict[str, TimeSeries]:
        return {TARGET: self.series, **self.related}

    def with_all_series(self, by_name: Mapping[str, TimeSeries]) -> Self:
        related = {name: series for name, series in by_name.items() if name != TARGET}
        return replace(self, series=by_name[TARGET], related=related)

    @property
    def observed(self) -> dict[str, TimeSeries]:
        """The other series, less the future of those that are known ahead, which is only a plan."""
        plans = {p.name for p in self.predictors if p.known_ahead}
        return {
            name: self._up_to(self.series.last, series) if name in plans else series
            for name, series in self.related.items()
        }

    def supposing(self, future: Mapping[str, TimeSeries]) -> Self:
        """As if other series had gone on to these values. What has been observed stays."""
        observed = self.observed
        continued = {
            name: observed[name].continued(future[name], self.related[name]) for name in future
        }
        return self.with_all_series(self.all_series | continued)

    def as_of(self, moment: np.datetime64) -> Self:
        """What had been published by `moment`. A series with no vintages stays as it is."""
        vintages = {name: history.until(moment) for name, history in self.vintages.items()}
        stood = self.all_series | {name: history.latest for name, history in vintages.items()}
        events = _begun_by(self.events, moment)
        return replace(self.with_all_series(stood), events=events, vintages=vintages)

    def at_origin(self, period: int) -> Self:
        """What was known while `period` was the target's last.

        A series is seen in the vintage of that day. Where its vintages do not reach back so far, it
        has today's values and today's publication lag. A predictor's future is hidden, unless it is
        known ahead.
        """
        calendar, steps = self.series.calendar, self.series.last - period
        moment = self._moment_of(period)
        then = self if moment is None else self.as_of(moment)

        def stood(name: str, today: TimeSeries) -> TimeSeries:
            if moment is not None and name in self.vintages and len(then.related[name]):
                return then.related[name]
            return today.between(last=_edge(today.calendar, today.last, calendar, steps)).trimmed()

        related = {name: stood(name, today) for name, today in self.related.items()}
        for predictor in self.predictors:
            if seen := related.get(predictor.name):
                related[predictor.name] = (
                    seen.continued(self.related[predictor.name])
                    if predictor.known_ahead
                    else self._up_to(period, seen)
                )
        target = then.series if self.is_real_time(period) else self.series
        return replace(
            self,
            series=target.between(self.series.first, period).trimmed(),
            events=_begun_by(self.events, calendar.last_day(period)),
            related=related,
            vintages={},
        )

    def is_real_time(self, period: int) -> bool:
        """Whether the target is on record as it stood when `period` came out."""
        return self._release_of(period) is not None

    def first_release(self, period: int) -> TimeSeries | None:
        """The target on the day that `period` came out."""
        moment = self._release_of(period)
        return None if moment is None else self.vintages[TARGET].as_of(moment)

    def _up_to(self, period: int, other: TimeSeries) -> TimeSeries:
        """The periods of `other` that are over when the target's `period` is."""
        last = other.calendar.last_complete(self.series.calendar.last_day(period))
        return other.between(last=last).trimmed()

    def _release_of(self, period: int) -> np.datetime64 | None:
        history = self.vintages.get(TARGET)
        return None if history is None else history.release_of(period)

    def _moment_of(self, period: int) -> np.datetime64 | None:
        """When an origin stands: as long after its period as the latest news is after ours.

        A target on its own stands at its release, since no other news can come.
        """
        release = self._release_of(period)
        others = [history for name, history in self.vintages.items() if name != TARGET]
        latest = [moment for history in others for moment in history.moments[-1:]]
        if not latest:
            return release
        moment = self.series.calendar.shifted(max(latest), period - self.series.last)
        if (next_release := self._release_of(period + 1)) is not None:
            moment = min(moment, next_release - _INSTANT)
        return moment if release is None else max(moment, release)


@lru_cache(maxsize=1024)  # a hundred series have only a few different edges
def _edge(own: Calendar, last: int, targets: Calendar, steps: int) -> int:
    """Where a series that ends in `last` would have ended `steps` of the target's periods ago."""
    return own.last_complete(targets.shifted(own.last_day(last), -steps))


def _begun_by(events: tuple[Event, ...], moment: np.datetime64) -> tuple[Event, ...]:
    """Nobody knew then of a later event, or for how much longer one would last.

    The dates of one that recurs are known ahead, like a calendar.
    """
    day = dt.date.fromisoformat(str(moment.astype("datetime64[D]")))
    return tuple(
        replace(event, end=event.end and min(event.end, day))
        for event in events
        if event.date <= day or event.times
    )

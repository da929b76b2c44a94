"""Regressors for things that happen on a date: outliers, and the user's events."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.information import Event
from nightcast.models.regressors import Regressor
from nightcast.periods import Calendar

_KINDS = {0.0: "outlier", 1.0: "level_shift"}


def outlier(calendar: Calendar, period: int, persistence: float) -> Regressor:
    """`persistence` is the share of the shock that is left one period later."""
    kind, date = _KINDS.get(persistence, "temporary_change"), calendar.dates([period])[0]
    rate = "" if persistence in _KINDS else f"[{persistence}]"
    shape = partial(_fading, period, persistence)
    return Regressor(
        kind, f"{kind}{rate} {date}", "outliers", shape, date, period, persistence == 1
    )


def event(dated: Event, calendar: Calendar) -> Regressor:
    first, last = calendar.periods(np.array([dated.date, dated.end or dated.date]))
    shape = partial(_span, first, last if dated.kind == "pulse" else np.inf)
    return Regressor(
        "event",
        dated.name,
        "events",
        shape,
        calendar.dates([first])[0],
        first,
        dated.kind == "step",
    )


def left_out(events: Iterable[Event], kept: Iterable[Regressor]) -> str | None:
    """A note naming the user's events that did not earn a place."""
    terms = {regressor.term for regressor in kept if regressor.component == "events"}
    names = ", ".join(dated.name for dated in events if dated.name not in terms)
    return f"events left out, as the data shows no effect: {names}" if names else None


def _fading(period: int, persistence: float, _: Calendar, periods: Ints) -> Floats:
    if persistence in (0, 1):
        return _span(period, np.inf if persistence else period, _, periods)
    # The cap keeps the tail clear of subnormal numbers, which are slow.
    return np.where(periods >= period, persistence ** (periods - period).clip(0, 1000), 0.0)


def _span(first: float, last: float, _: Calendar, periods: Ints) -> Floats:
    return ((periods >= first) & (periods <= last)).astype(np.float64)

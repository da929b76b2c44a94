"""Regressors for things that happen on a date: outliers, and the user's events."""

from functools import partial

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.config.settings import Event
from nightcast.models.regressors import Regressor
from nightcast.periods import Calendar

# The share of an outlier that is left one period later.
PERSISTENCE = {"outlier": 0.0, "temporary_change": 0.7, "level_shift": 1.0}


def outlier(kind: str, calendar: Calendar, period: int) -> Regressor:
    date = calendar.dates([period])[0]
    shape = partial(_fading, period, PERSISTENCE[kind])
    return Regressor(kind, f"{kind} {date}", "outliers", shape, date, PERSISTENCE[kind] == 1)


def event(dated: Event, calendar: Calendar) -> Regressor:
    first, last = calendar.periods([dated.date, dated.end or dated.date])
    shape = partial(_span, first, last if dated.kind == "pulse" else np.inf)
    return Regressor(
        "event", dated.name, "events", shape, calendar.dates([first])[0], dated.kind == "step"
    )


def _fading(period: int, persistence: float, _: Calendar, periods: Ints) -> Floats:
    if persistence in (0, 1):
        return _span(period, np.inf if persistence else period, _, periods)
    # The cap keeps the tail clear of subnormal numbers, which are slow.
    return (periods >= period) * persistence ** (periods - period).clip(0, 200)


def _span(first: float, last: float, _: Calendar, periods: Ints) -> Floats:
    return ((periods >= first) & (periods <= last)).astype(np.float64)

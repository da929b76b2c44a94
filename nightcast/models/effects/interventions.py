"""Regressors for things that happen on a date: outliers, and the user's events."""

from collections.abc import Iterable
from functools import cache, partial

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.information import Event
from nightcast.models.fit import join_notes
from nightcast.models.regressors import Regressor
from nightcast.periods import Calendar
from nightcast.series import TimeSeries

_KINDS = {0.0: "outlier", 1.0: "level_shift"}


def outlier(calendar: Calendar, period: int, persistence: float) -> Regressor:
    """`persistence` is the share of the shock that is left one period later."""
    kind, date = _KINDS.get(persistence, "temporary_change"), calendar.dates([period])[0]
    rate = "" if persistence in _KINDS else f"[{persistence}]"
    shape = partial(fading, period, persistence)
    return Regressor(
        kind, f"{kind}{rate} {date}", "outliers", shape, date, period, persistence == 1
    )


def event(dated: Event, calendar: Calendar) -> Regressor:
    shape = partial(_indicator, dated)
    first = int(calendar.periods(np.datetime64(dated.date)))
    date = calendar.dates([first])[0]
    return Regressor("event", dated.name, "events", shape, date, first, dated.kind == "step")


def left_out(events: Iterable[Event], kept: Iterable[Regressor], series: TimeSeries) -> str | None:
    """A note naming the user's events that are not in the model, and why."""
    terms = {regressor.term for regressor in kept if regressor.component == "events"}
    by_reason: dict[str, list[str]] = {}
    for dated in events:
        if dated.name not in terms:
            by_reason.setdefault(_why_left_out(dated, series), []).append(dated.name)
    notes = (f"events left out, as {why}: {', '.join(names)}" for why, names in by_reason.items())
    return join_notes(*notes)


def _why_left_out(dated: Event, series: TimeSeries) -> str:
    regressor = event(dated, series.calendar)
    if regressor.period > series.last:
        return "they are still to come, so no data shows their size"
    is_inside = regressor.values(series.calendar, series.periods)[~np.isnan(series.values)]
    if is_inside.all() or not is_inside.any():
        return "the series has no values from both inside and outside them"
    return "the data shows no effect"


def fading(period: int, persistence: float, _: Calendar, periods: Ints) -> Floats:
    return _decay(persistence).take(periods - (period - 1), mode="clip")


@cache
def _decay(persistence: float) -> Floats:
    """0, and then the powers from 0. They stop well short of subnormal numbers, which are slow."""
    return np.append(0.0, persistence ** np.arange(1001.0))


def _indicator(dated: Event, calendar: Calendar, periods: Ints) -> Floats:
    return dated.covers(calendar, periods).astype(np.float64)

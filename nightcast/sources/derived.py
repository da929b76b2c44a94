"""A series that a formula makes from others. It has a vintage whenever one of them does."""

import datetime as dt
from collections.abc import Mapping, Sequence
from functools import reduce

import numpy as np

from nightcast.arrays import Dates
from nightcast.errors import DataError
from nightcast.formulas import Formula
from nightcast.history import History
from nightcast.series import TimeSeries


def derived_history(formula: Formula, parents: Mapping[str, History]) -> tuple[History, Dates]:
    """The history, and the dates for which the formula is undefined in its latest vintage."""
    calendar = next(iter(parents.values())).calendar
    if any(parent.calendar != calendar for parent in parents.values()):
        raise DataError(_mixed_calendars(parents))
    latest = _applied(formula, {name: parent.latest for name, parent in parents.items()})
    if not np.isfinite(latest.values).any():
        raise DataError("Its formula has no value on any date. Check that its series overlap.")
    moments = reduce(np.union1d, (parent.moments for parent in parents.values()))
    vintages = (
        (moment, _finite(_applied(formula, {name: p.as_of(moment) for name, p in parents.items()})))
        for moment in moments
    )
    flags = {parent.is_adjusted for parent in parents.values()}
    is_adjusted = flags.pop() if len(flags) == 1 else None
    undefined = latest.dates[np.isinf(latest.values)]
    return History.from_vintages(vintages, calendar, is_adjusted), undefined


def resting_on(
    days: Mapping[str, Sequence[dt.date]], formula: Formula, parents: Mapping[str, History]
) -> Dates:
    """The dates whose values need the parents' values for these days."""
    latest = {name: parent.latest for name, parent in parents.items()}
    blanked = {name: _without(days[name], series) for name, series in latest.items()}
    whole, without = _applied(formula, latest), _applied(formula, blanked)
    return whole.dates[np.isfinite(whole.values) & np.isnan(without.values)]


def _without(days: Sequence[dt.date], series: TimeSeries) -> TimeSeries:
    is_blank = np.isin(series.dates, np.array(days, "datetime64[D]"))
    return series.with_values(np.where(is_blank, np.nan, series.values))


def _applied(formula: Formula, parents: Mapping[str, TimeSeries]) -> TimeSeries:
    shortest = min(parents.values(), key=len)
    if not len(shortest):
        return shortest
    first, last = min(p.first for p in parents.values()), max(p.last for p in parents.values())
    periods = np.arange(first, last + formula.reach + 1)
    columns = {name: parent.at(periods) for name, parent in parents.items()}
    return TimeSeries(shortest.calendar, first, formula.values(columns, shortest.frequency))


def _finite(series: TimeSeries) -> TimeSeries:
    return series.with_values(np.where(np.isinf(series.values), np.nan, series.values))


def _mixed_calendars(parents: Mapping[str, History]) -> str:
    frequencies = {name: parent.calendar.frequency for name, parent in parents.items()}
    listed = ", ".join(f"{name} is {frequency}" for name, frequency in frequencies.items())
    if len(set(frequencies.values())) == 1:
        return 'Its series\' weeks end on different days. Set frequency = "monthly" on each.'
    coarsest = min(frequencies.values(), key=lambda frequency: frequency.per_year)
    return f'Its formula mixes frequencies: {listed}. Set frequency = "{coarsest}" on the others.'

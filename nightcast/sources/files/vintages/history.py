"""Builds a series' history from vintages that are whole, or that list only their changes."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from nightcast.arrays import Dates, Floats, Ints
from nightcast.errors import DataError
from nightcast.history import History
from nightcast.periods import Calendar, Frequency
from nightcast.series import TimeSeries
from nightcast.sources.assembly import RepeatError, assemble, place


def history_of_rows(
    days: Dates, values: Floats, spans: Dates, frequency: Frequency | None
) -> History:
    """From a long table, which lists either whole vintages or only their changes.

    `spans` are the days of each row's publication and of any withdrawal. A missing value also
    withdraws the one before it.
    """
    ended = np.flatnonzero(~np.isnat(spans[:, 1]))
    days, vintages = np.append(days, days[ended]), np.append(spans[:, 0], spans[ended, 1])
    values = np.append(values, np.full(len(ended), np.nan))
    listed_days = np.unique(days)
    frequency = assemble(listed_days, np.zeros(len(listed_days)), frequency).frequency
    calendar, periods = place(days, frequency)
    # Of a withdrawal and a value on one day, the value counts.
    order = np.lexsort((~np.isnan(values), vintages, periods))
    periods, values, vintages = periods[order], values[order], vintages[order]
    is_repeat = (periods[1:] == periods[:-1]) & (vintages[1:] == vintages[:-1])
    if (conflicts := np.flatnonzero(is_repeat & (np.abs(np.diff(values)) > 0))).size:
        at = conflicts[0]
        raise RepeatError(
            f"{calendar.dates(periods[at])} has two values in the vintage of {vintages[at]}, "
            f"{values[at]:.15g} and {values[at + 1]:.15g}. Keep one."
        )
    is_last = np.append(~is_repeat, True)
    return _history(calendar, periods[is_last], values[is_last], vintages[is_last])


def latest(history: History) -> TimeSeries:
    """The last vintage. A series that was withdrawn whole ends with the one before."""
    vintages = map(history.as_of, history.moments[::-1])
    if series := next(filter(len, vintages), None):
        return series
    raise DataError("There are no values; a forecast needs at least 3.")


def history_of_vintages(vintages: dict[np.datetime64, TimeSeries], calendar: Calendar) -> History:
    """The vintages are whole, unless their starts keep moving and none repeats a value."""
    history = History.from_vintages(vintages.items(), calendar)
    starts = [vintage.first for vintage in vintages.values()]
    is_repeated = len(history.values) < sum(vintage.n_observed for vintage in vintages.values())
    if is_repeated or len(starts) < 3 or _start_alike(starts):
        return history
    return _history(calendar, history.periods, history.values, history.valid_from)


def _history(calendar: Calendar, periods: Ints, values: Floats, vintages: Dates) -> History:
    """From rows in order of period and then of vintage."""
    is_replaced = np.append(periods[1:] == periods[:-1], False)
    moments, firsts = np.unique(vintages, return_index=True)
    ends = np.where(is_replaced, np.roll(vintages, -1), np.datetime64("NaT", "D"))
    repeats_values = (is_replaced & (values == np.roll(values, -1))).any()
    if repeats_values and _start_alike(periods[firsts].tolist()):
        # Each vintage is whole, so the next one withdraws what it does not list.
        following = np.append(moments[1:], np.datetime64("NaT", "D"))
        ends = following[np.searchsorted(moments, vintages)]
    return History(calendar, periods, values, vintages, ends).rows(~np.isnan(values)).joined()


def _start_alike(starts: Sequence[int]) -> bool:
    """Whole vintages mostly start together, where lists of recent changes move on."""
    return 2 * sum(a == b for a, b in pairwise(starts)) >= len(starts) - 1

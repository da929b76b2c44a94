"""Adds a delivery to a series' history, and reads the history back as of any moment."""

import datetime as dt
from dataclasses import replace

import numpy as np

from nightcast.arrays import Dates
from nightcast.errors import SourceError
from nightcast.history import History
from nightcast.series import TimeSeries
from nightcast.sources.pulled import Pulled

_STILL_CURRENT = np.datetime64("NaT", "us")
_END_OF_TIME = np.datetime64("9999-12-31", "us")
_SUSPECT_SHARE = 0.5

ACCEPT_CURE = "If that is right, run with --accept-shrunk."


def revised(stored: History | None, pulled: Pulled, moment: dt.datetime) -> History:
    """The history in which `pulled` stands from `moment` on. A source's own history wins."""
    series = pulled.series
    history = pulled.vintages or stored
    if history is None or history.calendar != series.calendar:
        history = History.from_vintages([], series.calendar)
    now = np.datetime64(moment, "us")
    is_observed = ~np.isnan(series.values)
    periods, values = series.periods[is_observed], series.values[is_observed]

    is_current = np.isnat(history.valid_to)
    _, old, new = np.intersect1d(history.periods[is_current], periods, return_indices=True)
    old = np.flatnonzero(is_current)[old]
    is_same = history.values[old] == values[new]
    valid_to = np.where(is_current, now, history.valid_to)
    valid_to[old[is_same]] = _STILL_CURRENT
    periods, values = np.delete(periods, new[is_same]), np.delete(values, new[is_same])
    return History(
        series.calendar,
        np.concatenate([history.periods, periods]),
        np.concatenate([history.values, values]),
        np.concatenate([history.valid_from, np.full(len(periods), now)]),
        np.concatenate([valid_to, np.full(len(periods), _STILL_CURRENT)]),
        series.is_adjusted,
    )


def refuse_if_shrunken(stored: History, pulled: Pulled) -> None:
    """Raise SourceError if `pulled` lacks most of the stored dates, or of the stored vintages."""
    _refuse_if_most_lost("dates", _observed_dates(latest(stored)), _observed_dates(pulled.series))
    if pulled.vintages is not None:
        _refuse_if_most_lost("vintages", stored.moments, pulled.vintages.moments)


def is_most(part: int, whole: int) -> bool:
    return part > _SUSPECT_SHARE * whole


def latest(history: History) -> TimeSeries:
    return history.as_of(_END_OF_TIME)


def known_on(history: History, day: dt.date | None) -> History:
    """The history as it stood at the end of `day` in UTC; all of it for None."""
    if day is None:
        return history
    midnight = np.datetime64(day + dt.timedelta(days=1), "us")
    known = history.rows(history.valid_from < midnight)
    valid_to = np.where(known.valid_to < midnight, known.valid_to, _STILL_CURRENT)
    return replace(known, valid_to=valid_to)


def _observed_dates(series: TimeSeries) -> Dates:
    return series.dates[~np.isnan(series.values)]


def _refuse_if_most_lost(what: str, stored: Dates, delivered: Dates) -> None:
    lost = int(np.count_nonzero(~np.isin(stored, delivered.astype(stored.dtype))))
    if is_most(lost, len(stored)):
        raise SourceError(
            f"The new data lacks {lost} of the {len(stored)} stored {what}, and was refused as "
            f"suspect. {ACCEPT_CURE}"
        )

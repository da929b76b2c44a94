"""Digests, which tell whether two things are the same without keeping either."""

import hashlib

import numpy as np

from nightcast.history import History
from nightcast.series import TimeSeries

_LENGTH = 32


def digest(*parts: object) -> str:
    """A digest of arrays, and of anything else by its text."""
    state = hashlib.sha256()
    for part in parts:
        is_array = isinstance(part, np.ndarray)
        content = np.asarray(part).tobytes() if is_array else ascii(str(part)).encode()
        state.update(len(content).to_bytes(8) + content)
    return state.hexdigest()[:_LENGTH]


def series_digest(series: TimeSeries) -> str:
    # NaN has many bit patterns, and zero has two.
    values = np.where(np.isnan(series.values), np.nan, series.values + 0.0)
    calendar = series.calendar
    return digest(calendar.frequency, calendar.weekday, series.first, series.is_adjusted, values)


def history_digest(history: History | None) -> str | None:
    if history is None:
        return None
    spans = history.joined()
    moments = (times.astype("datetime64[us]") for times in (spans.valid_from, spans.valid_to))
    return digest(spans.periods, spans.values, *moments)

"""Weekly and daily series on another calendar, and what a part of a period says of the whole."""

from dataclasses import dataclass

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.models.related.variable import Variable
from nightcast.periods import Calendar, Frequency
from nightcast.series import TimeSeries

_FEWEST_PERIODS = 12
_LEAST_SLOPE = 0.1


@dataclass(frozen=True)
class Reading:
    """A level of one period, measured with an error of this `variance`."""

    period: int
    level: float
    variance: float


def on_calendar(series: TimeSeries, calendar: Calendar) -> TimeSeries:
    """The means over the whole periods of `calendar`. A weekend has its Friday's value."""
    if series.calendar == calendar or not len(series):
        return series
    if series.frequency.per_year < calendar.frequency.per_year:
        first, last = calendar.periods(series.dates[[0, -1]])
        values = series.at(series.calendar.periods(calendar.dates(np.arange(first, last + 1))))
        return TimeSeries(calendar, int(first), values, series.is_adjusted)
    before, *_, after = periods = _periods(series, calendar)
    means = _means(series.values, periods[1:-1] - periods[1])
    whole = TimeSeries(calendar, int(periods[1]), means, series.is_adjusted)
    return whole.between(int(before) + 1, int(after) - 1).trimmed()


def part_period(series: TimeSeries, variable: Variable) -> Reading | None:
    """The last period's level, if only a part of it is out.

    Its error is judged by the same part of every earlier period. The rest of a period is taken to
    be like the part so far, or like its last week, whichever has come closer.
    """
    calendar = variable.trend.calendar
    if series.frequency.per_year <= calendar.frequency.per_year or not len(series):
        return None
    *_, last, after = periods = _periods(series, calendar)
    if after > last:
        return None
    groups = periods[1:-1] - periods[1]
    places = np.arange(len(groups)) - np.searchsorted(groups, groups)
    week = 1 if series.frequency is Frequency.WEEKLY else round(series.frequency.season)
    is_out = places <= places[-1]
    so_far = _means(np.where(is_out, series.values, np.nan), groups)
    latest = _means(np.where(is_out & (places > places[-1] - week), series.values, np.nan), groups)
    share = (places[-1] + 1) * calendar.frequency.per_year / series.frequency.per_year
    whole = variable.levels(on_calendar(series, calendar))
    readings = (
        _reading(variable.levels(TimeSeries(calendar, int(periods[1]), guess)), whole, variable)
        for guess in (so_far, latest + min(share, 1.0) * (so_far - latest))
    )
    return min(filter(None, readings), key=lambda reading: reading.variance, default=None)


def _reading(guesses: TimeSeries, whole: TimeSeries, variable: Variable) -> Reading | None:
    """Regresses the guessed moves on the true ones, and inverts that for the last."""
    periods = guesses.periods
    bases = whole.at(periods - 1) if variable.is_differenced else np.zeros(len(periods))
    guessed, moves = guesses.values - bases, whole.at(periods) - bases
    is_known = ~np.isnan(guessed + moves)
    if np.count_nonzero(is_known) < _FEWEST_PERIODS or np.isnan(guesses.values[-1]):
        return None
    x, y = moves[is_known], guessed[is_known]
    if not (slope := float(x @ y / (x @ x or np.inf))) > _LEAST_SLOPE:
        return None
    level = guesses.values[-1] if np.isnan(bases[-1]) else bases[-1] + guessed[-1] / slope
    return Reading(guesses.last, float(level), float(np.mean((y / slope - x) ** 2)))


def _periods(series: TimeSeries, calendar: Calendar) -> Ints:
    """The period of `calendar` for each of the series', and for one more at either end."""
    return calendar.periods(series.calendar.dates(np.arange(series.first - 1, series.last + 2)))


def _means(values: Floats, groups: Ints) -> Floats:
    is_known = ~np.isnan(values)
    counts = np.bincount(groups, is_known)
    return np.bincount(groups, np.nan_to_num(values)) / np.where(counts, counts, np.nan)

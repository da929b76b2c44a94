"""Cuts a series to its configured dates, and converts it to a coarser frequency."""

import datetime as dt
from dataclasses import replace

import numpy as np

from nightcast.arrays import Flags, Floats, Ints
from nightcast.config.job import Shape
from nightcast.errors import DataError
from nightcast.history import History
from nightcast.periods import Calendar, Frequency
from nightcast.series import TimeSeries, interpolated

# Markets close for up to a week and a day. A longer blank is missing data.
_LONGEST_HOLIDAY = 6
_FRIDAY, _SUNDAY = 4, 6


def reshape(series: TimeSeries, shape: Shape) -> TimeSeries:
    """The series from `start` to `end`, at the wanted frequency. Raises DataError if it is empty.

    The cut comes first, so no value outside those dates reaches an aggregate.
    """
    shaped = _shaped(series, shape, _target(series.calendar, shape.frequency))
    if len(shaped):
        return shaped
    span = "has no values"
    if len(series):
        span = "runs from {} to {}".format(*series.calendar.dates([series.first, series.last]))
    if len(_cut(series, shape).trimmed()):
        raise DataError(
            f"No {shape.frequency} period is complete; the series {span}. "
            "Remove `frequency`, or widen `start` and `end`."
        )
    raise DataError(f"No value lies between `start` and `end`; the series {span}. Widen them.")


def reshape_history(history: History, shape: Shape) -> History:
    """The history in which every moment shows `reshape` of the series as it then stood."""
    target = _target(history.calendar, shape.frequency)
    if target == history.calendar:
        first, last = _bounds(target, shape)
        return history.rows((history.periods >= first) & (history.periods <= last))
    vintages = (
        (moment, _shaped(history.as_of(moment), shape, target)) for moment in history.moments
    )
    return History.from_vintages(vintages, target, history.is_adjusted)


def converted_gaps(
    series: TimeSeries, shape: Shape
) -> tuple[dict[dt.date, dt.date], list[dt.date]]:
    """The converted periods that a gap leaves out, each with the gap's date; and those filled."""
    target, cut = _target(series.calendar, shape.frequency), _cut(series, shape).trimmed()
    if target == series.calendar or not len(cut):
        return {}, []
    is_gap = np.isnan(cut.values) & ~_holidays(cut, cut)
    is_open = is_gap & np.isnan(_filled(cut, shape.fill_gaps).values)
    periods = target.dates(target.periods(cut.dates))
    left_out = dict(
        zip(periods[is_open][::-1].tolist(), cut.dates[is_open][::-1].tolist(), strict=True)
    )
    return left_out, sorted(set(periods[is_gap].tolist()) - left_out.keys())


def _target(calendar: Calendar, wanted: Frequency | None) -> Calendar:
    native = calendar.frequency
    # People call business days daily too.
    if (
        wanted is None
        or wanted is native
        or (native, wanted) == (Frequency.BUSINESS_DAILY, Frequency.DAILY)
    ):
        return calendar
    if wanted.per_year > native.per_year or wanted is Frequency.BUSINESS_DAILY:
        raise DataError(
            f"The series is {native} and cannot be made {wanted}. Remove `frequency`, or choose "
            "a coarser one."
        )
    if wanted is Frequency.WEEKLY:
        return Calendar(wanted, _FRIDAY if native is Frequency.BUSINESS_DAILY else _SUNDAY)
    return Calendar(wanted)


def _shaped(series: TimeSeries, shape: Shape, target: Calendar) -> TimeSeries:
    if target == series.calendar:
        return _cut(series, shape).trimmed()
    if shape.fill_gaps:
        series = _filled(_cut(series, shape).trimmed(), shape.fill_gaps)
    if not len(series):
        return replace(series, calendar=target)
    padded = _in_whole_periods(series, target)
    first, last = _bounds(series.calendar, shape)
    is_wanted = (padded.periods >= first) & (padded.periods <= last)
    is_accounted_for = is_wanted & (~np.isnan(padded.values) | _holidays(padded, series))
    groups = target.periods(padded.dates)
    starts = np.flatnonzero(np.diff(groups, prepend=groups[0] - 1))
    is_complete = np.logical_and.reduceat(is_accounted_for, starts)
    values = np.where(is_complete, _aggregate(padded.values, starts, shape.aggregate), np.nan)
    return TimeSeries(target, int(groups[0]), values, series.is_adjusted).trimmed()


def _filled(series: TimeSeries, longest: int) -> TimeSeries:
    """With a straight line across each gap of up to `longest` periods. Holidays are no gaps."""
    if not len(series):
        return series
    is_bridged = (_blank_lengths(series) <= longest) & ~_holidays(series, series)
    return series.with_values(np.where(is_bridged, interpolated(series.values), series.values))


def _blank_lengths(series: TimeSeries) -> Ints:
    """For a gap, how many there are between its two neighbouring values; 0 outside them."""
    observed = series.periods[~np.isnan(series.values)]
    blank_before = np.diff(observed, prepend=observed[0], append=observed[-1]) - 1
    return np.asarray(blank_before[np.searchsorted(observed, series.periods)].clip(0))


def _cut(series: TimeSeries, shape: Shape) -> TimeSeries:
    return series.between(*_bounds(series.calendar, shape))


def _bounds(calendar: Calendar, shape: Shape) -> tuple[int, int]:
    """The period that holds `start`, and the last one that is dated no later than `end`."""
    start, end = np.array([shape.start or dt.date.min, shape.end or dt.date.max], "datetime64[D]")
    if calendar.frequency is Frequency.BUSINESS_DAILY:
        start = np.busday_offset(start, 0, roll="forward")
    first, last = calendar.periods(np.array([start, end])).tolist()
    return first, last - int(calendar.dates(last) > end)


def _in_whole_periods(series: TimeSeries, target: Calendar) -> TimeSeries:
    """The series with gaps added at both ends, to fill out its first and last target period."""
    margin = int(series.frequency.per_year) + 1
    around = np.arange(series.first - margin, series.last + margin + 1)
    groups = target.periods(series.calendar.dates(around))
    kept = (groups >= groups[margin]) & (groups <= groups[-margin - 1])
    values = np.pad(series.values, margin, constant_values=np.nan)
    return replace(series, first=int(around[kept][0]), values=values[kept])


def _holidays(padded: TimeSeries, series: TimeSeries) -> Flags:
    """The blank business days on which no value was due.

    They are short blanks between two values, and New Year's Day before a series that starts in
    January. A blank at the end could be a value that is yet to come.
    """
    if padded.frequency is not Frequency.BUSINESS_DAILY:
        return np.zeros(len(padded), np.bool_)
    blank_length = _blank_lengths(padded)
    day = dt.date.fromisoformat(str(padded.calendar.dates(series.first - 1)))
    is_new_year = (day.month, day.day) == (1, 1) or (day.month, day.day, day.weekday()) == (1, 2, 0)
    is_short_blank = (blank_length > 0) & (blank_length <= _LONGEST_HOLIDAY)
    return np.asarray(is_short_blank | (is_new_year & (padded.periods == series.first - 1)))


def _aggregate(values: Floats, starts: Ints, how: str) -> Floats:
    """Combine the observed values of each group that begins at `starts`; NaN if it has none."""
    is_observed = ~np.isnan(values)
    counts = np.add.reduceat(is_observed, starts, dtype=np.int64)
    if how == "last":
        result = values[np.maximum.reduceat(np.arange(len(values)) * is_observed, starts)]
    else:
        sums = np.add.reduceat(np.where(is_observed, values, 0.0), starts)
        result = sums if how == "sum" else sums / np.maximum(counts, 1)
    return np.where(counts > 0, result, np.nan)

"""Dates that stray from their calendar: weeks whose day moves, and month ends on a weekend."""

from dataclasses import replace

import numpy as np

from nightcast.arrays import Dates, Flags, Floats, Ints
from nightcast.history import History
from nightcast.periods import Calendar, Frequency, weekday_of
from nightcast.phrases import counted
from nightcast.series import TimeSeries

# Christmas and the holidays after it can move three readings in a row.
_WEEKS_TO_SETTLE = 4
_HALF_A_WEEK = 3


def is_weekend_month_end(days: Dates) -> Flags:
    """Bond indices are priced on business days, and on a month's last day whatever it is."""
    return np.asarray(~np.is_busday(days) & (days + 1 == (days + 1).astype("datetime64[M]")))


def place_weeks(days: Dates) -> tuple[Calendar, Ints]:
    """The calendar of the weekday now in use, and the week of each of the ascending `days`."""
    distinct, places = np.unique(days, return_inverse=True)
    due = _due_days(distinct)
    calendar = Calendar(Frequency.WEEKLY, int(weekday_of(due[-1])))
    steps = np.diff(due, append=due[-1]).astype(np.int64)
    # A move from Friday to Monday may take three days or ten, and is one week either way.
    weeks = np.where(steps < _HALF_A_WEEK, 0, np.maximum(_whole_weeks(steps), 1))
    return calendar, (calendar.periods(due[-1]) - np.cumsum(weeks[::-1])[::-1])[places]


def weeks_among(dates: Dates, days: Dates) -> Ints:
    """The week of each of `dates`, in the series whose values are on the ascending `days`."""
    neighbours = np.minimum(np.searchsorted(days, dates), len(days) - 1)
    distances = (dates - days[neighbours]).astype(np.int64)
    return place_weeks(days)[1][neighbours] + _whole_weeks(distances)


def remark_on_dates(dates: Dates, values: Floats, series: TimeSeries) -> str | None:
    """What became of the dated values that `series` does not show as they were given."""
    if series.frequency not in (Frequency.BUSINESS_DAILY, Frequency.WEEKLY):
        return None
    days = np.unique(dates[~np.isnan(values)])
    if series.frequency is Frequency.BUSINESS_DAILY:
        if not (left_out := days[~np.is_busday(days)]).size:
            return None
        return (
            f"business days only, leaving out {counted(left_out.size, 'value')} for a month's end "
            f"on a weekend (the latest is {left_out[-1]})"
        )
    due = _due_days(days)
    if not (moved := np.flatnonzero(weekday_of(due) != series.calendar.weekday)).size:
        return None
    old, new = (f"{due[at].item():%A}" for at in (moved[-1], -1))
    return f"every week is dated by its {new}, though it was {old} until {days[moved[-1]]}"


def redated(history: History, series: TimeSeries) -> History:
    """`history` on the calendar of `series`, if that only reads the same dates in another way.

    It does for weeks on another weekday, and for days that are business days but for month ends.
    Any other history is returned as it is.
    """
    old, new = history.calendar, series.calendar
    if old == new:
        return history
    dates = old.dates(history.periods)
    if old.frequency is new.frequency is Frequency.WEEKLY:
        later = new.periods(dates)
        nearest = new.periods(dates - _HALF_A_WEEK)
        choices = (nearest, later, later - 1)
        periods = max(choices, key=lambda each: _count_agreeing(each, history.values, series))
        return replace(history, calendar=new, periods=periods)
    is_business = np.is_busday(dates)
    frequencies = (old.frequency, new.frequency)
    if frequencies == (Frequency.DAILY, Frequency.BUSINESS_DAILY) and np.all(
        is_business | is_weekend_month_end(dates)
    ):
        return replace(history, calendar=new, periods=new.periods(dates)).rows(is_business)
    return history


def _due_days(days: Dates) -> Dates:
    """When each reading was due, had no holiday moved it: on the weekday that held at the time."""
    weekdays = weekday_of(days)
    lengths = np.diff(np.flatnonzero(np.diff(weekdays, prepend=-1)), append=len(days))
    settled = np.flatnonzero(np.repeat(lengths >= _WEEKS_TO_SETTLE, lengths))
    if not settled.size:
        settled = np.flatnonzero(weekdays == np.bincount(weekdays).argmax())
    places = np.searchsorted(settled, np.arange(len(days)))
    before, after = (
        (weekdays[settled.take(at, mode="clip")] - weekdays + _HALF_A_WEEK) % 7 - _HALF_A_WEEK
        for at in (places - 1, places)
    )
    return np.asarray(days + np.where(np.abs(before) <= np.abs(after), before, after))


def _whole_weeks(days: Ints) -> Ints:
    return (days + _HALF_A_WEEK) // 7


def _count_agreeing(periods: Ints, values: Floats, series: TimeSeries) -> int:
    return int(np.count_nonzero(series.values.take(periods - series.first, mode="clip") == values))

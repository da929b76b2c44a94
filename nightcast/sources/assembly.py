"""Turns dated values, in any order and with gaps, into a series on a full calendar."""

import numpy as np
from numpy.typing import ArrayLike

from nightcast.arrays import Dates, Floats, Ints
from nightcast.errors import DataError
from nightcast.periods import Calendar, Frequency
from nightcast.phrases import counted
from nightcast.series import TimeSeries
from nightcast.sources.spacing import infer_frequency
from nightcast.sources.weekdays import is_weekend_month_end, place_weeks

MAX_PERIODS = 200_000


class RepeatError(DataError):
    """Two different values for one period."""


def assemble(
    dates: ArrayLike,
    values: ArrayLike,
    frequency: Frequency | None = None,
    is_adjusted: bool | None = None,
) -> TimeSeries:
    """Sort, merge equal repeats, keep a slot for every gap, and trim the gaps at both ends.

    NaN is a gap. Any date within a period stands for it. Without `frequency`, it is inferred.
    Business days leave out a month's end on a weekend; `remark_on_dates` tells the user so.
    """
    days, numbers = _checked(dates, values)
    order = np.argsort(days, kind="stable")
    listed, numbers = days[order], numbers[order]
    has_value = ~np.isnan(numbers)
    days, numbers = listed[has_value], numbers[has_value]
    if frequency is None:
        frequency = _inferred_frequency(_distinct(listed), _distinct(days))
    if frequency is Frequency.BUSINESS_DAILY and not (is_extra := is_weekend_month_end(days)).all():
        days, numbers = days[~is_extra], numbers[~is_extra]

    calendar, periods = place(days, frequency)
    _refuse_conflicts(days, periods, numbers, frequency)
    length = int(periods[-1] - periods[0]) + 1
    if length > MAX_PERIODS:
        raise DataError(
            f"The dates run from {days[0]} to {days[-1]}, which is {length:,} periods; "
            f"the limit is {MAX_PERIODS:,}. Check those two dates."
        )
    full = np.full(length, np.nan)
    full[periods - periods[0]] = numbers
    return TimeSeries(calendar, int(periods[0]), full, is_adjusted)


def describe(*series: TimeSeries) -> str:
    """One series or several together: "monthly, 1959-01-01 to 2026-05-01, 808 values, 1 gap"."""
    present = {one.frequency for one in series}
    frequency = " and ".join(each.replace("_", " ") for each in Frequency if each in present)
    ends = [one.calendar.dates([one.first, one.last]) for one in series if one.n_observed]
    if not ends:
        return f"{frequency}, no values"
    n_values = sum(one.n_observed for one in series)
    n_gaps = sum(map(len, series)) - n_values
    gaps = counted(n_gaps, "gap") if n_gaps else "no gaps"
    return f"{frequency}, {np.min(ends)} to {np.max(ends)}, {counted(n_values, 'value')}, {gaps}"


def _checked(dates: ArrayLike, values: ArrayLike) -> tuple[Dates, Floats]:
    days = np.asarray(dates, "datetime64[D]")
    numbers = np.asarray(values, np.float64)
    if np.isnan(numbers).all():
        raise DataError("There are no values; a forecast needs at least 3.")
    undated = np.isnat(days)
    if undated.any():
        stranded = numbers[undated & ~np.isnan(numbers)]
        if stranded.size:
            raise DataError(f"The value {stranded[0]:.15g} has no date. Date it or remove it.")
        days, numbers = days[~undated], numbers[~undated]
    infinite = np.isinf(numbers)
    if infinite.any():
        raise DataError(f"The value for {days[infinite][0]} is infinite. Correct or remove it.")
    return days, numbers


def _distinct(ascending: Dates) -> Dates:
    return np.concatenate([ascending[:1], ascending[1:][ascending[1:] != ascending[:-1]]])


def _inferred_frequency(listed: Dates, observed: Dates) -> Frequency:
    if len(listed) == 1:
        raise DataError(f"There is only one date, {listed[0]}; a forecast needs at least 3 values.")
    return infer_frequency(listed, observed)


def place(days: Dates, frequency: Frequency) -> tuple[Calendar, Ints]:
    """The calendar that the dates follow, and the period of each."""
    if frequency is Frequency.WEEKLY:
        return place_weeks(days)
    if frequency is Frequency.BUSINESS_DAILY and not np.is_busday(days).all():
        raise DataError(
            f"{days[~np.is_busday(days)][0]} has a value but falls on a weekend, "
            "so the series is daily and not business daily."
        )
    calendar = Calendar(frequency)
    return calendar, calendar.periods(days)


def _refuse_conflicts(days: Dates, periods: Ints, numbers: Floats, frequency: Frequency) -> None:
    conflicts = np.flatnonzero((periods[1:] == periods[:-1]) & (numbers[1:] != numbers[:-1]))
    if not conflicts.size:
        return
    at = conflicts[0]
    where = (
        f"{days[at]} is repeated"
        if days[at] == days[at + 1]
        else f"{days[at]} and {days[at + 1]} fall in the same {frequency} period"
    )
    raise RepeatError(
        f"{where} with different values, {numbers[at]:.15g} and {numbers[at + 1]:.15g}. "
        "Keep one value for each period."
    )

"""Infers a frequency from the spacing of dates, despite gaps."""

import numpy as np

from nightcast.arrays import Dates, Ints
from nightcast.errors import DataError
from nightcast.periods import Frequency, weekday_of
from nightcast.sources.weekdays import is_weekend_month_end

# With fewer steps than this, a pattern among the gaps may well be chance.
_STEPS_FOR_A_PATTERN = 7
_MOST = 0.75
_SATURDAY = 5


class SpacingError(DataError):
    """Dates that follow no supported frequency. Stating one reads them with gaps."""


def infer_frequency(listed: Dates, observed: Dates) -> Frequency:
    """The frequency of the `listed` dates, of which `observed` have values. Both are ascending.

    Dates without a value count as evidence, unless the values keep a steady, coarser beat of
    their own, as a quarterly column does in a monthly table.
    """
    if len(listed) > len(observed) > _STEPS_FOR_A_PATTERN:
        own = _fitting_frequency(observed)
        if np.mean(_steps(observed, own) == 1) >= _MOST:
            return own
    frequency = _fitting_frequency(listed)
    _refuse_other_beats(listed, frequency)
    return frequency


def _fitting_frequency(dates: Dates) -> Frequency:
    month_steps = np.diff(dates.astype("datetime64[M]")).astype(np.int64)
    if _stand_for_months(dates, month_steps):
        # Not all steps: a fiscal year's end may move to another month.
        whole_years = np.mean((month_steps % 12 == 0) & (month_steps > 0))
        if whole_years >= (0.5 if month_steps.min() >= 9 else _MOST):
            return Frequency.ANNUAL
        return Frequency.MONTHLY if (month_steps % 3).any() else Frequency.QUARTERLY
    weekdays = weekday_of(dates)
    # Not all dates: a holiday may move a weekly reading, and its publisher may change the day.
    if max(np.bincount(weekdays).max() / len(dates), np.mean(np.diff(weekdays) == 0)) >= _MOST:
        return Frequency.WEEKLY
    regular = dates[~is_weekend_month_end(dates)]
    spans_a_weekend = weekday_of(regular[0]) + np.ptp(regular).astype(int) >= _SATURDAY
    if spans_a_weekend and np.is_busday(regular).all():
        return Frequency.BUSINESS_DAILY
    return Frequency.DAILY


def _stand_for_months(dates: Dates, month_steps: Ints) -> bool:
    """Whether each date stands for its whole month, or for a longer period."""
    day_steps = np.diff(dates).astype(np.int64)
    if not month_steps.all():
        # A stray second date in a month is reported as a repeat, and not taken for daily data.
        return bool(np.mean(month_steps > 0) >= 0.95)
    if (day_steps == 28).all() and len(day_steps) > 2:
        return False
    days_into_month = (dates - dates.astype("datetime64[M]")).astype(np.int64)
    keeps_its_day = np.ptp(days_into_month) < 7
    return bool(keeps_its_day or (day_steps.min() > 14 and (day_steps % 7).any()))


def _steps(dates: Dates, frequency: Frequency) -> Ints:
    """The distance between neighbouring dates, in whole periods."""
    if frequency is Frequency.BUSINESS_DAILY:
        return np.asarray(np.busday_count(dates[:-1], dates[1:]), np.int64)
    days = np.diff(dates).astype(np.int64)
    return np.rint(days * frequency.per_year / Frequency.DAILY.per_year).astype(np.int64)


def _refuse_other_beats(dates: Dates, frequency: Frequency) -> None:
    """Fortnightly or half-yearly data would otherwise pass for a finer series full of gaps."""
    steps = _steps(dates, frequency)
    if len(steps) < _STEPS_FOR_A_PATTERN or np.mean(steps == 1) > 1 - _MOST:
        return
    is_daily = frequency in (Frequency.DAILY, Frequency.BUSINESS_DAILY)
    if steps[-1] == 1 and _was_coarser(dates[:-1][steps > 1], frequency):
        return
    if is_daily and _keeps_to_some_weekdays(dates):
        return
    is_steady = np.mean(steps == np.median(steps)) >= _MOST
    if is_steady or (is_daily and np.median(steps) > 7):
        days = np.median(np.diff(dates).astype(np.int64))
        raise SpacingError(
            f"The dates ({dates[0]}, {dates[1]}, {dates[2]}, ...) are about {days:.0f} days apart, "
            "which is not annual, quarterly, monthly, weekly or daily."
        )


def _was_coarser(dates: Dates, frequency: Frequency) -> bool:
    """Whether a publisher's earlier dates kept a beat of their own, such as a quarterly one."""
    earlier = _fitting_frequency(dates)
    is_steady = bool(np.mean(_steps(dates, earlier) == 1) >= _MOST)
    return is_steady and earlier.per_year < frequency.per_year


def _keeps_to_some_weekdays(dates: Dates) -> bool:
    """Whether most days are there, of those that fall on the weekdays in use."""
    weekdays = np.bincount(weekday_of(dates), minlength=7) > 0
    return bool(len(dates) >= _MOST * np.busday_count(dates[0], dates[-1] + 1, weekdays.tolist()))

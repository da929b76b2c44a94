"""A country's holidays as candidate regressors.

A month or a quarter feels only those that move between it and its neighbour. The rest are part of
its season.
"""

from functools import lru_cache

import numpy as np

from nightcast.countries import Holiday, holiday_calendar
from nightcast.models.effects.calendar import Group, holiday_window, lunar_holiday
from nightcast.periods import Calendar, Frequency

# The first and last day of each window to try, counted from the holiday.
_LUNAR_WINDOWS = ((-30, -1), (-15, -1), (-8, -1), (-3, 7), (0, 14))
_WINDOWS = ((-8, -1), (0, 7))
_SAME_FEAST = 4  # days
_LEAST_TIMES = 8
_YEARS_JUDGED = 10
# The share of a window that must change periods from one year to another.
_LEAST_MOVE = 0.25


@lru_cache(maxsize=16)
def holiday_alternatives(country: str, calendar: Calendar) -> list[list[Group]]:
    """For each holiday, the ways to model it. Easter and Chinese New Year have their own kinds."""
    if calendar.frequency is Frequency.ANNUAL:
        return []
    feasts = [lunar_holiday("easter"), lunar_holiday("chinese_new_year")]
    is_fine = calendar.frequency.per_year > Frequency.MONTHLY.per_year
    found = []
    for holiday in holiday_calendar(country).holidays:
        if len(holiday.dates) < _LEAST_TIMES or any(_is_part_of(f, holiday) for f in feasts):
            continue
        if holiday.is_lunar:
            feasts.append(holiday)
        found.append(_by_days(holiday, calendar) if is_fine else _by_windows(holiday, calendar))
    return [groups for groups in found if groups]


@lru_cache(maxsize=16)
def keeps_chinese_new_year(country: str) -> bool:
    feast = lunar_holiday("chinese_new_year")
    holidays = holiday_calendar(country).holidays
    return any(len(each.dates) >= _LEAST_TIMES and _is_part_of(feast, each) for each in holidays)


def _by_days(holiday: Holiday, calendar: Calendar) -> list[Group]:
    step = 7 if calendar.frequency is Frequency.WEEKLY else 1
    around = tuple(holiday_window("holiday", holiday, day, day) for day in (-step, 0, step))
    run_ups = [holiday_window("holiday", holiday, *window) for window in _LUNAR_WINDOWS]
    return [around[1:2], around, *((run_up,) for run_up in run_ups if holiday.is_lunar)]


def _by_windows(holiday: Holiday, calendar: Calendar) -> list[Group]:
    def moves(first: int, last: int) -> bool:
        days = holiday.dates[-_YEARS_JUDGED:, None] + np.arange(first, last + 1)
        places = calendar.periods(days) % calendar.frequency.season
        return bool((places != places[0]).mean(axis=1).max() >= _LEAST_MOVE)

    windows = _LUNAR_WINDOWS if holiday.is_lunar else _WINDOWS
    return [(holiday_window("holiday", holiday, *window),) for window in windows if moves(*window)]


def _is_part_of(feast: Holiday, holiday: Holiday) -> bool:
    distances = np.abs(holiday.dates[:, None] - feast.dates).min(axis=1)
    return bool(np.median(distances.astype(np.int64)) <= _SAME_FEAST)

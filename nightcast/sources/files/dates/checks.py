"""Refuses dates that are each valid, but that together betray a mistake."""

import numpy as np

from nightcast.arrays import Dates, Ints
from nightcast.errors import DataError
from nightcast.sources.files.grid import Grid

_FEWEST_FOR_A_PATTERN = 12
_LONG_SILENCE_DAYS = 8 * 365


def refuse_fiscal_years(days: Dates) -> None:
    """Where January follows the December of the same year, sorting would shuffle the months."""
    steps = np.diff(days.astype("datetime64[M]").view(np.int64))
    if (steps == -11).any() and (steps == 13).any() and np.mean(steps == 1) > 0.75:
        raise DataError(
            "Its years seem to be fiscal years, as January follows December within one of them. "
            "Give each month its calendar year."
        )


def refuse_swapped_months(days: Dates) -> None:
    """A spreadsheet in the wrong locale swaps day and month wherever the day is 12 or less."""
    _refuse_twelve_days_a_year(days)
    months = days.astype("datetime64[M]")
    day, month = (days - months).view(np.int64), months.view(np.int64) % 12
    swapped = np.where(day < 12, (months - month + day).astype("datetime64[D]") + month, days)
    is_mixed = len(days) >= _FEWEST_FOR_A_PATTERN and day.max() >= 12
    if is_mixed and 4 * _count_out_of_order(swapped) < _count_out_of_order(days):
        row = np.flatnonzero(swapped != days)[0]
        raise DataError(
            f"Some dates seem to have day and month swapped: {days[row]} stands where "
            f"{swapped[row]} belongs. Export them again in one order, or if they are right, "
            "give their `date_format`."
        )


def _count_out_of_order(days: Dates) -> int:
    steps = np.diff(days).astype(np.int64)
    return int(min((steps < 0).sum(), (steps > 0).sum()))


def _refuse_twelve_days_a_year(days: Dates) -> None:
    into_year = (days - days.astype("datetime64[Y]")).view(np.int64)
    if into_year.max() >= 12:
        return
    distinct = np.unique(days)
    n_years = len(np.unique(distinct.astype("datetime64[Y]")))
    if n_years > 1 and len(distinct) > 2 * n_years:
        raise DataError(
            f"Every date lies between 1 and 12 January, as {distinct[1]} does, so days and months "
            'seem to be swapped. Give the order, as in date_format = "%Y-%d-%m".'
        )


def refuse_stray_date(days: Dates, grid: Grid) -> None:
    """A mistyped year would otherwise become the series' start, or the forecast's origin."""
    if len(days) < _FEWEST_FOR_A_PATTERN:
        return
    numbers = days.view(np.int64)
    for row, is_latest in ((int(numbers.argmin()), False), (int(numbers.argmax()), True)):
        others = np.delete(numbers, row)
        distance = np.abs(others - numbers[row]).min()
        is_far_ahead = is_latest and distance > max(np.ptp(others), _LONG_SILENCE_DAYS)
        if is_far_ahead or (0 < row < len(days) - 1 and _breaks_the_order(others, distance)):
            raise DataError(
                f"The date {days[row]} on {grid.place(row)} lies far from the others. Correct it, "
                "or if it is right, set `file_frequency`."
            )


def _breaks_the_order(others: Ints, distance: int) -> bool:
    steps = np.diff(others)
    is_ordered = (steps > 0).all() or (steps < 0).all()
    return bool(is_ordered and distance > max(1.5 * np.median(np.abs(steps)), 7))

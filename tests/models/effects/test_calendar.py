import calendar

import numpy as np
import pytest
from pytest import approx

from nightcast.models.effects.calendar import alternatives
from nightcast.models.regressors import design_matrix
from nightcast.periods import Calendar, Frequency

MONTHS = Calendar(Frequency.MONTHLY)


def column(kind, term, start, count, on=MONTHS):
    regressors = [r for group in alternatives(kind, on.frequency) for r in group if r.term == term]
    return design_matrix(regressors, on, on.periods(np.datetime64(start)) + np.arange(count))[:, 0]


def test_trading_days_count_the_weekdays_of_each_month():
    weeks = [np.array(calendar.monthcalendar(2024, month)) for month in range(1, 13)]
    counts = np.array([np.count_nonzero(month, axis=0) for month in weeks])
    assert column("trading_days", "friday", "2024-01", 12) == approx(counts[:, 4] - counts[:, 6])
    weekdays = counts[:, :5].sum(axis=1) - 2.5 * counts[:, 5:].sum(axis=1)
    assert column("trading_days", "weekdays", "2024-01", 12) == approx(weekdays)


def test_leap_year_marks_februaries_and_first_quarters():
    by_month = column("leap_year", "leap_year", "2023-01", 24)
    assert dict(enumerate(by_month)) == dict.fromkeys(range(24), 0) | {1: -0.25, 13: 0.75}
    by_quarter = column("leap_year", "leap_year", "2023-01", 8, Calendar(Frequency.QUARTERLY))
    assert by_quarter.tolist() == [-0.25, 0, 0, 0, 0.75, 0, 0, 0]


@pytest.mark.parametrize(
    ("kind", "term", "early", "late"),
    [
        ("easter", "easter[-8..-1]", "2024-03", "2025-03"),  # 31 March, 20 April
        ("chinese_new_year", "chinese_new_year[0..6]", "2023-01", "2024-01"),  # 22 Jan, 10 Feb
    ],
)
def test_a_moving_holiday_shifts_its_whole_window_between_two_months(kind, term, early, late):
    assert column(kind, term, early, 3) - column(kind, term, late, 3) == approx([1, -1, 0])


def test_a_holiday_cannot_stand_in_for_the_season():
    by_year = column("easter", "easter[-15..-1]", "1900-01", 12 * 200).reshape(200, 12)
    assert by_year.mean(axis=0) == approx(0, abs=0.02)


def test_weekly_data_has_holidays_but_no_trading_days():
    saturdays = Calendar(Frequency.WEEKLY, weekday=5)
    assert column("easter", "easter[-1..-1]", "2025-04-12", 3, saturdays).tolist() == [0, 1, 0]
    assert alternatives("trading_days", Frequency.WEEKLY) == []

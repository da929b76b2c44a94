"""Dated values become a series on a full calendar, whose frequency is inferred."""

import numpy as np
import pandas as pd
import pytest

from nightcast.errors import DataError
from nightcast.periods import Frequency
from nightcast.sources.assembly import assemble, describe
from nightcast.sources.spacing import SpacingError
from tests.support.files import outline

NAN = float("nan")


def counted(dates, **options):
    return assemble(dates, np.arange(len(dates)), **options)


def next_dates(series, count):
    return pd.DatetimeIndex(series.calendar.dates(series.future_periods(count)))


@pytest.mark.parametrize(
    ("step", "frequency"),
    [
        ("YS", "annual"),
        ("YE-JUN", "annual"),
        ("QS", "quarterly"),
        ("QE-NOV", "quarterly"),
        ("MS", "monthly"),
        ("BME", "monthly"),
        ("WOM-1FRI", "monthly"),
        ("W-WED", "weekly"),
        ("B", "business_daily"),
        ("D", "daily"),
    ],
)
def test_the_frequency_is_inferred_despite_gaps(step, frequency):
    kept = np.sort(np.random.default_rng(1).choice(80, 64, replace=False))
    series = assemble(pd.date_range("1940-01-01", periods=80, freq=step)[kept], kept)
    assert series.frequency == frequency
    assert np.array_equal(np.flatnonzero(~np.isnan(series.values)), kept - kept[0])


@pytest.mark.parametrize(
    ("first_days", "others"), [("MS", "ME"), ("QS", "QE"), ("QS", "QS-MAR"), ("YS", "YE-SEP")]
)
def test_any_date_in_a_period_stands_for_it(first_days, others):
    one, other = (pd.date_range("2001-01-01", periods=9, freq=f) for f in (first_days, others))
    assert outline(counted(other)) == outline(counted(one))


def test_an_absent_row_and_an_empty_value_leave_the_same_gap():
    dates = pd.date_range("2019-01", periods=80, freq="MS")
    values = np.where(np.arange(80) == 69, NAN, 100.0)
    absent = assemble(dates.delete(69), np.delete(values, 69))
    assert outline(absent) == outline(assemble(dates, values))
    assert describe(absent) == "monthly, 2019-01-01 to 2025-08-01, 79 values, 1 gap"


def test_empty_values_at_the_ends_are_trimmed():
    series = assemble(pd.date_range("2020-01", periods=6, freq="MS"), [NAN, 1, 2, 3, NAN, NAN])
    assert outline(series) == ("monthly", "2020-02-01", [1, 2, 3])


def test_three_values_among_many_gaps_keep_their_slots():
    values = np.full(30, NAN)
    values[[0, 12, 24]] = 1
    series = assemble(pd.date_range("2020-01", periods=30, freq="MS"), values)
    assert (series.frequency, len(series), series.n_observed) == ("monthly", 25, 3)


def test_rows_are_sorted_and_equal_repeats_merged():
    series = assemble(["2020-03-01", "2020-01-01", "2020-02-01", "2020-01-01"], [3, 1, 2, 1])
    assert outline(series) == ("monthly", "2020-01-01", [1, 2, 3])


def test_saturdays_continue_across_a_year_of_53_weeks():
    series = counted(pd.date_range("2021-10-02", "2022-12-17", freq="W-SAT"))
    assert list(next_dates(series, 3).strftime("%F")) == ["2022-12-24", "2022-12-31", "2023-01-07"]
    assert series.frequency.season == pytest.approx(52.18, abs=0.005)


def test_a_weekly_reading_moved_by_a_holiday_keeps_its_week():
    dates = pd.date_range("2020-12-04", periods=8, freq="W-FRI").to_numpy().copy()
    dates[3] -= np.timedelta64(1, "D")
    assert outline(counted(dates)) == ("weekly", "2020-12-04", list(range(8)))


def test_business_days_skip_weekends():
    series = counted(pd.bdate_range("2024-01-01", "2024-01-25").delete(10))
    assert list(next_dates(series, 2).day_name()) == ["Friday", "Monday"]
    assert len(series) - series.n_observed == 1


@pytest.mark.parametrize("step", ["2W", "6MS", "2MS", "5YS", "SMS"])
def test_another_beat_is_not_taken_for_gaps(step):
    with pytest.raises(SpacingError, match="days apart"):
        counted(pd.date_range("1940-01-01", periods=12, freq=step))


@pytest.mark.parametrize(
    ("dates", "values", "frequency", "cause"),
    [
        (["2020-01", "2020-02", "2020-02"], [1, 2, 3], None, "2020-02-01 is repeated .* 2 and 3"),
        (["2020-01-01", "2020-01-31"], [1, 2], Frequency.MONTHLY, "the same monthly period"),
        (["2020-01", "2020-02"], [NAN, NAN], None, "no values"),
        (["2020-01"], [1], None, "only one date.* at least 3"),
        (["2020-01", "NaT"], [1, 2], None, "2 has no date"),
        (["2020-01", "2020-02"], [1, np.inf], None, "2020-02-01 is infinite"),
        (["2024-01-05", "2024-01-06"], [1, 2], Frequency.BUSINESS_DAILY, "on a weekend"),
        (["1020-01-01", "2020-01-02"], [1, 2], Frequency.DAILY, "the limit is 200,000"),
    ],
)
def test_refusals(dates, values, frequency, cause):
    with pytest.raises(DataError, match=cause):
        assemble(dates, values, frequency)

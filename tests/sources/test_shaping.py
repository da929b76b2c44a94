"""Cutting and converting a series, with pandas as the witness."""

import numpy as np
import pandas as pd
import pytest

from nightcast.config.job import Shape
from nightcast.errors import DataError
from nightcast.sources.assembly import assemble
from nightcast.sources.shaping import reshape, reshape_history
from tests.support.pulls import UNRATE, by_date, pull_one


def counting(start, end, step, blanks=()):
    """1, 2, 3, … as a pandas Series."""
    dates = pd.date_range(start, end, freq=step)
    return pd.Series(np.arange(1.0, len(dates) + 1), dates).mask(dates.isin(pd.to_datetime(blanks)))


def shaped(values, **keys):
    return by_date(reshape(assemble(values.index, values), Shape(**keys)))


@pytest.mark.parametrize("aggregate", ["mean", "sum", "last"])
@pytest.mark.parametrize(
    ("step", "frequency", "rule"),
    [
        ("QS", "annual", "YS"),
        ("MS", "quarterly", "QS"),
        ("W-SAT", "monthly", "MS"),
        ("B", "monthly", "MS"),
        ("B", "weekly", "W-FRI"),
        ("D", "weekly", "W-SUN"),
        ("D", "annual", "YS"),
    ],
)
def test_whole_periods_match_pandas_and_partial_ones_are_left_out(step, frequency, rule, aggregate):
    values = counting("1967-05-17", "1973-08-15", step)
    expected = values.resample(rule).agg(aggregate).iloc[1:-1]
    assert shaped(values, frequency=frequency, aggregate=aggregate) == pytest.approx(
        {str(date.date()): value for date, value in expected.items()}
    )


def test_a_missing_month_leaves_a_gap_and_not_a_short_sum():
    values = counting("2025-07-01", "2026-03-01", "MS", blanks=["2025-10-01"])
    quarters = shaped(values, frequency="quarterly", aggregate="sum")
    assert quarters == {"2025-07-01": 6, "2025-10-01": None, "2026-01-01": 24}


def test_holidays_leave_a_month_complete_but_a_long_blank_does_not():
    blanks = ["2024-01-01", "2024-01-15", *pd.bdate_range("2024-02-05", "2024-02-16").astype(str)]
    values = counting("2024-01-01", "2024-03-29", "B", blanks)
    assert shaped(values, frequency="monthly") == pytest.approx(
        {
            "2024-01-01": values["2024-01"].mean(),
            "2024-02-01": None,
            "2024-03-01": values["2024-03"].mean(),
        }
    )


def test_both_ends_are_included():
    values = counting("2013-01-01", "2014-12-01", "MS")
    assert list(shaped(values, start="2013-11", end="2013Q4")) == ["2013-11-01", "2013-12-01"]


def test_a_week_that_ends_after_the_end_is_left_out():
    values = counting("2024-01-06", "2024-03-30", "W-SAT")
    assert max(shaped(values, end="2024-01")) == "2024-01-27"


def test_no_value_after_the_end_reaches_an_aggregate():
    values = counting("2013-01-01", "2014-12-01", "MS")
    assert max(shaped(values, frequency="quarterly", end="2013-11")) == "2013-07-01"


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"frequency": "weekly"}, "is monthly and cannot be made weekly"),
        ({"frequency": "annual"}, "No annual period is complete"),
        ({"start": 2020}, "No value lies between.*runs from 2013-01-01 to 2013-06-01"),
        ({"end": 2000, "frequency": "quarterly"}, "No value lies between"),
    ],
)
def test_an_impossible_shape_says_why(keys, cause):
    with pytest.raises(DataError, match=cause):
        shaped(counting("2013-01-01", "2013-06-01", "MS"), **keys)


@pytest.mark.parametrize("frequency", ["monthly", "quarterly"])
def test_shaped_vintages_show_the_shaped_series_at_every_moment(stand_in, frequency):
    vintages = pull_one(UNRATE, vintages=True).vintages
    shape = Shape(frequency=frequency, start="2010-02")
    history = reshape_history(vintages, shape)
    assert len(vintages.moments) > 30
    for moment in vintages.moments:
        assert by_date(history.as_of(moment)) == by_date(reshape(vintages.as_of(moment), shape))


def test_monthly_means_of_daily_yields_are_the_published_monthly_yields(real_stand_in):
    means = by_date(reshape(pull_one(UNRATE, id="DGS10").series, Shape(frequency="monthly")))
    published = by_date(pull_one(UNRATE, id="GS10").series)
    months = [month for month in published if month >= "1962"]
    assert [means[month] for month in months] == pytest.approx(
        [published[month] for month in months], abs=0.011
    )

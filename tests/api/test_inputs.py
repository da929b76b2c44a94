"""An index of text is read as a config's dates are."""

import datetime as dt

import pandas as pd
import pytest

from nightcast.api.inputs import to_time_series
from nightcast.periods import Frequency


@pytest.mark.parametrize(
    ("label", "day"),
    [
        ("2020", "2020-01-01"),
        ("2020-03", "2020-03-01"),
        ("2020-03T00:00", "2020-03-01"),
        (" 2020-03-31T23:59:59+08:00", "2020-03-31"),
        ("0000-01-01", "0000-01-01"),
        (dt.date(622, 7, 16), "0622-07-16"),
        (pd.Timestamp("2020-03-31 23:00", tz="America/Chicago"), "2020-03-31"),
        ("2020/3/9", "2020-03-09"),
        ("2020Q3", "2020-07-01"),
        ("August 2020", "2020-08-01"),
    ],
)
def test_a_label_stands_for_its_first_day(label, day):
    column = pd.Series([1.0], pd.Index([label], dtype=object))
    assert str(to_time_series(column, Frequency.DAILY).dates[0]) == day

"""Time as people type it: a day, a whole month, quarter or year, and a frequency."""

import datetime as dt
import re
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator

from nightcast.config.spelling import shown
from nightcast.config.values import choice
from nightcast.periods import Frequency

_TIME_OF_DAY = re.compile(r"[T ]\d\d:.*")
_DAY = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)")
_MONTH = re.compile(r"(?P<year>\d{4})[-/ ]?M?(?P<number>\d\d)|(?P<y>\d{4})[-/M](?P<n>\d)")
_QUARTER = re.compile(r"(?P<year>\d{4})[-/: ]?Q(?P<number>\d)|Q(?P<n>\d)[-/ ]?(?P<y>\d{4})")
_YEAR = re.compile(r"\d{3,4}")
_NAMED_MONTH = re.compile(r"(?P<name>[A-Z]{3,9})[-/ ]?(?P<year>\d{4})")
_MONTH_NAMES = (
    *("JANUARY", "FEBRUARY", "MARCH", "APRIL", "MAY", "JUNE", "JULY", "AUGUST", "SEPTEMBER"),
    *("OCTOBER", "NOVEMBER", "DECEMBER"),
)
_FREQUENCY_ALIASES = {
    **dict.fromkeys(("a", "y", "year", "yearly", "annually"), "annual"),
    **dict.fromkeys(("q", "quarter"), "quarterly"),
    **dict.fromkeys(("m", "month"), "monthly"),
    **dict.fromkeys(("w", "week"), "weekly"),
    **dict.fromkeys(("b", "business", "business_day"), "business_daily"),
    **dict.fromkeys(("d", "day"), "daily"),
}


@dataclass(frozen=True)
class DaySpan:
    first: dt.date
    last: dt.date


def read_days(value: object) -> DaySpan:
    """The days that 2013-12-31, "2013-12", "2013Q4" or 2013 stands for."""
    try:
        return DaySpan(*(dt.date.fromisoformat(str(day)) for day in first_and_last_day(value)))
    except ValueError:
        raise ValueError(
            f"{shown(value)} is not a date. Write a day as 2013-12-31, a month as "
            '"2013-12", a quarter as "2013Q4" or a year as 2013.'
        ) from None


def first_and_last_day(value: object) -> tuple[np.datetime64, np.datetime64]:
    """As `read_days`, for numpy, whose calendar has a year 0. Raises a bare ValueError."""
    text = _TIME_OF_DAY.sub("", str(value).strip().upper())
    if match := _DAY.fullmatch(text):
        day = np.datetime64("{:04}-{:02}-{:02}".format(*map(int, match.groups())))
        return day, day
    if _YEAR.fullmatch(text):
        return _months(int(text), 1, 12)
    if match := _NAMED_MONTH.fullmatch(text):
        month = 1 + [name.startswith(match["name"]) for name in _MONTH_NAMES].index(True)
        return _months(int(match["year"]), month, month)
    for pattern, length in ((_MONTH, 1), (_QUARTER, 3)):
        if match := pattern.fullmatch(text):
            last = length * int(match["number"] or match["n"])
            return _months(int(match["year"] or match["y"]), last - length + 1, last)
    raise ValueError(text)


def _months(year: int, first: int, last: int) -> tuple[np.datetime64, np.datetime64]:
    months = np.array([f"{year:04}-{month:02}" for month in (first, last)], "datetime64[M]")
    start, following = (months + np.arange(2)).astype("datetime64[D]")
    return start, following - 1


FirstDay = Annotated[
    dt.date, BeforeValidator(lambda value: read_days(value).first, json_schema_input_type=str | int)
]
LastDay = Annotated[
    dt.date, BeforeValidator(lambda value: read_days(value).last, json_schema_input_type=str | int)
]
SpeltFrequency = Annotated[Frequency, choice(list(Frequency), **_FREQUENCY_ALIASES)]

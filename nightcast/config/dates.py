"""Time as people type it: a day, a whole month, quarter or year, and a frequency."""

import datetime as dt
import re
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator

from nightcast.config.spelling import shown
from nightcast.config.values import choice, read_choice
from nightcast.date_spellings import parse_date
from nightcast.periods import Calendar, Frequency

_TIME_OF_DAY = re.compile(r"[T ]\d\d:.*", re.IGNORECASE)
# In a file, only the whole column can tell whether these are dates.
_BARE_MONTH = re.compile(r"^(\d{4}) ?(\d\d)$")
_EARLY_YEAR = re.compile(r"^\d{3}$")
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
    text = _TIME_OF_DAY.sub("", str(value).strip())
    date = parse_date(_EARLY_YEAR.sub(r"0\g<0>", _BARE_MONTH.sub(r"\1-\2", text)), order=None)
    if date is None or date.lacks_century:
        raise ValueError(text)
    first = np.datetime64(f"{date.year:04}-{date.month:02}-{date.day:02}")
    # A week starts on its Monday, and so ends on Sunday.
    calendar = Calendar(date.grain, weekday=6)
    return first, calendar.last_day(int(calendar.periods(first)))


def read_period(value: object) -> Frequency:
    """A frequency, as "annual", "year" or "A"."""
    return Frequency(read_choice(value, list(Frequency), _FREQUENCY_ALIASES))


FirstDay = Annotated[
    dt.date, BeforeValidator(lambda value: read_days(value).first, json_schema_input_type=str | int)
]
LastDay = Annotated[
    dt.date, BeforeValidator(lambda value: read_days(value).last, json_schema_input_type=str | int)
]
SpeltFrequency = Annotated[Frequency, choice(list(Frequency), **_FREQUENCY_ALIASES)]

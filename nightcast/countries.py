"""Each country's holidays, from the `holidays` package, which is imported on first use."""

import datetime as dt
import re
import warnings
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from nightcast.arrays import Dates, Flags
from nightcast.periods import weekday_of

WEEKEND: tuple[int, ...] = (5, 6)
YEARS = range(1940, 2101)
_ESTIMATED = re.compile(r" \(estimated\)|, estimated")
_IN_LIEU = re.compile(r"observed|substitute|in lieu|day off", re.IGNORECASE)
# Thanksgiving's date spans a week, and Easter's five.
_MOST_DAYS_OF_A_FIXED_SPAN = 10
_YEARS_OF_A_RULE = 30


@dataclass(frozen=True, eq=False)
class Holiday:
    """`days` has all the days on which it is kept, in order."""

    name: str
    days: Dates

    @cached_property
    def dates(self) -> Dates:
        """The first day of each time that it is kept."""
        is_first: Flags = np.append(True, np.diff(self.days) > np.timedelta64(7, "D"))
        return self.days[is_first]

    @cached_property
    def changes_weekday(self) -> bool:
        return len(set(weekday_of(self.dates[-_YEARS_OF_A_RULE:]))) > 1

    @property
    def span(self) -> int:
        """The days between its earliest and its latest place in the year, under its last rule."""
        dates = self.dates[-_YEARS_OF_A_RULE:]
        places = np.sort((dates - dates.astype("datetime64[Y]")).astype(np.int64))
        return int(365 - np.diff(places, append=places[0] + 365).max())

    @property
    def is_lunar(self) -> bool:
        """Whether it roams so far that no yearly season can stand for the weeks around it."""
        return self.span > _MOST_DAYS_OF_A_FIXED_SPAN


@dataclass(frozen=True, eq=False)
class HolidayCalendar:
    """`days_off` has every holiday's every day, and the days in lieu. Monday is weekday 0."""

    holidays: tuple[Holiday, ...]
    days_off: Dates
    weekend: tuple[int, ...]


@lru_cache(maxsize=32)
def holiday_calendar(country: str) -> HolidayCalendar:
    """The public holidays of a country such as "US", or of a subdivision such as "US-TX"."""
    import holidays

    code, _, subdivision = country.partition("-")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of years for which some lunar dates are not known
        table = holidays.country_holidays(code, subdivision or None, YEARS, language="en_US")
    by_name: dict[str, list[dt.date]] = defaultdict(list)
    for day in sorted(table):
        for name in table.get_list(day):
            if not _IN_LIEU.search(name):
                by_name[_ESTIMATED.sub("", name)].append(day)
    named = tuple(Holiday(name, np.array(days, "datetime64[D]")) for name, days in by_name.items())
    days_off = np.array(sorted(table), "datetime64[D]")
    return HolidayCalendar(named, days_off, tuple(sorted(table.weekend)))

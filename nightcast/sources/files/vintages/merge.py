"""Merges the columns, sheets or files that each hold one vintage of a series."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from nightcast.config.files import FileSource
from nightcast.errors import DataError
from nightcast.periods import Calendar
from nightcast.series import TimeSeries
from nightcast.sources.files.dates.column import read_dates
from nightcast.sources.files.entry import Entry
from nightcast.sources.files.quoting import listed
from nightcast.sources.files.vintages.history import history_of_vintages, latest
from nightcast.sources.pulled import Pulled, Unreadable

_YEAR = r"(?:19|20)\d\d"
_DATED_NAME = re.compile(
    rf"(?<!\d)(?:{_YEAR}[-_.]?\d\d[-_.]?\d\d|{_YEAR}(?:[-_.]?\d\d|[-_: ]?m\d\d?|[-_: ]?q\d))(?!\d)"
    r"(?:T00:00:00)?",
    re.IGNORECASE,
)
_PHILADELPHIA = re.compile(r"(.*[A-Z]\d?)(\d\d)(?:Q([1-4])|M(0?[1-9]|1[0-2]))", re.IGNORECASE)
_NO_VINTAGES = (
    "It has no vintages: no `vintage` column, no headings such as GDP_20240125 or GDP24Q1, and no "
    "files named like 2024-01.csv. Add them, or remove `vintages`."
)


def merge_vintages(entries: Sequence[Entry], file_name: str) -> tuple[list[Entry], list[str]]:
    """One entry for each series, from one for each of its vintages, and remarks."""
    merged = []
    undated = []
    vintages: defaultdict[str, list[tuple[np.datetime64, Entry]]] = defaultdict(list)
    for entry in entries:
        if isinstance(entry.result, Pulled) and entry.result.vintages:
            merged.append(entry)
        elif dated := _name_and_vintage(entry, file_name):
            name, vintage = dated
            vintages[name.casefold()].append((vintage, entry.named(name)))
        elif isinstance(entry.result, Unreadable):
            merged.append(entry)
        else:
            undated.append(entry.sheet or entry.name)
    if undated and not vintages and not any(isinstance(e.result, Pulled) for e in merged):
        raise DataError(_NO_VINTAGES)
    for dated_entries in vintages.values():
        merged += _merged(sorted(dated_entries, key=lambda pair: pair[0]))
    remark = f"left out, with no vintage: {listed(list(dict.fromkeys(undated)))}"
    return merged, [remark] if undated else []


def _name_and_vintage(entry: Entry, file_name: str) -> tuple[str, np.datetime64] | None:
    """The vintage in the series' heading, or else in the name of its sheet or file."""
    if found := _PHILADELPHIA.fullmatch(entry.name):
        # These are the data as of the middle of the month or quarter.
        name, year, quarter, month = found.groups()
        next_year = dt.date.today().year + 1
        full_year = next_year - (next_year - int(year)) % 100
        return name, np.datetime64(dt.date(full_year, int(month or 3 * int(quarter) - 1), 15))
    found = _DATED_NAME.search(entry.name) or _DATED_NAME.search(entry.sheet)
    if not found or (vintage := _last_day(found[0])) is None:
        return None
    return entry.name.replace(found[0], "").strip(" _-/") or file_name, vintage


@lru_cache(maxsize=4096)
def _last_day(text: str) -> np.datetime64 | None:
    cells = np.array([re.sub("[_.]", "-", text)], object)
    day: np.datetime64 = read_dates(cells, FileSource(path=Path())).last_days[0]
    return None if np.isnat(day) else day


def _merged(dated: Sequence[tuple[np.datetime64, Entry]]) -> list[Entry]:
    """A series for each frequency, as FRED-MD and FRED-QD use the same names."""
    by_calendar: defaultdict[Calendar, dict[np.datetime64, Pulled]] = defaultdict(dict)
    name = dated[-1][1].name
    for vintage, entry in dated:
        if isinstance(entry.result, Pulled):
            known = by_calendar[entry.result.series.calendar].setdefault(vintage, entry.result)
            if known is not entry.result and not _are_equal(known.series, entry.result.series):
                return [Entry(Unreadable(name, f"It has two vintages of {vintage}. Keep one."))]
        elif not entry.left_out_as:
            return [Entry(Unreadable(name, f"In the vintage of {vintage}: {entry.result.message}"))]
    merged: list[Entry] = []
    for calendar in sorted(by_calendar, key=lambda calendar: -calendar.frequency.per_year):
        *_, last = by_calendar[calendar].values()
        series = {day: pulled.series for day, pulled in by_calendar[calendar].items()}
        history = replace(
            history_of_vintages(series, calendar), is_adjusted=last.series.is_adjusted
        )
        own = f"{name} ({calendar.frequency})" if merged else name
        merged.append(Entry(Pulled(own, last.info, latest(history), history), (own,)))
    return merged or [dated[-1][1]]


def _are_equal(one: TimeSeries, other: TimeSeries) -> bool:
    return one.first == other.first and np.array_equal(one.values, other.values, equal_nan=True)

"""Joins dates that are spread over a year column and a month, quarter or week column."""

import re

import numpy as np

from nightcast.sources.files import headings
from nightcast.sources.files.dates.spellings import month_number
from nightcast.sources.files.grid import Cells

WHOLE_YEAR = "Total"

_CODE = re.compile(r"m(0?[1-9]|1[0-2])|(?:q|qtr ?|quarter )0?([1-4])", re.IGNORECASE)
_COUNT = re.compile(r"([0-9]{1,2})(?:\.0+)?")
_CODES_OF_WHOLE_YEAR = ("", "m13", "q05", "a01", "year")


def part_of_year(text: str) -> str | None:
    """A month or quarter in words or codes, as the end of a date: Mar and M03 give "M3"."""
    if month := month_number(text):
        return f"M{month}"
    if found := _CODE.fullmatch(text):
        return f"M{int(found[1])}" if found[1] else f"Q{found[2]}"
    return None


def small_count(text: str) -> int | None:
    """The number of a month, quarter, week or day."""
    return int(found[1]) if (found := _COUNT.fullmatch(text)) else None


def join_parts(years: Cells, parts: Cells, code: str, days: Cells | None) -> Cells:
    """A date text for each row. `code` is M, Q or W, for a part that is a bare number.

    A year is carried down, as tables often show it only once.
    """
    endings = {
        part: f"{code}{count}" if (count := small_count(part)) else part_of_year(part)
        for part in set(parts)
    }
    labels = np.empty(len(years), object)
    year = ""
    for row, (cell, part) in enumerate(zip(years, parts, strict=True)):
        year = cell.removesuffix(".0") or year
        ending = endings[part]
        if ending and days is not None:
            labels[row] = f"{year}-{ending[1:]}-{days[row].removesuffix('.0')}"
        elif ending:
            labels[row] = year + ending
        elif _is_whole_year(cell, part):
            labels[row] = WHOLE_YEAR
        else:
            labels[row] = f"{cell} {part}".strip()
    return labels


def _is_whole_year(year: str, part: str) -> bool:
    return year.isdecimal() and (part.lower() in _CODES_OF_WHOLE_YEAR or part in headings.SUMMARY)

"""Joins dates that are spread over a year column and a month, quarter or week column."""

import re

import numpy as np

from nightcast.sources.files import headings
from nightcast.sources.files.grid import Cells
from nightcast.sources.files.spellings import month_number

WHOLE_YEAR = "Total"

_CODE = re.compile(r"m(0?[1-9]|1[0-2])|(?:q|qtr ?|quarter )0?([1-4])", re.IGNORECASE)
_CODES_OF_WHOLE_YEAR = ("", "m13", "q05", "a01", "year")


def part_of_year(text: str) -> str | None:
    """A month or quarter in words or codes, as the end of a date: Mar and M03 give "-03"."""
    if month := month_number(text):
        return f"-{month:02}"
    if found := _CODE.fullmatch(text):
        return f"-{int(found[1]):02}" if found[1] else f"Q{found[2]}"
    return None


def join_parts(years: Cells, parts: Cells, prefix: str, days: Cells) -> Cells:
    """A date text for each row. `prefix` goes before a part that is a bare number.

    A year is carried down, as tables often show it only once. `days` has one column or none.
    """
    endings = {
        part: f"{prefix}{int(part)}" if part.isdecimal() and len(part) < 3 else part_of_year(part)
        for part in set(parts)
    }
    labels = np.empty(len(years), object)
    year = ""
    for row, (cell, part, day) in enumerate(zip(years, parts, days.tolist(), strict=True)):
        year = cell or year
        if ending := endings[part]:
            labels[row] = "-".join([year + ending, *day])
        elif cell.isdecimal() and (
            part.lower() in _CODES_OF_WHOLE_YEAR or part in headings.SUMMARY
        ):
            labels[row] = WHOLE_YEAR
        else:
            labels[row] = f"{cell} {part}".strip()
    return labels

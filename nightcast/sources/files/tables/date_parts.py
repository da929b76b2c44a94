"""Joins dates that are spread over a year column and a month, quarter or week column."""

import re

import numpy as np

from nightcast.date_spellings import month_number, parse_date
from nightcast.periods import Frequency
from nightcast.sources.files import headings
from nightcast.sources.files.grid import Cells

WHOLE_YEAR = "M13"
ROMAN_QUARTERS = ("I", "II", "III", "IV")

_MONTH = re.compile(r"m(0?[1-9]|1[0-2])|(0?[1-9]|1[0-2]) ?月", re.IGNORECASE)
_QUARTER = re.compile(
    r"(?:q|qtr ?|quarter )0?([1-4])|([1-4])(?:\.|st|nd|rd|th) (?:quartal|quarter)", re.IGNORECASE
)
_COUNT = re.compile(r"([0-9]{1,2})(?:\.0+)?")
_FOUR_DIGITS = re.compile(r"\d{4}(\.0)?")
_CODES_OF_WHOLE_YEAR = ("M13", "Q05", "S03", "A01")
_NOTE_MARKS = ("※", "注", "*")


def part_of_year(text: str) -> str | None:
    """A month or quarter in words or codes, as the end of a date: Mar and M03 give "M3"."""
    if not any(map(str.isalpha, text)):
        return None
    if month := month_number(text):
        return f"M{month}"
    for code, pattern in (("M", _MONTH), ("Q", _QUARTER)):
        if found := pattern.fullmatch(text):
            return f"{code}{int(found[1] or found[2])}"
    if text in ROMAN_QUARTERS:
        return f"Q{ROMAN_QUARTERS.index(text) + 1}"
    return WHOLE_YEAR if text.upper() in _CODES_OF_WHOLE_YEAR else None


def year_of(text: str) -> str | None:
    """The digits of a year, which may be flagged or counted in a Japanese era."""
    if _FOUR_DIGITS.fullmatch(text):
        return text[:4]
    date = parse_date(text, "ymd") if "年" in text or _FOUR_DIGITS.fullmatch(text[:4]) else None
    is_year = date and date.grain is Frequency.ANNUAL and not re.search(r"[-/]", text)
    return str(date.year) if date and is_year else None


def small_count(text: str) -> int | None:
    """The number of a month, quarter, week or day."""
    return int(found[1]) if (found := _COUNT.fullmatch(text)) else None


def join_parts(years: Cells, parts: Cells, code: str, days: Cells | None) -> Cells:
    """A date text for each row. `code` is M, Q or W, for a part that is a bare number.

    A year is carried down, as tables often show it only once.
    """
    endings = {part: _ending(part, code) for part in set(parts)}
    digits = {cell: year_of(cell) or cell.removesuffix(".0") for cell in set(years)}
    labels = np.empty(len(years), object)
    year = ""
    for row, (cell, part) in enumerate(zip(years, parts, strict=True)):
        if cell and not cell.startswith(_NOTE_MARKS):
            year = digits[cell]
        ending = endings[part]
        if ending and days is not None:
            labels[row] = f"{year}-{ending[1:]}-{days[row].removesuffix('.0')}"
        elif ending:
            labels[row] = year + ending
        elif digits[cell].isdecimal() and (
            part.lower() in ("", "year") or part in headings.SUMMARY
        ):
            labels[row] = year + WHOLE_YEAR
        else:
            labels[row] = f"{cell} {part}".strip()
    return labels


def _ending(part: str, code: str) -> str | None:
    count = small_count(part)
    if count == 13 and code == "M":
        return "-13"  # Unlike the code M13, this may be a mistake.
    return f"{code}{count}" if count else part_of_year(part)

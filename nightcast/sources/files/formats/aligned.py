"""Splits text whose columns are set apart by spaces."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from nightcast.errors import DataError
from nightcast.sources.files import limits
from nightcast.sources.files.dates.spellings import is_date
from nightcast.sources.files.grid import Grid, grid_from_cells
from nightcast.sources.files.values.spellings import is_missing, is_number

_WORD = re.compile(r'"[^"]*"|year (?:month|quarter)\b|[^ \t]+', re.IGNORECASE)
_PHRASE = re.compile(r"[^ \t]+(?: [^ \t]+)*")
_WIDE_GAP = re.compile(r"\t|  ")
_MOST_WORDS_IN_A_DATE = 4


@dataclass(frozen=True, slots=True)
class Word:
    text: str
    start: int
    end: int


def split_words(line: str) -> list[Word]:
    """Split at spaces, except those inside a date such as "31 Jan 2024"."""
    words = _find(_WORD, line)
    for first in (0, 1):
        for stop in range(min(first + _MOST_WORDS_IN_A_DATE, len(words)), first + 1, -1):
            start, end = words[first].start, words[stop - 1].end
            if not _WIDE_GAP.search(line, start, end) and is_date(line[start:end]):
                return [*words[:first], Word(line[start:end], start, end), *words[stop:]]
    return words


def split_aligned(lines: Sequence[str]) -> Grid:
    rows = []
    n_cells = 0
    for line in lines:
        rows.append(split_words(line))
        n_cells += len(rows[-1])
        limits.check_limit(n_cells, limits.MAX_CELLS, "cells")
    is_data = [_is_data(row) for row in rows]
    data = [row for row, holds_data in zip(rows, is_data, strict=True) if holds_data]
    width = max(map(len, data), default=0)
    columns = _aligned_columns([row for row in data if len(row) == width])

    cells: list[str] = []
    widths = []
    for index, (line, words) in enumerate(zip(lines, rows, strict=True)):
        if is_data[index] and len(words) < width:
            row = _place_under(columns, words, index + 1)
        else:
            row = [word.text for word in words] if is_data[index] else _prose(line, words, width)
        cells += row
        widths.append(len(row))
    return grid_from_cells(cells, widths, range(1, len(lines) + 1))


def _find(pattern: re.Pattern[str], line: str) -> list[Word]:
    return [Word(found[0].strip('"').strip(), *found.span()) for found in pattern.finditer(line)]


def _is_data(words: Sequence[Word]) -> bool:
    legible = sum(is_number(w.text) or is_missing(w.text) or is_date(w.text) for w in words)
    return legible > 1 and legible > len(words) / 2


def _prose(line: str, words: Sequence[Word], width: int) -> list[str]:
    """A header has a word for each column, or else wider gaps between them; a title has neither."""
    phrases = _find(_PHRASE, line)
    is_by_word = len(words) == width != len(phrases) or (words and is_date(words[0].text))
    return [word.text for word in (words if is_by_word else phrases)]


def _aligned_columns(full_rows: Sequence[Sequence[Word]]) -> list[range]:
    """The character positions of each column, or nothing if the columns do not line up."""
    columns: list[range] = []
    for words in zip(*full_rows, strict=True):
        starts, ends = {word.start for word in words}, {word.end for word in words}
        if columns and min(starts) <= columns[-1].stop:
            return []
        columns.append(range(min(starts), max(ends)))
    return columns


def _place_under(columns: Sequence[range], words: Sequence[Word], line: int) -> list[str]:
    """A line with blank cells: only its position says which column a value belongs to."""
    row = [""] * len(columns)
    for word in words:
        under = [i for i, at in enumerate(columns) if word.start < at.stop and at.start < word.end]
        if len(under) != 1 or row[under[0]]:
            raise DataError(
                f"Line {line} has fewer cells than other lines, and they do not line up. "
                "Write NA for a missing value."
            )
        row[under[0]] = word.text
    return row

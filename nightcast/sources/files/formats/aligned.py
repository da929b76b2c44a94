"""Splits text whose columns are set apart by spaces."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest

from nightcast.date_spellings import is_date
from nightcast.errors import DataError
from nightcast.sources.files import limits
from nightcast.sources.files.grid import Grid, Realigned, grid_from_cells
from nightcast.sources.files.values.spellings import is_missing, is_number

_WORD = re.compile(r'"[^"]*"|year (?:month|quarter)\b|[^ \t]+', re.IGNORECASE)
_ANY_WORD = re.compile(r"[^ \t]+")
_PHRASE = re.compile(r"[^ \t]+(?: [^ \t]+)*")
_COMMENT_MARK = re.compile(r"^ *[#%]+")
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
        limits.check_limit(len(line.split(None, limits.MAX_COLUMNS)), limits.MAX_COLUMNS, "columns")
        rows.append(split_words(line))
        n_cells += len(rows[-1])
        limits.check_limit(n_cells, limits.MAX_CELLS, "cells")
    is_data = [_is_data(row) for row in rows]
    data = [row for row, holds_data in zip(rows, is_data, strict=True) if holds_data]
    width = max(map(len, data), default=0)
    columns = _aligned_columns([row for row in data if len(row) == width])

    first = is_data.index(True) if data else 0
    header = _header(lines[:first], columns, width)

    table = []
    for index, (line, words) in enumerate(zip(lines, rows, strict=True)):
        if is_data[index]:
            table.append(_values(words, columns, width, index + 1))
        elif index in header or _COMMENT_MARK.match(line):
            row = header.get(index, [line.strip()])
            table.append(_realigned(row, former=_prose(line, words, width)))
        else:
            table.append(_prose(line, words, width))
    cells = list(chain.from_iterable(table))
    return grid_from_cells(cells, list(map(len, table)), range(1, len(lines) + 1))


def _find(pattern: re.Pattern[str], line: str) -> list[Word]:
    return [Word(found[0].strip('"').strip(), *found.span()) for found in pattern.finditer(line)]


def _is_data(words: Sequence[Word]) -> bool:
    legible = sum(is_number(w.text) or is_missing(w.text) or is_date(w.text) for w in words)
    return legible > 1 and legible > len(words) / 2


def _values(words: Sequence[Word], columns: Sequence[range], width: int, line: int) -> list[str]:
    row = [word.text for word in words] if len(words) == width else _place_under(columns, words)
    if not row:
        raise DataError(
            f"Line {line} has fewer cells than other lines, and they do not line up. "
            "Write NA for a missing value."
        )
    return row


def _header(above: Sequence[str], columns: Sequence[range], width: int) -> dict[int, list[str]]:
    """The lines of headings just above the data. A "#" that starts one heads no column."""
    header: dict[int, list[str]] = {}
    for index, line in reversed(list(enumerate(above))):
        if not any(map(str.isalpha, line)):
            continue
        bare = _COMMENT_MARK.sub(lambda mark: " " * len(mark[0]), line)
        phrases, words = _find(_PHRASE, bare), split_words(bare)
        words = words if len(words) == width else _find(_ANY_WORD, bare)
        if len(phrases) == width:
            header[index] = [phrase.text for phrase in phrases]
        elif len(phrases) > 1 and (placed := _place_under(columns, phrases)):
            header[index] = placed
        elif len(words) == width and (not header or len(phrases) > 1):
            header[index] = [word.text for word in words]
        else:
            break
    return header


def _realigned(row: Sequence[str], former: Sequence[str]) -> list[str]:
    cells: list[str] = []
    for text, former_text in zip_longest(row, former, fillvalue=""):
        cells.append(cell := Realigned(text))
        cell.former = former_text
    return cells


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


def _place_under(columns: Sequence[range], words: Sequence[Word]) -> list[str]:
    """A line with blank cells, or nothing unless each word stands in a column of its own."""
    row = [""] * len(columns)
    for word in words:
        first = bisect_right(columns, word.start, key=lambda column: column.stop)
        n_under = sum(column.start < word.end for column in columns[first : first + 2])
        if n_under != 1 or row[first]:
            return []
        row[first] = word.text
    return row

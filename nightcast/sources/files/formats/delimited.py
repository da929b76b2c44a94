"""Splits text into cells, at whichever separator leaves the most dates and numbers whole."""

import csv
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from nightcast.date_spellings import is_date
from nightcast.errors import DataError
from nightcast.sources.files import limits
from nightcast.sources.files.formats.aligned import split_aligned, split_words
from nightcast.sources.files.grid import Grid, grid_from_cells, sample_indices
from nightcast.sources.files.values.spellings import is_number

SPACES = " "
_DELIMITERS = ("\t", ";", ",", "|", SPACES)
_TABS = re.compile(r"\t+")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)


def split_text(text: str, delimiter: str | None) -> Grid:
    limits.check_limit(text.count("\n"), limits.MAX_ROWS, "rows")
    if hint := _EXCEL_HINT.match(text):
        delimiter = delimiter or hint[1]
        text = text[hint.end() - 1 :]
    lines = text.split("\n")
    delimiter = delimiter or _find_delimiter(lines)
    if delimiter == "\t" and _is_aligned_by_tabs(lines):
        lines = [_TABS.sub("\t", line) for line in lines]
    if delimiter == SPACES:
        grid = split_aligned(lines)
    else:
        limits.check_limit(text.count(delimiter), limits.MAX_CELLS, "cells")
        grid = _split_delimited(lines, delimiter)
    return replace(grid, row_word="line", delimiter=delimiter)


def _find_delimiter(lines: Sequence[str]) -> str:
    filled = list(filter(None, lines))
    sample = [filled[index][:1000] for index in sample_indices(len(filled))]
    return max(_DELIMITERS, key=lambda delimiter: _legible_characters(sample, delimiter))


def _is_aligned_by_tabs(lines: Sequence[str]) -> bool:
    """Whether runs of tabs only line columns up: their length varies, but no cell is empty."""
    if not any("\t\t" in line for line in lines):
        return False
    rows = [line.split("\t") for line in lines if "\t" in line.strip()]
    return len({len(row) for row in rows}) > 1 == len({sum(map(bool, row)) for row in rows})


def _legible_characters(lines: Iterable[str], delimiter: str) -> int:
    """How many characters end up in cells that are dates or numbers."""
    total = 0
    for line in lines:
        if delimiter == SPACES:
            cells = [word.text for word in split_words(line)]
        else:
            row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            cells = [cell.strip() for cell in row]
        if len(cells) > 1:
            total += sum(len(cell) for cell in cells if is_number(cell) or is_date(cell))
    # Spaces split any line, so they must do clearly better than a real separator.
    return total * 4 // 5 if delimiter == SPACES else total


def _split_delimited(lines: Sequence[str], delimiter: str) -> Grid:
    try:
        return _parse(lines, delimiter, is_strict=True)
    except DataError:
        # Text after a closing quote is harmless, as long as no quote swallows the next lines.
        return _parse(lines, delimiter, is_strict=False)


def _parse(lines: Sequence[str], delimiter: str, is_strict: bool) -> Grid:
    ended = (line + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=is_strict)
    cells: list[str] = []
    widths = []
    ends = [0]
    try:
        for row in reader:
            if not is_strict and reader.line_num > ends[-1] + 1:
                raise csv.Error
            cells += map(str.strip, row)
            widths.append(len(row))
            ends.append(reader.line_num)
    except csv.Error as error:
        raise DataError(
            f"A quote on line {ends[-1] + 1} is never closed, or a cell there is far too long. "
            "Correct that line."
        ) from error
    return grid_from_cells(cells, widths, ends[1:])

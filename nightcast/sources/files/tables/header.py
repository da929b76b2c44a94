"""Names a table's columns from the rows above its data, which may be stacked or absent."""

import re
from collections.abc import Sequence

from nightcast.sources.files import headings
from nightcast.sources.files.grid import Grid
from nightcast.sources.files.values.spellings import is_number

NAME_JOINER = " / "

_FOOTNOTE_MARK = re.compile(r" [(（]\d[)）]$")

_Levels = dict[int, list[str]]


def read_header(above: Grid, labels: Sequence[str], is_used: Sequence[bool]) -> list[str]:
    """A heading for each column of `above`, "" where it has none.

    `labels` are the cells over the dates, and `is_used` marks the columns that hold anything.
    Of stacked rows, only as many are taken as it needs to tell those columns apart.
    """
    rows = [row for row, label in enumerate(labels) if _has_headings(above, row, label)]
    if not rows:
        return [""] * len(is_used)
    top = _top_of_block(above, rows[-1])
    main, *others = sorted(rows, key=lambda row: _rank(row, labels[row], is_title=row < top))
    levels = {main: list(above.cells[main])}
    for row in others:
        n_names = _count_names(levels, is_used)
        if n_names == sum(is_used):
            break
        level = list(above.cells[row])
        if row < top and sum(map(bool, level)) < 2:
            continue
        if row < rows[-1]:
            level = _spread_merged(level, is_used)
        if _count_names({**levels, row: level}, is_used) > n_names:
            levels[row] = level
    if main < max(levels):
        levels[main] = _spread_merged(levels[main], is_used)
    elif len(levels) > 1 and _count_names({main: levels[main]}, is_used) == 1:
        del levels[main]
    return _joined(levels)


def _has_headings(above: Grid, row: int, label: str) -> bool:
    """Numbers may be names, but not in a row such as FRED-MD's transformation codes."""
    filled = list(filter(None, above.cells[row]))
    is_first = row == 0 and label not in headings.PROPERTY and label not in headings.SUMMARY
    if filled and (is_first or label in headings.CALENDAR):
        return True
    return sum(map(is_number, filled)) < len(filled) / 2


def _top_of_block(above: Grid, row: int) -> int:
    """A blank row sets a title block apart from the header."""
    while row > 0 and above.positions[row - 1] + 1 == above.positions[row]:
        row -= 1
    return row


def _rank(row: int, label: str, is_title: bool) -> tuple[int, int]:
    """First the row labelled "Date" or "Series", then the lowest with a label, then the top."""
    if label in headings.PROPERTY or label in headings.PUBLICATION:
        return 4, row
    if is_title:
        return 3, row
    if label in headings.CALENDAR or label in headings.SERIES:
        return 0, -row
    return (1, -row) if label else (2, row)


def _count_names(levels: _Levels, is_used: Sequence[bool]) -> int:
    return len({name for name, used in zip(_joined(levels), is_used, strict=True) if used and name})


def _joined(levels: _Levels) -> list[str]:
    if len(levels) == 1:
        return next(iter(levels.values()))
    stacks = zip(*(levels[row] for row in sorted(levels)), strict=True)
    return [NAME_JOINER.join(_FOOTNOTE_MARK.sub("", c) for c in stack if c) for stack in stacks]


def _spread_merged(cells: Sequence[str], is_used: Sequence[bool]) -> list[str]:
    """A cell merged over several columns has its text in the first of them only."""
    spread = [""]
    for cell, used in zip(cells, is_used, strict=True):
        spread.append(cell or (spread[-1] if used else ""))
    return spread[1:]

"""Names a table's columns from the rows above its data, which may be stacked or absent."""

import re
from collections.abc import Sequence
from itertools import accumulate

from nightcast.sources.files import headings
from nightcast.sources.files.grid import Cells, Grid
from nightcast.sources.files.numerals import is_number

NAME_JOINER = " / "

_FOOTNOTE_MARK = re.compile(r" \(\d\)$")


def read_header(above: Grid, labels: Cells, is_used: Sequence[bool]) -> list[str]:
    """A heading for each column of `above`, "" where it has none.

    `labels` are the cells over the dates, and `is_used` marks the columns that hold anything.
    Of stacked rows, only as many are taken as it needs to tell those columns apart.
    """
    rows = _header_rows(above, labels)
    if not rows:
        return [""] * len(is_used)
    main, *others = sorted(rows, key=lambda row: _rank(row, labels[row]))
    levels = {main: list(above.cells[main])}
    for row in others:
        if _count_names(levels, is_used) == sum(is_used):
            break
        level = list(above.cells[row])
        if row < max(rows):
            level = _spread_merged(level)
        if _count_names({**levels, row: level}, is_used) > _count_names(levels, is_used):
            levels[row] = level
    if main < max(levels):
        levels[main] = _spread_merged(levels[main])
    return _joined(levels)


def _header_rows(above: Grid, labels: Cells) -> list[int]:
    """The last unbroken run of rows with headings. A blank row sets a title block apart."""
    rows: list[int] = []
    for row in reversed(range(len(labels))):
        if rows and above.positions[row] + 1 < above.positions[row + 1]:
            break
        filled = list(filter(None, above.cells[row]))
        if filled and (_heads_numbers(labels[row], row) or not all(map(is_number, filled))):
            rows.append(row)
    return rows


def _heads_numbers(label: str, row: int) -> bool:
    """Whether numbers in this row are names, unlike FRED-MD's row of transformation codes."""
    return label in headings.CALENDAR or (row == 0 and label not in headings.PROPERTY)


def _rank(row: int, label: str) -> tuple[int, int]:
    """The row that says "Date" comes first, then the lowest with a label, then the highest."""
    if label in headings.CALENDAR:
        return 0, -row
    if label in headings.PROPERTY:
        return 3, row
    return (1, -row) if label else (2, row)


def _count_names(levels: dict[int, list[str]], is_used: Sequence[bool]) -> int:
    return len({name for name, used in zip(_joined(levels), is_used, strict=True) if used and name})


def _joined(levels: dict[int, list[str]]) -> list[str]:
    if len(levels) == 1:
        return next(iter(levels.values()))
    stacks = zip(*(levels[row] for row in sorted(levels)), strict=True)
    return [NAME_JOINER.join(_FOOTNOTE_MARK.sub("", c) for c in stack if c) for stack in stacks]


def _spread_merged(cells: list[str]) -> list[str]:
    """A cell merged over several columns has its text in the first of them only."""
    return list(accumulate(cells, lambda left, cell: cell or left))

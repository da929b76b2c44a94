"""Finds the rows of a header, and the columns that each of their cells stands over."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from nightcast.date_spellings import is_date
from nightcast.sources.files import headings
from nightcast.sources.files.grid import Cells, Grid, Merged, Realigned
from nightcast.sources.files.values.spellings import is_number

_BRACKETED = re.compile(r"[(\[（].*[)\]）]")


@dataclass(frozen=True, eq=False)
class HeaderRow:
    """`label` stands over the dates. In `spread`, a merged cell's text fills all of its columns."""

    index: int
    label: str
    cells: list[str]
    spread: list[str]
    is_title: bool

    @property
    def is_property(self) -> bool:
        return self.label in headings.PROPERTY or self.label in headings.PUBLICATION

    @property
    def is_aside(self) -> bool:
        """Whether the row says something of its columns, but makes poor names for them."""
        filled = list(filter(None, self.cells))
        if self.label in headings.ASIDE or self.has_line_numbers:
            return True
        is_dates = self.label not in headings.CALENDAR and all(map(is_date, filled))
        return is_dates or all(map(_BRACKETED.fullmatch, filled))

    @property
    def has_line_numbers(self) -> bool:
        return self.label in headings.LINE and any(map(str.isdecimal, self.cells))


def header_rows(above: Grid, labels: Cells, is_used: Sequence[bool]) -> list[HeaderRow]:
    """The rows, those most likely to hold names first. A blank cell continues its neighbour."""
    found = [row for row, label in enumerate(labels) if _has_headings(above, row, label)]
    top = _top_of_block(above, found[-1]) if found else 0
    rows = []
    for index in found:
        cells = above.cells[index].tolist()
        spread = _spread_right(cells, is_used) if index < found[-1] else cells
        rows.append(HeaderRow(index, labels[index], cells, spread, is_title=index < top))
    return sorted(rows, key=_rank)


def with_true_spans(rows: Sequence[HeaderRow], is_used: Sequence[bool]) -> list[HeaderRow]:
    """The rows, with each heading over no more columns than the file shows it to cover."""
    downwards = _unwrapped(sorted(rows, key=lambda row: row.index))
    if all(row.is_title or row.is_aside or row.is_property for row in rows):
        # What seemed a blank line under a title was a note of several lines.
        downwards = [replace(row, is_title=False) for row in downwards]
    starts: set[int] = set()
    corrected = []
    for row in downwards:
        spread = _merged_spans(row) if row is not downwards[-1] else None
        if spread is None:
            ends = starts | _totals_of_all(row, downwards[-1])
            continues = [bool(text) and at not in ends for at, text in enumerate(row.spread)]
            spread = _spread_right(row.cells, continues)
        corrected.append(replace(row, spread=spread))
        spans = any(used and not cell for cell, used in zip(row.cells, is_used, strict=True))
        if spans and not (row.is_title or row.is_aside or row.is_property):
            starts |= {at for at, cell in enumerate(row.cells) if cell}
    return sorted(corrected, key=_rank)


def _merged_spans(row: HeaderRow) -> list[str] | None:
    """Where a workbook merges a row's cells, there is nothing to guess."""
    own = set(filter(None, row.cells))
    spread = [c.anchor if isinstance(c, Merged) and c.anchor in own else c for c in row.cells]
    return spread if spread != row.cells else None


def _unwrapped(rows: Sequence[HeaderRow]) -> list[HeaderRow]:
    """Aligned text breaks a long heading over several lines."""
    joined: list[HeaderRow] = []
    was_aligned = False
    for row in rows:
        is_aligned = not row.label and any(isinstance(cell, Realigned) for cell in row.cells)
        cells = row.cells
        if is_aligned and was_aligned and joined[-1].index + 1 == row.index:
            cells = [f"{a} {b}".strip() for a, b in zip(joined.pop().cells, cells, strict=True)]
        joined.append(replace(row, cells=cells, spread=cells) if cells is not row.cells else row)
        was_aligned = is_aligned
    return joined


def _totals_of_all(row: HeaderRow, lowest: HeaderRow) -> set[int]:
    """A lone "Total" after several groups of columns belongs to none of them."""
    totals = [at for at, cell in enumerate(lowest.cells) if cell in headings.SUMMARY]
    groups = [at for at, cell in enumerate(row.cells) if cell]
    is_lone = len(totals) == 1 < len(groups) and totals[0] - groups[-1] >= groups[-1] - groups[-2]
    return set(totals) if is_lone else set()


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


def _rank(row: HeaderRow) -> tuple[int, int]:
    """First the row labelled "Date" or "Series", then the lowest with a label, then the top."""
    if row.is_property:
        return 4, row.index
    if row.is_title:
        return 3, row.index
    if row.label in headings.CALENDAR or row.label in headings.SERIES:
        return 0, -row.index
    return (1, -row.index) if row.label else (2, row.index)


def _spread_right(cells: Sequence[str], may_continue: Sequence[bool]) -> list[str]:
    spread = [""]
    for cell, continues in zip(cells, may_continue, strict=True):
        spread.append(cell or (spread[-1] if continues else ""))
    return spread[1:]

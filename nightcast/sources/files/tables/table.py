"""Finds the table in a grid: dated rows under named columns."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from nightcast.config.files import FileSource
from nightcast.errors import DataError
from nightcast.sources.files import headings
from nightcast.sources.files.dates import checks
from nightcast.sources.files.dates.column import ReadDates, read_dates
from nightcast.sources.files.dates.spellings import is_date
from nightcast.sources.files.grid import Cells, Grid
from nightcast.sources.files.quoting import quoted
from nightcast.sources.files.tables.date_column import DateColumn, find_date_column
from nightcast.sources.files.tables.header import read_header
from nightcast.sources.files.tables.rows import NoTableError, find_rows
from nightcast.sources.files.values.spellings import is_number

_CORNER = 40


@dataclass(frozen=True, eq=False)
class Table:
    """The data rows without their date columns, with each row's date and its text.

    `preamble` is what stands above them, and `n_totals` counts the rows of totals left out.
    """

    body: Grid
    dates: ReadDates
    labels: Cells
    n_totals: int
    headings: list[str]
    n_left_of_dates: int
    preamble: Grid


def find_table(grid: Grid, source: FileSource) -> Table:
    """The dates may run down a column or along a row."""
    ways = (grid, grid.transposed())
    for turned in reversed(ways) if _has_dates_across(grid) else ways:
        if found := find_date_column(turned, source):
            return _table(turned, found, source)
    if source.date_column:
        raise NoTableError(
            f"No column is headed {quoted(source.date_column)}. Correct `date_column`."
        )
    raise NoTableError(
        "No column of dates with numbers beside them was found. Add dates such as 2024-01-31, "
        "or say how to read the file with `date_column`, `date_format` or `delimiter`."
    )


def _has_dates_across(grid: Grid) -> bool:
    holds_date = np.vectorize(is_date, otypes=[bool])(grid.cells[:_CORNER, :_CORNER])
    return bool(
        holds_date.sum(axis=1).max(initial=0) > max(holds_date.sum(axis=0).max(initial=0), 2)
    )


def _table(grid: Grid, found: DateColumn, source: FileSource) -> Table:
    dates = read_dates(found.labels, source, found.are_years)
    if not dates.is_valid.any():
        raise NoTableError(
            f"Dates such as {quoted(found.labels[len(found.labels) // 2])} cannot be read. "
            'Say how they are written, as in date_format = "%d/%m/%Y".'
        )
    undated = grid.without(found.columns)
    rows = find_rows(undated, found.labels, dates.is_valid)
    body, dates = undated.take(rows.data), dates.take(rows.data)
    if len(found.columns) > 1:
        checks.refuse_fiscal_years(dates.days[dates.is_valid])
    if not source.date_format:
        checks.refuse_swapped_months(dates.days[dates.is_valid])

    above = _align_short_header(grid.take(rows.above), found.columns[0])
    is_used = [any(column) for column in body.cells.T]
    labels = above.cells[:, found.columns[0]].tolist()
    names = read_header(above.without(found.columns), labels, is_used)
    if grid.is_transposed:
        # Titles and footnotes have turned into the headings of empty columns.
        names = [name if used else "" for name, used in zip(names, is_used, strict=True)]
    elif grid.delimiter and any(names):
        _refuse_spilt_cells(body, names)

    return Table(
        body=body,
        dates=dates,
        labels=found.labels[rows.data],
        n_totals=rows.n_totals,
        headings=names,
        n_left_of_dates=min(found.columns),
        preamble=above,
    )


def _align_short_header(above: Grid, date_column: int) -> Grid:
    """R writes no heading over its row names, so that "date" stands one column too far left."""
    if len(above.cells) and date_column > 0:
        header = above.cells[-1]
        if header[date_column - 1] in headings.DATE and not header[-1]:
            return replace(above, cells=np.vstack([above.cells[:-1], np.roll(header, 1)]))
    return above


def _refuse_spilt_cells(body: Grid, names: list[str]) -> None:
    """An unquoted 1,234 is two cells, and the first alone would pass for the value."""
    width = max(index for index, name in enumerate(names) if name) + 1
    may_split_numbers = body.delimiter in (",", " ")
    for row in np.flatnonzero(body.cells[:, width:].astype(bool).any(axis=1)).tolist():
        cells = body.cells[row]
        is_pushed_right = not cells[width - 1] and any(map(is_number, cells[width:]))
        is_split = any(is_number(a) and b[:1].isdecimal() for a, b in pairwise(cells))
        if is_pushed_right or (may_split_numbers and is_split):
            raise DataError(
                f"There are more cells on {body.place(row)} than in the header. Put quotes around "
                "numbers that contain the separator, and give every column a heading."
            )

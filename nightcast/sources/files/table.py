"""Finds the table in a grid: dated rows under named columns."""

from dataclasses import dataclass

import numpy as np

from nightcast.arrays import Dates
from nightcast.config.files import FileSource
from nightcast.errors import DataError
from nightcast.sources.files import headings
from nightcast.sources.files.date_column import DateColumn, find_date_column
from nightcast.sources.files.dates import read_dates
from nightcast.sources.files.grid import Grid, quoted
from nightcast.sources.files.header import read_header
from nightcast.sources.files.numerals import is_number
from nightcast.sources.files.rows import NoTableError, find_rows

_ORDER_WORDS = {"mdy": "month first", "dmy": "day first", "ymd": "year first"}


@dataclass(frozen=True, eq=False)
class Table:
    """The data rows without their date columns, with a date for each row.

    `preamble` is what stands above them, and `remarks` say what was assumed or left out.
    """

    body: Grid
    days: Dates
    headings: list[str]
    n_left_of_dates: int
    preamble: Grid
    remarks: tuple[str, ...]


def find_table(grid: Grid, source: FileSource) -> Table:
    """The dates may run down a column or along a row."""
    for turned in (grid, grid.transposed()):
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


def _table(grid: Grid, found: DateColumn, source: FileSource) -> Table:
    dates = read_dates(found.labels, source, found.are_years)
    if not dates.is_valid.any():
        raise NoTableError(
            f"Dates such as {quoted(found.labels[len(found.labels) // 2])} cannot be read. "
            'Say how they are written, as in date_format = "%d/%m/%Y".'
        )
    undated = grid.without(found.columns)
    rows = find_rows(undated, found.labels, dates)
    body, days = undated.take(rows.data), dates.days[rows.data]
    if len(found.columns) > 1:
        _refuse_fiscal_years(days)

    above = _align_short_header(grid.take(rows.above), found.columns[0])
    is_used = body.cells.astype(bool).any(axis=0).tolist()
    names = read_header(above.without(found.columns), above.cells[:, found.columns[0]], is_used)
    _refuse_spilt_cells(body, names)

    remarks = [f"dates read {_ORDER_WORDS[dates.order]}"] if dates.order else []
    if rows.n_totals:
        remarks.append(f"rows of totals left out: {rows.n_totals}")
    return Table(body, days, names, min(found.columns), above, tuple(remarks))


def _align_short_header(above: Grid, date_column: int) -> Grid:
    """R writes no heading over its row names, so that "date" stands one column too far left."""
    if len(above.cells) and date_column > 0:
        header = above.cells[-1]
        if header[date_column - 1] in headings.DATE and not header[-1]:
            header[:] = np.roll(header, 1)
    return above


def _refuse_spilt_cells(body: Grid, names: list[str]) -> None:
    """An unquoted 1,234 is two cells, and the first alone would pass for the value."""
    if body.delimiter not in (",", " ") or body.row_word != "line" or not any(names):
        return
    beyond = body.cells[:, max(index for index, name in enumerate(names) if name) + 1 :]
    for row in np.flatnonzero(beyond.astype(bool).any(axis=1)):
        if any(map(is_number, beyond[row])):
            raise DataError(
                f"There are more cells on {body.place(row)} than in the header. Put quotes around "
                f"numbers that contain {body.delimiter!r}, or give every column a heading."
            )


def _refuse_fiscal_years(days: Dates) -> None:
    """Where January follows the December of the same year, sorting would shuffle the months."""
    steps = np.diff(days.astype("datetime64[M]").astype(np.int64))
    if (steps == -11).any() and (steps == 13).any() and np.mean(steps == 1) > 0.75:
        raise DataError(
            "Its years seem to be fiscal years, as January follows December within one of them. "
            "Give each month its calendar year."
        )

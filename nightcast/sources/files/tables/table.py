"""Finds the table in a grid: dated rows under named columns."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, takewhile

import numpy as np

from nightcast.arrays import Dates, Ints
from nightcast.config.files import FileSource
from nightcast.date_spellings import is_date
from nightcast.errors import DataError
from nightcast.sources.files import headings
from nightcast.sources.files.dates import checks
from nightcast.sources.files.dates.column import read_dates
from nightcast.sources.files.dates.periods import ReadDates
from nightcast.sources.files.grid import Cells, Grid, NoTableError
from nightcast.sources.files.quoting import quoted
from nightcast.sources.files.tables.date_column import DateColumn, find_date_column
from nightcast.sources.files.tables.header import Field, Heading, read_header
from nightcast.sources.files.tables.rows import find_rows
from nightcast.sources.files.values.spellings import is_gap, is_number

_CORNER = 40
_CAPTIONS = 4


@dataclass(frozen=True, eq=False)
class Table:
    """The data rows without their date columns, with each row's date and its text.

    `preamble` is all that stands above them, and `captions` are the lines of the title. `n_totals`
    counts the rows of totals left out. `vintages` has a row for each, with the days of its
    publication and of any withdrawal.
    """

    body: Grid
    dates: ReadDates
    labels: Cells
    n_totals: int
    columns: list[Heading]
    n_left_of_dates: int
    preamble: Grid
    captions: list[str]
    vintages: Dates | None = None

    @cached_property
    def headings(self) -> list[str]:
        return [column.name for column in self.columns]

    @cached_property
    def is_sdmx(self) -> bool:
        """In that standard, every other column is a dimension or an attribute of OBS_VALUE."""
        return any(name in headings.SDMX_VALUE for name in self.headings)


def find_table(grid: Grid, source: FileSource) -> Table:
    """The dates may run down a column or along a row."""
    ways = (grid, grid.transposed())
    for turned in reversed(ways) if _has_dates_across(grid) and not source.vintages else ways:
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
    """Distinct dates are counted, as a header may repeat one date of release over each column."""
    corner = grid.cells[:_CORNER, :_CORNER]
    across, down = (
        max((sum(map(is_date, set(line))) for line in lines), default=0)
        for lines in (corner, corner.T)
    )
    return across > max(down, 2)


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
    columns = read_header(
        above.without(found.columns), above.cells[:, found.columns[0]], body.cells
    )
    if grid.is_transposed:
        columns = _with_fields_of_margins(columns, undated, found.labels, rows.data)
        shared = _properties(grid.cells.T[:_CORNER])
        columns = [replace(column, fields=(*shared, *column.fields)) for column in columns]
        # Titles and footnotes have turned into the headings of empty columns.
        columns = [
            c if any(cells) else Heading() for c, cells in zip(columns, body.cells.T, strict=True)
        ]
    elif grid.delimiter and any(column.name for column in columns):
        _refuse_spilt_cells(body, [column.name for column in columns])

    return Table(
        body=body,
        dates=dates,
        labels=found.labels[rows.data],
        n_totals=rows.n_totals,
        columns=columns,
        n_left_of_dates=min(found.columns),
        preamble=above,
        captions=_captions(grid.cells.T if grid.is_transposed else above.cells),
    )


def _captions(rows: Cells) -> list[str]:
    lines = (list(filter(None, row)) for row in rows[:_CAPTIONS])
    return [line[0] for line in takewhile(lambda line: len(line) < 2, lines) if line]


def _properties(rows: Cells) -> list[Field]:
    """Lines of a title block such as "Unit of measure, Million euro"."""
    pairs = [pair for row in rows if len(pair := list(filter(None, row))) == 2]
    kinds = (headings.UNITS, headings.ADJUSTMENT)
    return [Field(*pair) for pair in pairs if any(pair[0] in kind for kind in kinds)]


def _with_fields_of_margins(
    columns: list[Heading], turned: Grid, labels: Cells, data: Ints
) -> list[Heading]:
    """With dates along the top, a line may give the units of those below; a last column, more."""
    trailing = [row for row in range(data[-1] + 1, len(labels)) if labels[row]][:_CORNER]
    described = []
    section: list[Field] = []
    for column, cells in zip(columns, turned.cells.T, strict=True):
        first = cells[data[0]]
        if first and not is_number(first) and not is_gap(first) and not any(cells[data[1:]]):
            section = [Field("", first)]
        own = [Field(labels[row], cells[row]) for row in trailing if cells[row]]
        described.append(replace(column, fields=(*column.fields, *section, *own)))
    return described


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

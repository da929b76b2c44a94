"""Finds the column, or the year and month columns, that date a grid's rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from nightcast.config.files import FileSource
from nightcast.date_spellings import is_date, month_number
from nightcast.errors import DataError
from nightcast.sources.files import headings
from nightcast.sources.files.dates.bare_numbers import is_bare_number
from nightcast.sources.files.dates.column import parse_with_format, read_dates
from nightcast.sources.files.dates.periods import calendar_fill, name_same_periods
from nightcast.sources.files.grid import Cells, Grid, NoTableError, sample_indices
from nightcast.sources.files.headings import Names
from nightcast.sources.files.tables.date_parts import (
    ROMAN_QUARTERS,
    WHOLE_YEAR,
    join_parts,
    part_of_year,
    small_count,
    year_of,
)
from nightcast.sources.files.values.spellings import is_number

_TOP_ROWS = 200
_SPARSE = 10
_LONGEST_HEADING = 30


@dataclass(frozen=True, eq=False)
class DateColumn:
    """A date text for each row of the grid, taken from `columns`."""

    labels: Cells
    columns: tuple[int, ...]
    are_years: bool = False


def find_date_column(grid: Grid, source: FileSource) -> DateColumn | None:
    """Dates of publication are the last resort, as they seldom date the values."""
    search = _Search(grid, source)
    if source.date_column:
        return search.stated(source.date_column)
    spelt = search.spelt_columns()
    of_periods = [column for column in spelt if not search.is_named(column, headings.PUBLICATION)]
    found = search.one_of(of_periods) or search.numeric()
    holds_vintages = source.vintages and not grid.is_transposed
    return found or (None if holds_vintages else search.one_of(spelt))


def _is_numeric(text: str) -> bool:
    return is_bare_number(text) or year_of(text) is not None


class _Search:
    """The header is not known yet, so a column's name is any text near its top.

    What a column holds is judged on a sample of the rows with numbers, which leaves out titles.
    """

    def __init__(self, grid: Grid, source: FileSource) -> None:
        self._cells = grid.cells
        self._source = source
        self._columns = range(grid.cells.shape[1])
        self._names: dict[int, set[str]] = {}
        rows = np.flatnonzero(grid.cells.astype(bool).sum(axis=1) > 1)
        sample = grid.cells[rows[sample_indices(len(rows))]]
        has_number = [any(map(is_number, row)) for row in sample]
        self._sample = sample[has_number]
        if not any(has_number):
            self._sample = grid.cells[sample_indices(len(grid.cells))]

    def is_named(self, column: int, names: Names) -> bool:
        if column not in self._names:
            top = self._cells[:_TOP_ROWS, column]
            self._names[column] = {c for c in top if c[:1].isalpha() and len(c) < _LONGEST_HEADING}
        return any(name in names for name in self._names[column])

    def stated(self, name: str) -> DateColumn | None:
        for row in self._cells[:_TOP_ROWS]:
            for column, cell in enumerate(row):
                if cell.casefold() == name.casefold():
                    return self._with_parts(column)
        return None

    def spelt_columns(self) -> list[int]:
        return [column for column in self._columns if self._is_mostly(column, self._is_date)]

    def one_of(self, columns: Sequence[int]) -> DateColumn | None:
        """The only one of these columns that is called a date, or the finest if they agree."""
        if not columns:
            return None
        rivals = (
            [column for column in columns if self.is_named(column, headings.DATE)]
            or [column for column in columns if self.is_named(column, headings.CALENDAR)]
            or columns
        )
        first = max(rivals, key=lambda column: len(set(self._sample[:, column])))
        for rival in rivals:
            if not self._agree(first, rival):
                is_table = any(self._runs_like_dates(self._alone(column)) for column in rivals)
                one, other = sorted((first + 1, rival + 1))
                raise (DataError if is_table else NoTableError)(
                    f"Columns {one} and {other} both hold dates. Name the one that dates "
                    "the values with `date_column`, or if they are separate tables, split the file."
                )
        return self._with_parts(first) if self._is_mostly(first, year_of) else self._alone(first)

    def numeric(self) -> DateColumn | None:
        """A column of bare numbers that is called a date, or else runs like one."""
        columns = [c for c in self._columns if self._is_mostly(c, _is_numeric, skip_blanks=True)]
        if self._source.vintages:
            columns = [c for c in columns if not self.is_named(c, headings.VINTAGE)]
        for names in (headings.DATE, headings.MONTH, headings.YEAR, headings.CALENDAR):
            for column in columns:
                if self.is_named(column, names) and self._holds_dates(column):
                    return self._with_parts(column)
        return next(filter(self._runs_like_dates, map(self._with_parts, columns[:2])), None)

    def _alone(self, column: int) -> DateColumn:
        return DateColumn(self._cells[:, column], (column,))

    def _agree(self, first: int, rival: int) -> bool:
        pairs = self._sample[:, [first, rival]]
        if all(one == other or not self._is_date(other) for one, other in pairs):
            return True
        one, other = (read_dates(self._cells[:, c], self._source) for c in (first, rival))
        return name_same_periods(one, other)

    def _is_date(self, text: str) -> bool:
        date_format = self._source.date_format
        return is_date(text) or bool(date_format and parse_with_format(text, date_format))

    def _is_mostly(
        self, column: int, test: Callable[[str], object], skip_blanks: bool = False
    ) -> bool:
        cells = [cell for cell in self._sample[:, column] if cell or not skip_blanks]
        if skip_blanks and len(cells) < 3:
            filled = self._cells[self._cells[:, column].astype(bool), column]
            cells = cells if len(filled) < _SPARSE else filled[sample_indices(len(filled))].tolist()
        passed = sum(1 for cell in cells if test(cell))
        return passed > 0 and passed >= len(cells) / 2

    def _with_parts(self, column: int) -> DateColumn:
        """The column, joined with those for the part of the year and the day if it holds years."""
        are_years = self.is_named(column, headings.YEAR)
        labels = self._cells[:, column]
        holds_years = are_years or self._is_mostly(column, year_of, skip_blanks=True)
        part = self._part_column(column) if holds_years else None
        if part is None:
            return DateColumn(labels, (column,), are_years)
        code = self._code(part)
        days = self._counters(headings.DAY)[:1] if code == "M" else []
        joined = join_parts(
            labels, self._cells[:, part], code, self._cells[:, days[0]] if days else None
        )
        return DateColumn(joined, (column, part, *days))

    def _part_column(self, year: int) -> int | None:
        """The finest part of the year that has a column."""
        beside = [c for c in (year + 1, year - 1) if c in self._columns]
        months = [*self._counters(headings.MONTH), *self._in_words("M")]
        weeks = [] if months and self._counters(headings.DAY) else self._counters(headings.WEEK)
        found = [*weeks, *months, *self._counters(headings.QUARTER), *self._in_words("Q")]
        found += [column for column in beside if self._counts_within(year, column)]
        return next((c for c in found if c != year and not self._is_id(c)), None)

    def _is_id(self, column: int) -> bool:
        """Series may be called M1, Q2 or 3."""
        stated = [Names(headings.name_key(name)) for name in self._source.id_column]
        kinds = (*stated, headings.SERIES, headings.IDENTIFIER)
        is_named = any(self.is_named(column, names) for names in kinds)
        return is_named and not self._is_mostly(column, month_number)

    def _in_words(self, code: str) -> list[int]:
        """Columns of months or of quarters, which may have rows for whole years too."""
        found = []
        for column in (c for c in self._columns if self._is_mostly(c, part_of_year)):
            cells = set(self._cells[:, column])
            parts = {part_of_year(cell) or "" for cell in cells} - {WHOLE_YEAR}
            is_class = 0 < len(cells.intersection(ROMAN_QUARTERS)) < len(ROMAN_QUARTERS)
            if not is_class and any(part.startswith(code) for part in parts):
                found.append(column)
        return found

    def _counters(self, names: Names) -> list[int]:
        return [
            c for c in self._columns if self._is_mostly(c, small_count) and self.is_named(c, names)
        ]

    def _counts_within(self, year: int, column: int) -> bool:
        """Whether a column goes up by one, to 4 or to 12, while the year stays the same."""
        top = self._cells[:_TOP_ROWS, [year, column]]
        pairs = [(label, count) for label, cell in top if (count := small_count(cell))]
        steps = [abs(b[1] - a[1]) for a, b in pairwise(pairs) if a[0] == b[0]]
        return steps.count(1) > len(steps) / 2 and self._largest(column) in (4, 12)

    def _code(self, part: int) -> str:
        for names, code in ((headings.MONTH, "M"), (headings.WEEK, "W"), (headings.QUARTER, "Q")):
            if self.is_named(part, names):
                return code
        return "Q" if 0 < self._largest(part) <= 4 else "M"

    def _largest(self, column: int) -> int:
        return max(small_count(cell) or 0 for cell in set(self._cells[:, column]))

    def _holds_dates(self, column: int) -> bool:
        cells = self._cells[:, column]
        numbers = [cell for cell in dict.fromkeys(cells.tolist()) if _is_numeric(cell)]
        are_years = self.is_named(column, headings.YEAR)
        dates = read_dates(np.array(numbers, object), self._source, are_years)
        return bool(dates.is_valid.mean() > 0.5)

    def _runs_like_dates(self, found: DateColumn) -> bool:
        """Values such as 1509 and 1541 could be years, but do not march through a calendar."""
        days = read_dates(found.labels, self._source).days
        days = days[~np.isnat(days)]
        steps = np.diff(days).astype(np.int64)
        steps = steps[steps != 0]
        if len(steps) < 2 or len(days) < len(self._sample) / 2:
            return False
        is_ordered = max(np.mean(steps > 0), np.mean(steps < 0)) >= 0.8
        return calendar_fill(days) >= (0.6 if is_ordered else 0.95)

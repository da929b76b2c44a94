"""Writes rows as CSV, Parquet or a workbook. No text ever becomes a spreadsheet formula."""

import csv
import datetime as dt
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from nightcast.errors import ConfigError
from nightcast.spreadsheets import guarded

_MOST_ROWS = 1_048_575
_LONGEST_CELL = 32_767
# Excel has no dates before 1900, and believes that year to have had a 29 February.
_FIRST_EXCEL_DAY = dt.date(1900, 3, 1)


@dataclass(frozen=True)
class Sheet:
    """A view's name, what each column means, and how to count and read its rows."""

    name: str
    meanings: Mapping[str, str]
    count: Callable[[], int]
    read: Callable[[], pa.RecordBatchReader]

    def rows(self) -> Iterator[tuple[Any, ...]]:
        with self.read() as batches:
            for batch in batches:
                yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)


def write_parquet(path: Path, sheet: Sheet) -> None:
    with sheet.read() as batches, pq.ParquetWriter(path, batches.schema) as writer:
        for batch in batches:
            writer.write_batch(batch)


def write_csv(path: Path, sheet: Sheet) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(sheet.meanings)
        writer.writerows(map(_csv_cell, row) for row in sheet.rows())


def _csv_cell(cell: object) -> object:
    return str(cell).lower() if isinstance(cell, bool) else guarded(cell)


def write_workbook(path: Path, sheets: Sequence[Sheet]) -> None:
    """A sheet for each view, and a last one that explains their columns."""
    for sheet in sheets:
        if (count := sheet.count()) > _MOST_ROWS:
            raise ConfigError(
                f"{sheet.name} has {count:,} rows, and a spreadsheet holds {_MOST_ROWS:,}. "
                "Use --format parquet or csv, or pick fewer series with --series."
            )
    glossary = [(sheet.name, *meaning) for sheet in sheets for meaning in sheet.meanings.items()]
    try:
        with xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": path.parent}) as book:
            writer = _SheetWriter(book)
            for sheet in sheets:
                writer.add(sheet.name, list(sheet.meanings), sheet.rows())
            writer.add("glossary", ["view", "column", "meaning"], glossary)
    except FileCreateError as error:
        raise OSError(str(error)) from error


class _SheetWriter:
    def __init__(self, book: xlsxwriter.Workbook) -> None:
        self._book = book
        self._heading = book.add_format({"bold": True, "bottom": 1})
        self._date_formats = {
            dt.date: book.add_format({"num_format": "yyyy-mm-dd"}),
            dt.datetime: book.add_format({"num_format": "yyyy-mm-dd hh:mm"}),
        }

    def add(self, name: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        page = self._book.add_worksheet(name)
        page.add_write_handler(str, _write_text)
        for kind in self._date_formats:
            page.add_write_handler(kind, self._write_date)
        page.freeze_panes(1, 0)
        page.set_column(0, len(columns) - 1, 18)
        page.write_row(0, 0, columns, self._heading)
        place = 0
        for place, row in enumerate(rows, 1):
            page.write_row(place, 0, row)
        page.autofilter(0, 0, place, len(columns) - 1)

    def _write_date(self, page: Any, row: int, column: int, date: dt.date, *_: Any) -> Any:
        if date.toordinal() < _FIRST_EXCEL_DAY.toordinal():
            return page.write_string(row, column, str(date))
        return page.write_datetime(row, column, date, self._date_formats[type(date)])


def _write_text(page: Any, row: int, column: int, text: str, style: Any = None) -> Any:
    if len(text) > _LONGEST_CELL:
        text = text[: _LONGEST_CELL - 1] + "…"
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such a string for its own markup, unless it comes in pieces.
        return page.write_rich_string(row, column, text[:1], text[1:2], text[2:])
    return page.write_string(row, column, text, style)

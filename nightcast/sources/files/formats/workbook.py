"""Reads the sheets of an xls, xlsx or ods workbook."""

import io
import re
import zipfile
from dataclasses import replace
from itertools import chain

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from nightcast.errors import DataError
from nightcast.sources.files import limits
from nightcast.sources.files.formats.archives import CHUNK_BYTES, ZIP, checked_parts, unpacking
from nightcast.sources.files.grid import Grid, Merged, as_text, grid_from_cells
from nightcast.sources.files.quoting import listed, printable, quoted

_COLUMN = re.compile(rb'c r="([A-Z]{1,3})')
_ROW = re.compile(rb'row r="(\d{1,9})')


def read_workbook(data: bytes, sheet: str | None) -> list[Grid]:
    """The named sheet, or else every visible one."""
    if data.startswith(ZIP):
        _check_unpacked_size(data)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [_read_sheet(book, name) for name in _sheet_names(book, sheet)]
    except BaseException as error:
        # A panic in calamine's Rust is no Exception, and its class cannot be imported.
        if not isinstance(error, CalamineError) and type(error).__name__ != "PanicException":
            raise
        raise DataError(
            f"It cannot be opened as a workbook ({printable(str(error))}). If it is an archive, "
            "unpack it; if it has a password or is damaged, save it again."
        ) from error


def _sheet_names(book: CalamineWorkbook, wanted: str | None) -> list[str]:
    if wanted is None:
        return [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
    names = [name for name in book.sheet_names if name.strip().casefold() == wanted.casefold()]
    if not names:
        raise DataError(
            f"It has no sheet {quoted(wanted)}. Set `sheet` to one of: {listed(book.sheet_names)}."
        )
    return names


def _read_sheet(book: CalamineWorkbook, name: str) -> Grid:
    sheet = book.get_sheet_by_name(name)
    limits.check_shape(sheet.height, sheet.width)
    top, left = sheet.start or (0, 0)
    rows = [list(map(as_text, row)) for row in sheet.to_python()]
    _mark_merged_cells(rows, sheet, top, left)
    cells = list(chain.from_iterable(rows))
    grid = grid_from_cells(cells, list(map(len, rows)), range(top + 1, top + 1 + len(rows)))
    return replace(grid, sheet=name)


def _mark_merged_cells(rows: list[list[str]], sheet: CalamineSheet, top: int, left: int) -> None:
    n_cells = 0
    for (first_row, first_column), (last_row, last_column) in sheet.merged_cell_ranges or ():
        block = rows[first_row - top : last_row - top + 1] if first_row >= top else []
        if not block or not 0 <= first_column - left < len(block[0]):
            continue
        blank = Merged()
        blank.anchor = block[0][first_column - left]
        span = slice(first_column - left, last_column - left + 1)
        n_cells += len(block) * len(block[0][span])
        limits.check_limit(n_cells, limits.MAX_CELLS, "cells")
        for row in block:
            row[span] = [cell or blank for cell in row[span]]


def _check_unpacked_size(data: bytes) -> None:
    """A sheet is loaded as a full rectangle, so one stray, distant cell could exhaust memory."""
    with unpacking(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        for part in checked_parts(archive):
            rows, columns = {b"0"}, {b""}
            # Reading to the end also fails if the part is larger than it claims.
            with archive.open(part) as file:
                while chunk := file.read(CHUNK_BYTES):
                    if part.filename.startswith("xl/worksheets/"):
                        rows = {max(rows.union(_ROW.findall(chunk)), key=int)}
                        columns.update(_COLUMN.findall(chunk))
            limits.check_shape(int(rows.pop()), max(map(_column_number, columns)))


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**at for at, letter in enumerate(reversed(letters)))

"""Reads the sheets of an xls, xlsx or ods workbook."""

import io
import re
import zipfile
from dataclasses import replace

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from nightcast.errors import DataError
from nightcast.sources.files import limits
from nightcast.sources.files.grid import Grid, grid_from_rows
from nightcast.sources.files.quoting import listed, quoted

_LAST_CELL = re.compile(rb'<dimension ref="\w+:([A-Z]+)(\d+)"')


def read_workbook(data: bytes, sheet: str | None) -> list[Grid]:
    """The named sheet, or else every visible one."""
    try:
        if data.startswith(b"PK"):
            _check_unpacked_size(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [_read_sheet(book, name) for name in _sheet_names(book, sheet)]
    except (CalamineError, zipfile.BadZipFile) as error:
        raise DataError(
            f"It cannot be opened as a workbook ({error}). If it is an archive, unpack it; "
            "if it has a password or is damaged, save it again."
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
    first_row = sheet.start[0] + 1 if sheet.start else 1
    return replace(grid_from_rows(sheet.to_python(), first_row), sheet=name)


def _check_unpacked_size(data: bytes) -> None:
    """A sheet is loaded as a full rectangle, so one stray, distant cell could exhaust memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        size = sum(part.file_size for part in parts)
        limits.check_limit(size, limits.MAX_UNPACKED_BYTES, "bytes when unpacked")
        for part in parts:
            if not part.filename.startswith("xl/worksheets/"):
                continue
            with archive.open(part) as sheet:
                last_cell = _LAST_CELL.search(sheet.read(4096))
            if last_cell:
                letters = enumerate(reversed(last_cell[1]))
                width = sum((letter - ord("A") + 1) * 26**place for place, letter in letters)
                limits.check_shape(int(last_cell[2]), width)

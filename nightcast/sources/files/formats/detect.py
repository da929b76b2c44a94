"""Tells a file's format by its content, because extensions are often wrong."""

import re
from dataclasses import replace

from nightcast.config.files import FileSource
from nightcast.errors import DataError
from nightcast.sources.files.formats.archives import ZIP
from nightcast.sources.files.formats.delimited import split_text
from nightcast.sources.files.formats.text import decode
from nightcast.sources.files.grid import Grid, NoTableError

_WORKBOOKS = (ZIP, b"\xd0\xcf\x11\xe0")
_PARQUET = b"PAR1"
_STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01")
_OTHER_ARCHIVES = (b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd")
_MARKUP = re.compile(r'\s*(<(!doctype|html|\?xml|table)|\[?\s*\{\s*"|\[\s*\[)', re.IGNORECASE)


def read_grids(data: bytes, source: FileSource) -> list[Grid]:
    """The file's cells: a grid for each sheet of a workbook, and otherwise one."""
    if data.startswith(_WORKBOOKS):
        from nightcast.sources.files.formats.workbook import read_workbook

        refuse_keys(source, "a workbook", "encoding", "delimiter")
        return read_workbook(data, source.sheet)
    if data.startswith(_PARQUET) or _STATA.match(data):
        from nightcast.sources.files.formats.frames import read_parquet, read_stata

        kind, read = ("Parquet", read_parquet) if data[:4] == _PARQUET else ("Stata", read_stata)
        refuse_keys(source, f"a {kind} file", "encoding", "delimiter", "sheet")
        return [read(data)]
    if data.startswith(_OTHER_ARCHIVES):
        raise DataError("It is packed twice, or not by zip or gzip. Unpack it first.")

    refuse_keys(source, "a text file", "sheet")
    text, remark = decode(data, source.encoding)
    if not text.strip():
        raise NoTableError("It is empty. Save or download it again.")
    if _MARKUP.match(text[:1000]):
        raise NoTableError("It holds HTML, XML or JSON, not a table. Save or download it as CSV.")
    return [replace(split_text(text, source.delimiter), remarks=(remark,) if remark else ())]


def refuse_keys(source: FileSource, kind: str, *keys: str) -> None:
    """A key that cannot apply is refused, and not ignored."""
    for key in keys:
        if getattr(source, key) not in (None, ()):
            raise DataError(f"It is {kind}, to which `{key}` does not apply. Remove that key.")

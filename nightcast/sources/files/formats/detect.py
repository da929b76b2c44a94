"""Tells a file's format by its content, because extensions are often wrong."""

import re
from dataclasses import replace

from nightcast.config.files import FileSource
from nightcast.errors import DataError
from nightcast.sources.files.formats.delimited import split_text
from nightcast.sources.files.formats.text import decode
from nightcast.sources.files.grid import Grid

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PARQUET = b"PAR1"
_ARCHIVES = (b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd")
_MARKUP = re.compile(r'\s*(<(!doctype|html|\?xml|table)|\[?\s*\{\s*"|\[\s*\[)', re.IGNORECASE)


def read_grids(data: bytes, source: FileSource) -> list[Grid]:
    """The file's cells: a grid for each sheet of a workbook, and otherwise one."""
    if data.startswith(_WORKBOOKS):
        from nightcast.sources.files.formats.workbook import read_workbook

        refuse_keys(source, "a workbook", "encoding", "delimiter")
        return read_workbook(data, source.sheet)
    if data.startswith(_PARQUET):
        from nightcast.sources.files.formats.parquet import read_parquet

        refuse_keys(source, "a Parquet file", "encoding", "delimiter", "sheet")
        return [read_parquet(data)]
    if data.startswith(_ARCHIVES):
        raise DataError("It is compressed. Unpack it first.")

    refuse_keys(source, "a text file", "sheet")
    text, remark = decode(data, source.encoding)
    if not text.strip():
        raise DataError("It is empty. Save or download it again.")
    if _MARKUP.match(text[:1000]):
        raise DataError("It holds HTML, XML or JSON, not a table. Save or download it as CSV.")
    return [replace(split_text(text, source.delimiter), remarks=(remark,) if remark else ())]


def refuse_keys(source: FileSource, kind: str, *keys: str) -> None:
    """A key that cannot apply is refused, and not ignored."""
    for key in keys:
        if getattr(source, key) not in (None, ()):
            raise DataError(f"It is {kind}, to which `{key}` does not apply. Remove that key.")

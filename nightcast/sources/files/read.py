"""The way in to the file reader."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from nightcast.config.files import FileSource
from nightcast.errors import DataError
from nightcast.phrases import counted
from nightcast.sources.assembly import describe
from nightcast.sources.files.cache import contents_of
from nightcast.sources.files.entry import Entry
from nightcast.sources.files.names import find_by_name
from nightcast.sources.files.quoting import listed, printable
from nightcast.sources.pulled import Pulled, Unreadable

# A remark may quote a name with a semicolon in it.
_REMARK = re.compile(r"(?! )(?:(?<= )'[^']*'|[^;])+")


def read_file(source: FileSource) -> list[Pulled | Unreadable]:
    """The series that `source.column` names: the file's only one, one by name, or with "*" all.

    Raises DataError. Only under "*" is a bad series returned, as Unreadable, beside the others.
    """
    try:
        entries = contents_of(source.model_copy(update={"column": None}))
        if source.column == "*":
            return [_own_copy(entry.result) for entry in _series_among(entries)]
        result = (find_by_name(entries, source.column) if source.column else _only(entries)).result
        if isinstance(result, Unreadable):
            raise DataError(result.message)
    except DataError as error:
        raise DataError(f"Cannot read {printable(str(source.path))}. {error}") from None
    return [_own_copy(result)]


def account(source: FileSource, results: Sequence[Pulled | Unreadable]) -> str:
    """One line on what was read, and on what was assumed, so that a misread shows."""
    read = [result for result in results if isinstance(result, Pulled)]
    if len(read) == 1:
        parts = [f"{read[0].name}, {describe(read[0].series)}"]
    else:
        parts = [f"{len(read):,} series"]
        parts[0] += f", {describe(*(pulled.series for pulled in read))}" if read else ""
    if histories := [pulled.vintages.moments for pulled in read if pulled.vintages]:
        days = np.unique(np.concatenate(histories))
        parts.append(f"{counted(len(days), 'vintage')}, {days[0]} to {days[-1]}")
    notes = dict.fromkeys(pulled.info.notes for pulled in read if pulled.info.notes)
    parts += dict.fromkeys(remark for note in notes for remark in _REMARK.findall(note))
    if len(read) < len(results):
        parts.append(f"{len(results) - len(read):,} unreadable")
    return f"Read {printable(source.path.name)}: {'; '.join(parts)}."


def _own_copy(result: Pulled | Unreadable) -> Pulled | Unreadable:
    """Callers may change the values, and must not change the remembered ones."""
    if isinstance(result, Unreadable):
        return result
    return replace(result, series=result.series.with_values(result.series.values.copy()))


def _series_among(entries: Sequence[Entry]) -> Sequence[Entry]:
    """What is no series is left out, unless there is nothing else to report."""
    return [entry for entry in entries if not entry.left_out_as] or entries


def _only(entries: Sequence[Entry]) -> Entry:
    series = _series_among(entries)
    if len(series) > 1 and not series[0].left_out_as:
        raise DataError(
            f"It holds {len(series):,} series: {listed([entry.name for entry in series])}. "
            'Pick one with `column`, or all of them with "*".'
        )
    return series[0]

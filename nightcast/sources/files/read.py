"""The way in to the file reader."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from nightcast.config.files import FileSource
from nightcast.config.spelling import nearest
from nightcast.errors import DataError
from nightcast.sources.assembly import describe
from nightcast.sources.files.cache import contents_of
from nightcast.sources.files.contents import Entry
from nightcast.sources.files.quoting import listed, printable, quoted
from nightcast.sources.pulled import Pulled, Unreadable


def read_file(source: FileSource) -> list[Pulled | Unreadable]:
    """The series that `source.column` names: the file's only one, one by name, or with "*" all.

    Raises DataError. Only under "*" is a bad series returned, as Unreadable, beside the others.
    """
    try:
        entries = contents_of(source.model_copy(update={"column": None}))
        if source.column == "*":
            return [_own_copy(entry.result) for entry in entries]
        result = _named(entries, source.column) if source.column else _only(entries)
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
    notes = dict.fromkeys(pulled.info.notes for pulled in read if pulled.info.notes)
    parts += dict.fromkeys(remark for note in notes for remark in note.split("; "))
    if len(read) < len(results):
        parts.append(f"{len(results) - len(read):,} unreadable")
    return f"Read {printable(source.path.name)}: {'; '.join(parts)}."


def _own_copy(result: Pulled | Unreadable) -> Pulled | Unreadable:
    """Callers may change the values, and must not change the remembered ones."""
    if isinstance(result, Unreadable):
        return result
    return replace(result, series=result.series.with_values(result.series.values.copy()))


def _only(entries: Sequence[Entry]) -> Pulled | Unreadable:
    filled = [entry.result for entry in entries if not entry.is_blank] or [entries[0].result]
    if len(filled) > 1:
        raise DataError(
            f"It holds {len(filled):,} series: {listed([result.name for result in filled])}. "
            'Pick one with `column`, or all of them with "*".'
        )
    return filled[0]


def _named(entries: Sequence[Entry], name: str) -> Pulled | Unreadable:
    """The series of exactly that name, or else the only one that it can mean."""
    ways: tuple[Callable[[Entry], bool], ...] = (
        lambda entry: entry.result.name == name,
        lambda entry: entry.result.name.casefold() == printable(name).casefold(),
        lambda entry: entry.heading.casefold() == name.casefold(),
    )
    for matches in ways:
        if len(found := list(filter(matches, entries))) == 1:
            return found[0].result
    names = [entry.result.name for entry in entries]
    if guess := nearest(name, names):
        raise DataError(f"It has no series {quoted(name)}. Did you mean {quoted(guess)}?")
    raise DataError(f"It has no series {quoted(name)}. Set `column` to one of: {listed(names)}.")

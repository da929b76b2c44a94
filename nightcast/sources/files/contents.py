"""Runs the reader's stages in order. A series or a sheet that cannot be read spares the others."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from nightcast.config.files import FileSource
from nightcast.errors import DataError
from nightcast.sources.files import headings, limits
from nightcast.sources.files.dates.periods import calendar_fill
from nightcast.sources.files.entry import Entry, read_entries
from nightcast.sources.files.formats.archives import Member
from nightcast.sources.files.formats.detect import read_grids
from nightcast.sources.files.grid import Grid, NoTableError
from nightcast.sources.files.names import with_distinct_names
from nightcast.sources.files.quoting import listed, printable, quoted
from nightcast.sources.files.series.census_bulk import cut_census_bulk, is_census_bulk
from nightcast.sources.files.series.cut import RawSeries, cut_into_series
from nightcast.sources.files.series.descriptions import with_notes
from nightcast.sources.files.series.year_rows import unfold_years
from nightcast.sources.files.tables.header import NAME_JOINER
from nightcast.sources.files.tables.table import Table, find_table
from nightcast.sources.files.tables.vintage_column import with_vintages_of_rows
from nightcast.sources.files.vintages.merge import merge_vintages
from nightcast.sources.pulled import Pulled, Unreadable

_Failures = list[tuple[str, DataError]]


def read_contents(members: Sequence[Member], source: FileSource) -> list[Entry]:
    """At least one entry, each with a name of its own."""
    members, source = _chosen(members, source)
    entries: list[Entry] = []
    failures: _Failures = []
    for member in members:
        try:
            entries += _read_member(member, source, len(members) > 1, failures)
        except DataError as error:
            failures.append((member.name, error))
        limits.check_limit(len(entries), limits.MAX_SERIES, "series")

    faults = [(name, error) for name, error in failures if not isinstance(error, NoTableError)]
    # Without one of its vintages, a history would be wrong.
    if not entries or (faults and source.vintages):
        name, cause = (faults or failures or [("", DataError("It holds no series."))])[0]
        raise DataError(_placed(name, cause, members))
    remarks: list[str] = []
    if source.vintages:
        entries, remarks = merge_vintages(entries, _stem(source.path.name))
    if notes := [name for name, error in failures if isinstance(error, NoTableError)]:
        remarks.append(f"left out, with no table: {listed(notes)}")
    entries = _with_remarks(with_distinct_names(entries), remarks)
    return entries + [Entry(Unreadable(printable(n), _placed(n, e, members))) for n, e in faults]


def _chosen(members: Sequence[Member], source: FileSource) -> tuple[Sequence[Member], FileSource]:
    """`sheet` may name one of the files in an archive."""
    wanted = (source.sheet or "").casefold()
    named = [
        m for m in members if m.name and wanted in (m.name.casefold(), _stem(m.name).casefold())
    ]
    return (named, source.model_copy(update={"sheet": None})) if named else (members, source)


def _read_member(
    member: Member, source: FileSource, is_one_of_several: bool, failures: _Failures
) -> list[Entry]:
    """The series of one file. Its sheets that fail are added to `failures`."""
    if is_one_of_several and member.name in headings.DOCUMENTATION:
        raise NoTableError("It only describes the data.")
    grids = read_grids(member.load(), source)
    is_one_of_several |= len(grids) > 1
    found: list[RawSeries] = []
    notes = []
    for grid in grids:
        own = grid.sheet if len(grids) > 1 else None
        sheet = NAME_JOINER.join(filter(None, [_stem(member.name), own]))
        try:
            cut, preamble = _cut(replace(grid, sheet=sheet), source, is_one_of_several)
            found += cut
            notes += preamble
        except DataError as error:
            failures.append((sheet if len(grids) > 1 else member.name, error))
            notes += [grid] if isinstance(error, NoTableError) else []
    limits.check_limit(len(found), limits.MAX_SERIES, "series")
    return read_entries(with_notes(found, notes), grids, source, _stem(source.path.name))


def _cut(
    grid: Grid, source: FileSource, is_one_of_several: bool
) -> tuple[list[RawSeries], list[Grid]]:
    """The series of one sheet, and what stands above them."""
    if is_census_bulk(grid):
        return cut_census_bulk(grid, source), []
    table = find_table(grid, source)
    table = with_vintages_of_rows(table, source) if source.vintages else table
    table = table if table.vintages is not None else unfold_years(table)
    if is_one_of_several:
        _refuse_listing(table, grid.sheet or "")
    return cut_into_series(table, source), [table.preamble]


def _refuse_listing(table: Table, sheet: str) -> None:
    """An index of the other sheets has dates too, but they make no series."""
    if len(set(table.labels)) == 1:
        raise NoTableError("It has only one date. A forecast needs at least 3 values.")
    is_index = sheet in headings.CONTENTS or sheet in headings.DOCUMENTATION
    if is_index and (len(set(table.labels)) < 3 or calendar_fill(table.dates.days) < 0.6):
        raise NoTableError("Its dates do not form a series.")


def _placed(name: str, error: DataError, members: Sequence[Member]) -> str:
    kind = "File" if any(member.name for member in members) else "Sheet"
    return f"{kind} {quoted(name)}: {error}" if name else str(error)


def _stem(name: str) -> str:
    return Path(name.removesuffix(".gz")).stem


def _with_remarks(entries: Sequence[Entry], remarks: Sequence[str]) -> list[Entry]:
    """Each series carries what was left out of the whole file, and has a title."""
    left_out = defaultdict(list)
    for entry in entries:
        left_out[entry.left_out_as].append(entry.name)
    remarks = [
        *remarks,
        *(f"left out, {why}: {listed(names)}" for why, names in left_out.items() if why),
    ]

    def completed(pulled: Pulled) -> Pulled:
        notes = "; ".join(filter(None, [pulled.info.notes, *remarks]))
        info = replace(pulled.info, title=pulled.info.title or pulled.name, notes=notes or None)
        return replace(pulled, info=info)

    return [
        replace(e, result=completed(e.result)) if isinstance(e.result, Pulled) else e
        for e in entries
    ]

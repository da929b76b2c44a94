"""Cuts a wide or long table into the cells of each series."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from nightcast.arrays import Dates, Ints
from nightcast.config.files import FileSource
from nightcast.errors import DataError
from nightcast.series import SeriesInfo
from nightcast.sources.files import limits
from nightcast.sources.files.grid import Cells, Grid, factorize
from nightcast.sources.files.quoting import listed, printable
from nightcast.sources.files.series.roles import Roles, assign_roles, ids_of
from nightcast.sources.files.tables.header import NAME_JOINER
from nightcast.sources.files.tables.rows import cover_finer_rows, why_undated
from nightcast.sources.files.tables.table import Table


@dataclass(frozen=True, eq=False)
class RawSeries:
    """One series, still as text: `grid` has one column, and `heading` stood over it.

    `name` is "" where the file gives none, and `fault` is a reason not to read it.
    """

    name: str
    heading: str
    days: Dates
    grid: Grid
    remarks: tuple[str, ...] = ()
    info: SeriesInfo | None = None
    is_adjusted: bool | None = None
    fault: str | None = None


def cut_into_series(table: Table, source: FileSource) -> list[RawSeries]:
    roles = assign_roles(table, source)
    keys = [_tidy_ids(ids_of(table.body.cells[:, c]), table.dates.days) for c in roles.ids]
    groups = {ids: _without_totals(table, rows) for ids, rows in group_rows(keys, table.body)}
    limits.check_limit(len(groups) * len(roles.values), limits.MAX_SERIES, "series")
    remarks = _remarks(table, roles, n_rows_kept=sum(map(len, groups.values())))

    found = []
    for ids, rows in groups.items():
        fault = _fault(table, ids, rows)
        if fault and not ids:
            raise DataError(fault)
        part, days = table.body.take(rows), table.dates.days[rows]
        for column in roles.values:
            heading = table.headings[column]
            own = heading or (f"column {column + 2}" if len(roles.values) > 1 else "")
            parts = ids if ids and len(roles.values) == 1 else (*ids, own)
            name = NAME_JOINER.join(filter(None, parts))
            found.append(RawSeries(name, heading, days, part.only(column), remarks, fault=fault))
    return found


def _without_totals(table: Table, rows: Ints) -> Ints:
    dates = table.dates.take(rows)
    return rows[~(cover_finer_rows(dates.grains) & dates.is_valid)]


def _fault(table: Table, ids: tuple[str, ...], rows: Ints) -> str | None:
    undated = rows[np.isnat(table.dates.days[rows])]
    if undated.size:
        return why_undated(table.body.place(undated[0]), table.labels[undated[0]])
    if ids and not any(ids):
        return f"The row on {table.body.place(rows[0])} names no series. Name it or remove it."
    return None


def _remarks(table: Table, roles: Roles, n_rows_kept: int) -> tuple[str, ...]:
    """What was assumed or left out."""
    remarks = [*table.body.remarks, table.dates.remark]
    if n_totals := table.n_totals + len(table.labels) - n_rows_kept:
        remarks.append(f"rows of totals left out: {n_totals:,}")
    used = {*roles.ids, *roles.values}
    if unused := [name for at, name in enumerate(table.headings) if name and at not in used]:
        remarks.append(f"columns left out: {listed(unused)}")
    return tuple(filter(None, remarks))


def _tidy_ids(cells: Cells, days: Dates) -> Cells:
    """One spelling of each id. "north" is "North", unless the two share a date."""
    codes, distinct = factorize(cells)
    names = np.array([printable(name) for name in distinct], object)
    first_spelling = {name.casefold(): name for name in reversed(names)}
    merged = np.array([first_spelling[name.casefold()] for name in names], object)
    if (merged == names).all():
        return names[codes]
    n_apart, n_merged = (
        len(set(zip(ids[codes], days.tolist(), strict=True))) for ids in (names, merged)
    )
    return merged[codes] if n_merged == n_apart else names[codes]


def group_rows(keys: Sequence[Cells], grid: Grid) -> Iterator[tuple[tuple[str, ...], Ints]]:
    """Each combination of keys, in order of appearance, with its rows. No keys make one group."""
    codes, firsts = np.zeros(len(grid.cells), np.int64), np.zeros(1, np.int64)
    for cells in keys:
        own, distinct = factorize(cells)
        _, firsts, codes = np.unique(
            codes * len(distinct) + own, return_index=True, return_inverse=True
        )
    limits.check_limit(len(firsts), limits.MAX_SERIES, "series")
    groups = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    for group in np.argsort(firsts):
        yield tuple(cells[firsts[group]] for cells in keys), groups[group]

"""Cuts a wide or long table into the cells of each series."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from nightcast.arrays import Dates, Ints
from nightcast.config.files import FileSource
from nightcast.errors import DataError
from nightcast.sources.files import limits
from nightcast.sources.files.grid import Cells, Grid, factorize
from nightcast.sources.files.quoting import listed, printable
from nightcast.sources.files.series.roles import Roles, assign_roles, ids_of
from nightcast.sources.files.tables.header import NAME_JOINER, Field, Heading
from nightcast.sources.files.tables.rows import why_undated
from nightcast.sources.files.tables.table import Table
from nightcast.sources.files.values.spellings import is_missing, is_number


@dataclass(frozen=True, eq=False)
class RawSeries:
    """One series, still as text: `grid` has one column, and `heading` stood over it.

    `name` is "" where the file gives none, and `fault` is a reason not to read it.
    """

    name: str
    days: Dates
    grid: Grid
    heading: Heading
    former_name: str = ""
    fields: tuple[Field, ...] = ()
    captions: Sequence[str] = ()
    remarks: tuple[str, ...] = ()
    vintages: Dates | None = None
    fault: str | None = None


def cut_into_series(table: Table, source: FileSource) -> list[RawSeries]:
    roles = assign_roles(table, source)
    keys = {
        column: _tidy_ids(ids_of(table.body.cells[:, column]), table.dates.days)
        for column in {*roles.ids, *roles.former_ids}
    }
    groups = dict(group_rows([keys[column] for column in roles.ids], table.body))
    limits.check_limit(len(groups) * len(roles.values), limits.MAX_SERIES, "series")
    has_several = len(roles.values) + len(roles.attributes) > 1

    found = []
    is_total = np.zeros(len(table.labels), np.bool_)
    for ids, rows in groups.items():
        fault = _fault(table, ids, rows)
        if fault and not ids:
            raise DataError(fault)
        fields = _fields_of_rows(table, roles, keys, rows) if len(rows) > 1 else ()
        former_ids = ids
        if roles.former_ids != roles.ids:
            former_ids = tuple(
                Counter(keys[c][rows]).most_common(1)[0][0] for c in roles.former_ids
            )
        for column, kept, grid, days in _columns_without_totals(table, rows, roles.values):
            if len(kept) < len(rows):
                is_total[np.setdiff1d(rows, kept)] = True
            heading = table.columns[column]
            unnamed = f"column {column + 2}" if has_several else ""
            found.append(
                RawSeries(
                    name=_name(ids, heading.name or unnamed, has_several),
                    days=days,
                    grid=grid,
                    heading=heading,
                    former_name=_name(former_ids, heading.former or unnamed, has_several),
                    fields=(*fields, *(heading.fields if has_several or not ids else ())),
                    captions=table.captions,
                    vintages=None if table.vintages is None else table.vintages[kept],
                    fault=fault,
                )
            )
    remarks = _remarks(table, roles, table.n_totals + int(is_total.sum()))
    return [replace(raw, remarks=remarks) for raw in found]


def _name(ids: tuple[str, ...], heading: str, has_several: bool) -> str:
    return NAME_JOINER.join(filter(None, (*ids, heading) if has_several or not ids else ids))


def _fields_of_rows(
    table: Table, roles: Roles, ids: Mapping[int, Cells], rows: Ints
) -> tuple[Field, ...]:
    """The cells that are the same all through a series, as its ids and its unit are."""
    cells = table.body.cells[rows[[0, len(rows) // 2, -1]]]
    return tuple(
        Field(name, ids[at][rows[0]], True) if at in roles.ids else Field(name, cells[0, at])
        for at, name in enumerate(table.headings)
        if at in roles.ids or (len(set(cells[:, at])) == 1 and not is_number(cells[0, at]))
    )


def _columns_without_totals(
    table: Table, rows: Ints, columns: list[int]
) -> Iterator[tuple[int, Ints, Grid, Dates]]:
    """Each column with its rows. A year is a total only for the series that have finer values."""
    part, dates = table.body.take(rows), table.dates.take(rows)
    is_mixed = np.ptp(dates.grains) > 0
    for column in columns:
        if not is_mixed:
            yield column, rows, part.only(column), dates.days
            continue
        is_filled = ~np.fromiter(map(is_missing, part.cells[:, column]), np.bool_)
        kept = np.flatnonzero(~dates.totals(is_filled))
        yield column, rows[kept], part.only(column).take(kept), dates.days[kept]


def _fault(table: Table, ids: tuple[str, ...], rows: Ints) -> str | None:
    undated = rows[np.isnat(table.dates.days[rows])]
    if undated.size:
        return why_undated(table.body.place(undated[0]), table.labels[undated[0]])
    if ids and not any(ids):
        return f"The row on {table.body.place(rows[0])} names no series. Name it or remove it."
    return None


def _remarks(table: Table, roles: Roles, n_totals: int) -> tuple[str, ...]:
    """What was assumed or left out."""
    remarks = [*table.body.remarks, table.dates.remark]
    if n_totals:
        remarks.append(f"rows of totals left out: {n_totals:,}")
    used = {*roles.ids, *roles.values}
    if unused := [name for at, name in enumerate(table.headings) if name and at not in used]:
        remarks.append(f"columns left out: {listed(list(dict.fromkeys(unused)))}")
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

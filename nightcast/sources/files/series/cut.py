"""Cuts a wide or long table into the cells of each series."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import mode

import numpy as np

from nightcast.arrays import Dates, Flags, Ints
from nightcast.config.files import FileSource
from nightcast.errors import DataError
from nightcast.sources.files import limits
from nightcast.sources.files.grid import Cells, Grid, factorize
from nightcast.sources.files.quoting import listed, printable
from nightcast.sources.files.series.roles import Roles, assign_roles, ids_of
from nightcast.sources.files.tables.header import NAME_JOINER, Field, Heading
from nightcast.sources.files.tables.rows import why_undated
from nightcast.sources.files.tables.table import Table
from nightcast.sources.files.values.spellings import is_gap, is_number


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
        column: _tidy_ids(ids_of(table.body.cells[:, column]), table.dates.keys)
        for column in {*roles.ids, *roles.former_ids}
    }
    groups = dict(group_rows([keys[column] for column in roles.ids], table.body))
    limits.check_limit(len(groups) * len(roles.values), limits.MAX_SERIES, "series")
    is_total = np.zeros(len(table.labels), np.bool_)
    found = []
    for ids, rows in groups.items():
        fault = _fault(table, ids, rows)
        if fault and not ids:
            raise DataError(fault)
        fields = _fields_of_rows(table, roles, ids, rows)
        former_ids = ids
        if roles.former_ids != roles.ids:
            former_ids = tuple(mode(keys[column][rows]) for column in roles.former_ids)
        for column, raw in _columns_of(table, rows, roles.values, is_total):
            heading = table.columns[column]
            name, former_name = (
                _name(ids, heading.name, column, roles),
                _name(former_ids, heading.former, column, roles),
            )
            own = heading.fields if roles.has_several or not ids else ()
            found.append(
                replace(
                    raw, name=name, former_name=former_name, fields=(*fields, *own), fault=fault
                )
            )
    remarks = _remarks(table, roles, table.n_totals + int(is_total.sum()))
    return [replace(raw, remarks=remarks) for raw in found]


def _name(ids: tuple[str, ...], heading: str, column: int, roles: Roles) -> str:
    if roles.has_several:
        return NAME_JOINER.join(filter(None, (*ids, heading or f"column {column + 2}")))
    return NAME_JOINER.join(filter(None, ids or (heading,)))


def _fields_of_rows(table: Table, roles: Roles, ids: tuple[str, ...], rows: Ints) -> list[Field]:
    """The ids, and beside a single column of values, any text that stays the same."""
    own = dict(zip(roles.ids, ids, strict=True))
    cells = table.body.cells[rows[[0, len(rows) // 2, -1]]]
    return [
        Field(name, own.get(at, cells[0, at]), is_in_name=at in own)
        for at, name in enumerate(table.headings)
        if at in own
        or (len(roles.values) == 1 == len(set(cells[:, at])) and not is_number(cells[0, at]))
    ]


def _columns_of(
    table: Table, rows: Ints, columns: list[int], is_total: Flags
) -> Iterator[tuple[int, RawSeries]]:
    """These rows of each column, less that column's totals, which are marked in `is_total`."""
    part, dates = table.body.take(rows), table.dates.take(rows)
    kept: slice | Ints = slice(None)
    is_mixed = np.ptp(dates.grains) > 0
    for column in columns:
        if is_mixed:
            is_filled = ~np.fromiter(map(is_gap, part.cells[:, column]), np.bool_)
            is_left_out = dates.totals(is_filled)
            is_total[rows[is_left_out & is_filled]] = True
            kept = np.flatnonzero(~is_left_out)
        vintages = None if table.vintages is None else table.vintages[rows[kept]]
        grid = part.only(column).take(kept)
        yield (
            column,
            RawSeries(
                "",
                dates.days[kept],
                grid,
                table.columns[column],
                captions=table.captions,
                vintages=vintages,
            ),
        )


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


def _tidy_ids(cells: Cells, dates: Ints) -> Cells:
    """One spelling of each id. "north" is "North", unless the two share a date."""
    codes, distinct = factorize(cells)
    names = np.array([printable(name) for name in distinct], object)
    first_spelling = {name.casefold(): name for name in reversed(names)}
    merged = np.array([first_spelling[name.casefold()] for name in names], object)
    if (merged == names).all():
        return names[codes]
    n_apart, n_merged = (
        len(set(zip(ids[codes], dates.tolist(), strict=True))) for ids in (names, merged)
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

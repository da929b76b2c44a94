"""Cuts a wide or long table into the cells of each series."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from nightcast.arrays import Dates, Ints
from nightcast.config.files import FileSource
from nightcast.series import SeriesInfo
from nightcast.sources.files import limits
from nightcast.sources.files.grid import Cells, Grid, factorize, listed, printable
from nightcast.sources.files.header import NAME_JOINER
from nightcast.sources.files.roles import assign_roles, ids_of
from nightcast.sources.files.table import Table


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
    used = {*roles.ids, *roles.values}
    unused = [name for column, name in enumerate(table.headings) if name and column not in used]
    remarks = (*table.remarks, *([f"columns left out: {listed(unused)}"] if unused else []))
    keys = [_tidy_ids(ids_of(table.body.cells[:, column]), table.days) for column in roles.ids]
    groups = list(group_rows(keys))
    limits.check_limit(len(groups) * len(roles.values), limits.MAX_SERIES, "series")

    found = []
    for ids, rows in groups:
        part, days = table.body.take(rows), table.days[rows]
        fault = None
        if ids and not any(ids):
            fault = f"The row on {part.place(0)} names no series. Name it or remove it."
        for column in roles.values:
            heading = table.headings[column]
            own = heading or (f"column {column + 2}" if len(roles.values) > 1 else "")
            parts = ids if ids and len(roles.values) == 1 else (*ids, own)
            name = NAME_JOINER.join(filter(None, parts))
            found.append(RawSeries(name, heading, days, part.only(column), remarks, fault=fault))
    return found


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


def group_rows(keys: Sequence[Cells]) -> Iterator[tuple[tuple[str, ...], Ints | slice]]:
    """Each combination of keys, in order of appearance, with its rows. No keys make one group."""
    if not keys:
        yield (), slice(None)
        return
    codes = np.zeros(len(keys[0]), np.int64)
    for cells in keys:
        own, distinct = factorize(cells)
        _, firsts, codes = np.unique(
            codes * len(distinct) + own, return_index=True, return_inverse=True
        )
    limits.check_limit(len(firsts), limits.MAX_SERIES, "series")
    groups = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    for group in np.argsort(firsts):
        yield tuple(cells[firsts[group]] for cells in keys), groups[group]

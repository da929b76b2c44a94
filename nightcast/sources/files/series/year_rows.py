"""Unfolds a table that has a row for each year and a column for each month or quarter."""

from dataclasses import replace

import numpy as np

from nightcast.errors import DataError
from nightcast.sources.files.series.roles import is_text
from nightcast.sources.files.tables.date_parts import WHOLE_YEAR, part_of_year, small_count
from nightcast.sources.files.tables.header import Heading
from nightcast.sources.files.tables.table import Table


def unfold_years(table: Table) -> Table:
    """The table with a row for each period, or unchanged if it is not laid out by years."""
    parts = dict(enumerate(map(part_of_year, _with_month_codes(table.headings))))
    parts = {index: part for index, part in parts.items() if part != WHOLE_YEAR}
    months = {i: int(part[1:]) for i, part in parts.items() if part and part[0] == "M"}
    quarters = {i: 3 * int(part[1:]) - 2 for i, part in parts.items() if part and part[0] == "Q"}
    # Fewer columns may be series that happen to be called M1 and M2, or Jan and Mar.
    chosen = months if len(months) > 4 else quarters if len(quarters) == 4 else None
    years = table.dates.days
    if chosen is None or (years != years.astype("datetime64[Y]")).any():
        return table
    if list(chosen.values()) != sorted(set(chosen.values())):
        raise DataError(
            "Its columns do not run once from January to December, so the year of each is in "
            "doubt. Lay it out by calendar years, or with a row for each date."
        )

    cells = table.body.cells
    ids = [index for index in range(min(chosen)) if is_text(cells[:, index])]
    rows = np.repeat(np.arange(len(cells)), len(chosen))
    unfolded = np.column_stack([cells[:, ids][rows], cells[:, list(chosen)].ravel()])
    days = years.astype("datetime64[M]")[:, None] + np.array(list(chosen.values())) - 1
    return replace(
        table,
        body=replace(table.body, cells=unfolded, positions=table.body.positions[rows]),
        dates=replace(table.dates.take(rows), days=days.ravel().astype("datetime64[D]")),
        labels=table.labels[rows],
        columns=[*(table.columns[index] for index in ids), Heading()],
        n_left_of_dates=0,
    )


def _with_month_codes(names: list[str]) -> list[str]:
    """Headings that count from 1 to exactly 12 are months."""
    counts = list(map(small_count, names))
    if list(filter(None, counts)) != list(range(1, 13)):
        return names
    return [f"M{count}" if count else name for count, name in zip(counts, names, strict=True)]

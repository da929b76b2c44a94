"""Unfolds a table that has a row for each year and a column for each month or quarter."""

from dataclasses import replace

import numpy as np

from nightcast.errors import DataError
from nightcast.sources.files.date_parts import part_of_year
from nightcast.sources.files.roles import is_text
from nightcast.sources.files.table import Table


def unfold_years(table: Table) -> Table:
    """The table with a row for each period, or unchanged if it is not laid out by years."""
    parts = {index: part_of_year(name) or "" for index, name in enumerate(table.headings)}
    months = {index: int(part[1:]) for index, part in parts.items() if part.startswith("-")}
    quarters = {index: 3 * int(part[1:]) - 2 for index, part in parts.items() if "Q" in part}
    # Fewer columns may be series that happen to be called M1 and M2, or Jan and Mar.
    chosen = months if len(months) > 4 else quarters if len(quarters) == 4 else None
    if chosen is None or (table.days != table.days.astype("datetime64[Y]")).any():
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
    days = table.days.astype("datetime64[M]")[:, None] + np.array(list(chosen.values())) - 1
    return replace(
        table,
        body=replace(table.body, cells=unfolded, positions=table.body.positions[rows]),
        days=days.ravel().astype("datetime64[D]"),
        headings=[*(table.headings[index] for index in ids), ""],
        n_left_of_dates=0,
    )

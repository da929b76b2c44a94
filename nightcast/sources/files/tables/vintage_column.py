"""Sets apart the column of a long table that says when each value was published."""

from dataclasses import replace

import numpy as np

from nightcast.arrays import Dates
from nightcast.config.files import FileSource
from nightcast.errors import DataError
from nightcast.sources.files import headings
from nightcast.sources.files.dates.column import read_dates
from nightcast.sources.files.quoting import quoted
from nightcast.sources.files.tables.table import Table


def with_vintages_of_rows(table: Table, source: FileSource) -> Table:
    """The table with a vintage for each row, or unchanged if it has no column of them."""
    kinds = (headings.VINTAGE, headings.RELEASE)
    found = [at for kind in kinds for at, name in enumerate(table.headings) if name in kind]
    if not found:
        return table
    vintages = _last_days(table, found[0], source)
    if np.isnat(vintages).any():
        row = int(np.isnat(vintages).argmax())
        raise DataError(
            f"The vintage {quoted(table.body.cells[row, found[0]])} on {table.body.place(row)} "
            "is not a date. Write it as 2024-01-31."
        )
    ends = [at for at, name in enumerate(table.headings) if name in headings.LAST_VINTAGE]
    last = _last_days(table, ends[0], source) if ends else np.full_like(vintages, "NaT")
    # A value that outlasts the newest vintage stands still, whatever end the download gives it.
    last[last >= vintages.max()] = "NaT"
    apart = [found[0], *ends]
    return replace(
        table,
        body=table.body.without(apart),
        columns=[column for at, column in enumerate(table.columns) if at not in apart],
        vintages=np.column_stack([vintages, last + 1]),
    )


def _last_days(table: Table, column: int, source: FileSource) -> Dates:
    cells = table.body.cells[:, column]
    dates = read_dates(cells, source)
    if not dates.is_valid.any():
        dates = read_dates(cells, source.model_copy(update={"date_format": None}))
    return dates.last_days

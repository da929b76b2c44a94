"""Stage 4: puts each series' values on a calendar, or finds why that cannot be done."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from nightcast.arrays import Floats
from nightcast.config.files import FileSource
from nightcast.errors import DataError
from nightcast.history import History
from nightcast.series import TimeSeries
from nightcast.sources.assembly import RepeatError, assemble
from nightcast.sources.files.dates import checks
from nightcast.sources.files.grid import Grid
from nightcast.sources.files.quoting import printable, quoted
from nightcast.sources.files.series.cut import RawSeries
from nightcast.sources.files.series.descriptions import describe
from nightcast.sources.files.values.column import BadNumberError, NumberReader
from nightcast.sources.files.values.legend import Legend
from nightcast.sources.files.values.spellings import is_gap
from nightcast.sources.files.vintages.history import history_of_rows, latest
from nightcast.sources.pulled import Pulled, Unreadable
from nightcast.sources.spacing import SpacingError
from nightcast.sources.weekdays import remark_on_dates

# Semicolons are the mark of a country that writes decimal commas, so nothing is usual there.
_USUAL_MARKS = {",": ".,", ";": ""}


@dataclass(frozen=True, eq=False)
class Entry:
    """`headings` stood over its column, and `sheet` names its sheet or its file in an archive.

    `left_out_as` says why it is no series at all, so that it fails only if it is asked for.
    """

    result: Pulled | Unreadable
    headings: tuple[str, ...] = ()
    sheet: str = ""
    left_out_as: str | None = None

    @property
    def name(self) -> str:
        return self.result.name

    def named(self, name: str, former_names: tuple[str, ...] = ()) -> Self:
        return replace(self, result=replace(self.result, name=name, former_names=former_names))


def read_entries(
    found: Sequence[RawSeries], grids: Sequence[Grid], source: FileSource, file_name: str
) -> list[Entry]:
    """An entry for each series of one file, whose sheets are `grids`."""
    if not found:
        return []
    legend = Legend("\n".join(grid.margins for grid in grids))
    usual_marks = _USUAL_MARKS.get(grids[0].delimiter or "", ".")
    all_values = [raw.grid.cells[:, 0] for raw in found]
    numbers = NumberReader(all_values, source.decimal, source.missing, usual_marks, legend)
    entries = []
    for raw in found:
        unnamed = "(no name)" if raw.fault else file_name
        name, former_name = (printable(n or unnamed) for n in (raw.name, raw.former_name))
        result: Pulled | Unreadable
        try:
            result, left_out_as = _pulled(name, raw, numbers, legend, source), None
        except DataError as error:
            result, left_out_as = Unreadable(name, str(error)), _why_no_series(raw, error, legend)
        result = replace(result, former_names=(former_name,))
        headings = (raw.heading.name, raw.heading.former)
        entries.append(Entry(result, headings, raw.grid.sheet or "", left_out_as))
    return entries


def _pulled(
    name: str, raw: RawSeries, numbers: NumberReader, legend: Legend, source: FileSource
) -> Pulled:
    if raw.fault:
        raise DataError(raw.fault)
    cells = raw.grid.cells[:, 0]
    try:
        values, remarks = numbers.read(cells)
    except BadNumberError as error:
        place = raw.grid.place(error.index)
        raise DataError(f"The value {quoted(cells[error.index])} on {place} {error}") from None
    info, is_adjusted = describe(raw, legend.has_footnotes)
    series, history = _on_calendar(raw, values, is_adjusted, source)
    on_dates = remark_on_dates(raw.days, values, series)
    notes = "; ".join(filter(None, (*raw.remarks, *remarks, on_dates, info.notes)))
    return Pulled(name, replace(info, notes=notes or None), series, history)


def _on_calendar(
    raw: RawSeries, values: Floats, is_adjusted: bool | None, source: FileSource
) -> tuple[TimeSeries, History | None]:
    if not source.file_frequency:
        checks.refuse_stray_date(raw.days, raw.grid)
    try:
        if raw.vintages is None:
            return assemble(raw.days, values, source.file_frequency, is_adjusted), None
        history = history_of_rows(raw.days, values, raw.vintages, source.file_frequency)
        history = replace(history, is_adjusted=is_adjusted)
        return latest(history), history
    except SpacingError as error:
        raise DataError(f"{error} To read them with gaps, set `file_frequency`.") from None
    except RepeatError as error:
        if len(np.unique(raw.days)) > 0.75 * len(raw.days):
            raise
        cure = "" if source.vintages else " If they are revisions, set vintages = true."
        raise RepeatError(
            f"{error} If the rows are of several series, name the column that tells them apart "
            f"with `id_column`.{cure}"
        ) from None


def _why_no_series(raw: RawSeries, error: DataError, legend: Legend) -> str | None:
    if all(map(is_gap, raw.grid.cells[:, 0])):
        return "with no values"
    # GENESIS labels all the rates of change of a flat file alike, and nothing can part them.
    is_mixed = isinstance(error, RepeatError) and len(np.unique(raw.days)) <= len(raw.days) / 2
    return "as several series share the name" if is_mixed and legend.is_genesis else None

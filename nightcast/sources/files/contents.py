"""Every series in a file's bytes. One that cannot be read spares the others."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from nightcast.arrays import Floats
from nightcast.config.files import FileSource
from nightcast.errors import DataError
from nightcast.series import SeriesInfo, TimeSeries
from nightcast.sources.assembly import RepeatError, assemble
from nightcast.sources.files import limits
from nightcast.sources.files.dates import checks
from nightcast.sources.files.formats.detect import read_grids
from nightcast.sources.files.grid import Grid
from nightcast.sources.files.quoting import printable, quoted
from nightcast.sources.files.series.census_bulk import cut_census_bulk, is_census_bulk
from nightcast.sources.files.series.cut import RawSeries, cut_into_series
from nightcast.sources.files.series.descriptions import with_captions
from nightcast.sources.files.series.year_rows import unfold_years
from nightcast.sources.files.tables.header import NAME_JOINER
from nightcast.sources.files.tables.rows import NoTableError
from nightcast.sources.files.tables.table import find_table
from nightcast.sources.files.values.column import BadNumberError, NumberReader
from nightcast.sources.files.values.spellings import is_missing
from nightcast.sources.pulled import Pulled, Unreadable
from nightcast.sources.spacing import SpacingError
from nightcast.sources.weekdays import remark_on_dates

# Semicolons are the mark of a country that writes decimal commas, so nothing is usual there.
_USUAL_MARKS = {",": ".,", ";": ""}


@dataclass(frozen=True, eq=False)
class Entry:
    """A series of the file, with the heading of its column and whether that column is blank."""

    result: Pulled | Unreadable
    heading: str = ""
    is_blank: bool = False


def read_contents(data: bytes, source: FileSource) -> list[Entry]:
    """At least one entry, each with a name of its own."""
    grids = read_grids(data, source)
    found, failed_sheets = _cut_sheets(grids, source)
    limits.check_limit(len(found), limits.MAX_SERIES, "series")
    numbers = NumberReader(
        [raw.grid.cells[:, 0] for raw in found],
        source.decimal,
        source.missing,
        _USUAL_MARKS.get(grids[0].delimiter or "", "."),
    )
    names = _distinct_names(found, source.path.stem)
    entries = [_entry(name, raw, numbers, source) for name, raw in zip(names, found, strict=True)]
    return entries + [Entry(sheet) for sheet in failed_sheets]


def _cut_sheets(
    grids: Sequence[Grid], source: FileSource
) -> tuple[list[RawSeries], list[Unreadable]]:
    """The series of every sheet, and the sheets whose table is faulty."""
    if len(grids) == 1 and is_census_bulk(grids[0]):
        return cut_census_bulk(grids[0], source), []
    found: list[RawSeries] = []
    surroundings = []
    errors = []
    for grid in grids:
        try:
            table = unfold_years(find_table(grid, source))
            if len(grids) > 1 and len(table.labels) == 1:
                raise NoTableError("It has only one date. A forecast needs at least 3 values.")
            found += cut_into_series(table, source)
            surroundings.append(table.preamble)
        except DataError as error:
            errors.append((grid.sheet or "", error))
            if isinstance(error, NoTableError):
                surroundings.append(grid)
    faults = [(sheet, error) for sheet, error in errors if not isinstance(error, NoTableError)]
    if not found:
        sheet, cause = (faults or errors or [("", DataError("It holds no series."))])[0]
        raise DataError(f"Sheet {quoted(sheet)}: {cause}") if len(grids) > 1 else cause
    failed = [Unreadable(printable(sheet), f"Sheet {quoted(sheet)}: {e}") for sheet, e in faults]
    return with_captions(found, surroundings), failed


def _distinct_names(found: Sequence[RawSeries], file_name: str) -> list[str]:
    """A name that is used twice gains its sheet's name, or failing that a number."""
    names = [printable(raw.name or ("(no name)" if raw.fault else file_name)) for raw in found]
    counts = Counter(names)
    if len({raw.grid.sheet for raw in found}) > 1:
        names = [
            printable(f"{raw.grid.sheet}{NAME_JOINER}{name}") if counts[name] > 1 else name
            for name, raw in zip(names, found, strict=True)
        ]
        counts = Counter(names)
    numbers: Counter[str] = Counter()
    for index, name in enumerate(names):
        while counts[name] > 1 and names[index] in counts:
            numbers[name] += 1
            names[index] = f"{name} ({numbers[name]})"
    return names


def _entry(name: str, raw: RawSeries, numbers: NumberReader, source: FileSource) -> Entry:
    try:
        values, remark = _values(raw, numbers)
        series = _on_calendar(raw, values, source)
    except DataError as error:
        is_blank = all(map(is_missing, raw.grid.cells[:, 0]))
        return Entry(Unreadable(name, str(error)), raw.heading, is_blank)
    remarks = filter(None, (*raw.remarks, remark, remark_on_dates(raw.days, values, series)))
    info = raw.info or SeriesInfo("")
    info = replace(info, title=printable(info.title) or name, notes="; ".join(remarks) or None)
    return Entry(Pulled(name, info, series), raw.heading)


def _values(raw: RawSeries, numbers: NumberReader) -> tuple[Floats, str | None]:
    if raw.fault:
        raise DataError(raw.fault)
    cells = raw.grid.cells[:, 0]
    try:
        return numbers.read(cells)
    except BadNumberError as error:
        place = raw.grid.place(error.index)
        raise DataError(f"The value {quoted(cells[error.index])} on {place} {error}") from None


def _on_calendar(raw: RawSeries, values: Floats, source: FileSource) -> TimeSeries:
    if not source.file_frequency:
        checks.refuse_stray_date(raw.days, raw.grid)
    try:
        return assemble(raw.days, values, source.file_frequency, raw.is_adjusted)
    except SpacingError as error:
        raise DataError(f"{error} To read them with gaps, set `file_frequency`.") from None
    except RepeatError as error:
        if len(np.unique(raw.days)) > 0.75 * len(raw.days):
            raise
        raise DataError(
            f"{error} If the rows are of several series, name the column that tells them apart "
            "with `id_column`."
        ) from None

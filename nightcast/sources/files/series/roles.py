"""Decides which of a table's columns hold values, and which name the series of a long table."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from nightcast.arrays import Ints
from nightcast.config.files import FileSource
from nightcast.date_spellings import is_date
from nightcast.errors import DataError
from nightcast.sources.files import headings
from nightcast.sources.files.dates.column import read_dates
from nightcast.sources.files.dates.periods import name_same_periods
from nightcast.sources.files.grid import Cells, factorize, sample_indices
from nightcast.sources.files.quoting import listed, quoted
from nightcast.sources.files.tables.table import Table
from nightcast.sources.files.values.spellings import is_missing, is_number

_STARTS_AS_NUMBER = re.compile(r"\W{0,3}\d")
_FEWEST_REPEATS = 3
_WEEKS_A_YEAR = 53


@dataclass(frozen=True)
class Roles:
    """Column indices. A table with no `ids` is wide. `former_ids` are those of release 0.1.

    `attributes` hold numbers that describe the values, such as their count of decimals.
    """

    ids: list[int]
    former_ids: list[int]
    values: list[int]
    attributes: list[int]

    @property
    def has_several(self) -> bool:
        """Whether a series' name needs its column's heading."""
        return len(self.values) + len(self.attributes) > 1


def assign_roles(table: Table, source: FileSource) -> Roles:
    columns = list(range(len(table.headings)))
    values = [_headed(table, source.value_column, "value_column")] if source.value_column else []
    ids = former_ids = [_headed(table, name, "id_column") for name in source.id_column]
    if not ids:
        candidates = [column for column in columns if column not in values]
        ids = former_ids = _find_ids(table, candidates)
        if _are_poor_names([table.headings[column] for column in ids]):
            candidates = [c for c in candidates if table.headings[c] not in headings.FLAG]
            ids = _find_ids(table, sorted(candidates, key=lambda c: _rank_as_name(table, c)))
    values = values or _find_values(table, [c for c in columns if c not in ids], bool(ids))
    attributes = _attributes(table, values, source, is_long=bool(ids))
    return Roles(ids, former_ids, [c for c in values if c not in attributes], attributes)


def is_text(cells: Cells) -> bool:
    """Distinct cells are counted, so that a frequent but unknown gap marker is outvoted."""
    sample = _filled_sample(cells)
    return sum(map(is_number, sample)) < len(sample) / 2


def ids_of(cells: Cells) -> Cells:
    """Each row's id. A pivot table shows it only on the first row of its block."""
    is_filled = cells.astype(bool)
    if not is_filled[0] or is_filled.mean() > 0.5:
        return cells
    return cells[np.maximum.accumulate(np.arange(len(cells)) * is_filled)]


def _filled_sample(cells: Cells) -> set[str]:
    sample = {cell for cell in cells[sample_indices(len(cells))] if not is_missing(cell)}
    if len(sample) > 2:
        return sample
    distinct = [cell for cell in dict.fromkeys(cells.tolist()) if not is_missing(cell)]
    return {distinct[index] for index in sample_indices(len(distinct))}


def _headed(table: Table, name: str, key: str) -> int:
    for column, heading in enumerate(table.headings):
        if heading.casefold() == name.casefold():
            return column
    raise DataError(
        f"No column is headed {quoted(name)}. Set `{key}` to one of: {listed(table.headings)}."
    )


def _find_ids(table: Table, columns: list[int]) -> list[int]:
    """A column called "series", and those that tell apart rows with the same date.

    A note or a flag tells none apart, so it does not cut a series in two.
    """
    cells = table.body.cells
    groups = _numbered(table.dates.keys)
    if table.vintages is not None:
        groups = _numbered(_numbered(table.vintages[:, 0].view(np.int64)) * len(groups) + groups)
    has_repeats = groups.max() + 1 < len(groups)
    ids = [column for column in columns if _names_the_series(table, column, has_repeats)][:1]
    others = [c for c in columns if c not in ids and has_repeats and _may_be_id(table, c)]
    for column in [*ids, *others]:
        n_groups = groups.max() + 1
        if n_groups == len(groups):
            break
        codes, distinct = factorize(ids_of(cells[:, column]))
        finer = _numbered(groups * len(distinct) + codes)
        n_resolved = finer.max() + 1 - n_groups
        needed = 1 if table.headings[column] in headings.SUBJECT else _FEWEST_REPEATS
        if column not in ids and n_resolved >= needed and len(distinct) <= len(codes) / 2:
            ids.append(column)
        if column in ids:
            groups = finer
    return sorted(ids)


def _are_poor_names(ids: list[str]) -> bool:
    """A flag cuts a series in two, and a unit alone does not say what is measured."""
    are_units = bool(ids) and all(name in headings.UNITS for name in ids)
    return are_units or any(name in headings.FLAG for name in ids)


def _rank_as_name(table: Table, column: int) -> int:
    name = table.headings[column]
    return -1 if name in headings.TOPIC else name in headings.UNITS


def _names_the_series(table: Table, column: int, has_repeats: bool) -> bool:
    """Series that follow one another share no date, so only the heading shows them."""
    name, cells = table.headings[column], table.body.cells[:, column]
    if name in headings.SERIES:
        return is_text(cells) or _has_numbers_beside(table, column)
    if has_repeats or name not in headings.SUBJECT or not is_text(cells):
        return False
    counts = Counter(cells.tolist())
    return "" not in counts and len(counts) > 1 and min(counts.values()) >= _FEWEST_REPEATS


def _has_numbers_beside(table: Table, column: int) -> bool:
    """Whether a column of numbers can be spared, and repeats itself as an id would."""
    cells = table.body.cells
    others = (other for other in range(cells.shape[1]) if other != column)
    repeats = len(set(cells[:, column])) <= len(cells) / 2
    return repeats and not all(is_text(cells[:, other]) for other in others)


def _numbered(keys: Ints) -> Ints:
    return np.unique(keys, return_inverse=True)[1]


def _may_be_id(table: Table, column: int) -> bool:
    name, cells = table.headings[column], table.body.cells[:, column]
    if name in headings.ANNOTATION or name in headings.VALUE:
        return False
    if is_text(cells):
        # A second date is a vintage or a time stamp, and not the name of a series.
        return not all(map(is_date, _filled_sample(cells)))
    is_dimension = table.is_sdmx and name not in headings.ATTRIBUTE
    return (is_dimension or name in headings.IDENTIFIER) and _has_numbers_beside(table, column)


def _find_values(table: Table, columns: list[int], is_long: bool) -> list[int]:
    named = [column for column in columns if table.headings[column] in headings.VALUE]
    if is_long and sum(any(table.body.cells[:, column]) for column in named) == 1:
        return named
    values = [column for column in columns if _may_be_values(table, column)]
    return [column for column in values if not _is_bookkeeping(table, column)] or values[-1:]


def _attributes(table: Table, values: list[int], source: FileSource, is_long: bool) -> list[int]:
    """Of several columns of values, those that only accompany another."""

    def accompanies(column: int) -> bool:
        name = table.headings[column]
        if table.is_sdmx:
            return name not in headings.SDMX_VALUE
        if (is_long or name in headings.VALUE) and not any(table.body.cells[:, column]):
            return True
        if name in headings.DATE:
            return name_same_periods(read_dates(table.body.cells[:, column], source), table.dates)
        return any(
            name in kind for kind in (headings.ATTRIBUTE, headings.FLAG, headings.DECIMAL_DATE)
        )

    attributes = list(filter(accompanies, values))
    return attributes if len(attributes) < len(values) else []


def _may_be_values(table: Table, column: int) -> bool:
    """Also a headed column that is empty, or reads "12 kg", so that it is reported."""
    name, cells = table.headings[column], table.body.cells[:, column]
    sample = _filled_sample(cells)
    is_aside = name in headings.ANNOTATION or (not name and any(table.headings))
    if is_aside and (is_text(cells) or cells.astype(bool).mean() < 0.5):
        return False  # notes, or a calculation beside the table
    if not sample:
        return bool(name)
    attempts = [cell for cell in sample if _STARTS_AS_NUMBER.match(cell) and not is_date(cell)]
    return not is_text(cells) or len(attempts) > max(len(sample) / 2, 2)


def _is_bookkeeping(table: Table, column: int) -> bool:
    """Whether a column of numbers only counts the rows, or repeats a part of their dates."""
    name, cells = table.headings[column], table.body.cells[:, column]
    leads = column == 0 < table.n_left_of_dates
    is_index = name in headings.ROW_NUMBER and (leads or name.lower() in ("id", "row"))
    if not (is_index or name in headings.CALENDAR) or not all(map(str.isdecimal, cells)):
        return False
    numbers = np.array(cells, np.float64)
    if is_index:
        return any(table.headings) or bool((np.diff(numbers) == 1).all())
    years = table.dates.days.astype("datetime64[Y]").astype(np.int64) + 1970
    return bool((numbers <= _WEEKS_A_YEAR).all() or (abs(numbers - years) <= 1).all())

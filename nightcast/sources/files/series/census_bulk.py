"""Reads the US Census Bureau's bulk files: dictionaries of codes, then rows of indices."""

import numpy as np

from nightcast.config.files import FileSource
from nightcast.errors import DataError
from nightcast.sources.files.dates.column import read_dates
from nightcast.sources.files.formats.detect import refuse_keys
from nightcast.sources.files.grid import Grid, factorize
from nightcast.sources.files.quoting import quoted
from nightcast.sources.files.series.cut import RawSeries, group_rows
from nightcast.sources.files.tables.header import Field, Heading

_INDICES = ("cat_idx", "dt_idx", "geo_idx")
_HEADINGS = (*_INDICES, "per_idx", "et_idx")
_DATA_HEADINGS = {*_INDICES, "per_idx", "is_adj", "val"}
_SAMPLING_ERROR = "0"  # as a data type
_UNITS = {
    "K": "Thousands of units",
    "MLN$": "Millions of dollars",
    "DOL": "Dollars",
    "PCT": "Percent",
    "MO": "Months",
    "RATIO": "Ratio",
}

_Dictionary = dict[str, list[str]]


def is_census_bulk(grid: Grid) -> bool:
    return grid.cells.shape[1] > 3 and "cat_code" in map(str.lower, grid.cells[:10, 1])


def cut_census_bulk(grid: Grid, source: FileSource) -> list[RawSeries]:
    """Each estimate, named as in STARTS_TOTAL_US_NSA. Sampling errors are left out."""
    refuse_keys(source, "a Census bulk file", "date_column", "id_column", "value_column")
    dictionaries, header, data = _sections(grid)
    column = {name: data.cells[:, index] for index, name in enumerate(header)}
    codes, periods = factorize(column["per_idx"])
    labels = [_look_up(dictionaries, "per_idx", period)[0] for period in periods]
    days = read_dates(np.array(labels, object), source).days[codes]
    values = data.only(header.index("val"))

    found = []
    keys = [column[name] for name in (*_INDICES, "is_adj")]
    for (*indices, flag), rows in group_rows(keys, data):
        if indices[1] == _SAMPLING_ERROR:
            continue
        category, kind, place = (
            _look_up(dictionaries, *pair) for pair in zip(_INDICES, indices, strict=True)
        )
        adjustment = "SA" if flag == "1" else "NSA"
        name = "_".join([category[0], kind[0], place[0], adjustment])
        fields = (
            Field("title", f"{category[1]}: {kind[1]}, {place[1]}"),
            Field("units", _UNITS.get(kind[2], kind[2])),
            Field("adjustment", adjustment),
        )
        found.append(
            RawSeries(name, days[rows], values.take(rows), Heading("val"), name, fields=fields)
        )
    return found


def _sections(grid: Grid) -> tuple[dict[str, _Dictionary], list[str], Grid]:
    """The dictionaries by the name of their index, and the data's header and rows."""
    dictionaries: dict[str, _Dictionary] = {}
    entries: _Dictionary = {}
    for row, cells in enumerate(grid.cells):
        header = [cell.lower() for cell in cells]
        if set(header) >= _DATA_HEADINGS and row + 1 < len(grid.cells):
            data = grid.take(slice(row + 1, None))
            return dictionaries, header, data.take(np.flatnonzero(data.cells[:, 1].astype(bool)))
        if header[0] in _HEADINGS:
            entries = dictionaries.setdefault(header[0], {})
        else:
            entries.setdefault(cells[0], list(cells[1:]))
    raise DataError("It is a Census bulk file without its DATA section. Download it again.")


def _look_up(dictionaries: dict[str, _Dictionary], name: str, index: str) -> list[str]:
    try:
        return dictionaries[name][index]
    except KeyError:
        raise DataError(
            f"Its data use the {name} {quoted(index)}, which it does not define. Download it again."
        ) from None

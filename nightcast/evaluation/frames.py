"""Gathers rows as arrays, and builds each table's frame once with fixed column types."""

from collections.abc import Mapping
from functools import cache
from typing import Any, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.internals import create_dataframe_from_blocks  # type: ignore[import-not-found]

from nightcast.results import TABLE_COLUMNS

# Some rows of a table: each column is an array or list of them, or one value that they share.
Block = Mapping[str, Any]

_TEXT = {
    *("model", "sample", "kind", "specification", "transform", "status", "note", "data_basis"),
    *("stage", "seasonal", "term", "member"),
}
# Columns this short cost more to convert to Arrow than they save.
_TEXT_TYPE = pd.StringDtype("python", na_value=np.nan)
_OPTIONAL_WHOLE = {"accuracy": {"horizon"}, "candidates": {"trend", "p", "q"}}
_WHOLE = {"horizon", "n", "lag"}
_WHOLE_OR_NAN = "float32"  # exact for any order or horizon, and apart from the real numbers


def build_frame(table: str, blocks: list[Block]) -> pd.DataFrame:
    """The blocks, one under another. A column that a block leaves out is missing there.

    The columns of each type are filled as one matrix and handed to pandas as they are. Its
    constructor would check them one by one, and hold the GIL while other series wait.
    """
    ends = np.cumsum([0, *map(_size, blocks)]).tolist()
    names, arrays = TABLE_COLUMNS[table], []
    for storage_type, places in _places_by_type(table).items():
        matrix: NDArray[Any] = np.empty((len(places), ends[-1]), storage_type)
        for column, place in zip(matrix, places, strict=True):
            for block, start, end in zip(blocks, ends, ends[1:], strict=False):
                column[start:end] = block.get(names[place])
        arrays += _finished(matrix, places)
    index, header = pd.RangeIndex(ends[-1]), _header(table).copy()
    return cast(pd.DataFrame, create_dataframe_from_blocks(arrays, index, header))


def with_series_id(frame: pd.DataFrame, name: str) -> pd.DataFrame:
    """Put the column that every view begins with in front of `frame`'s."""
    frame.insert(0, "series_id", name)
    return frame


def _size(block: Block) -> int:
    return next((len(rows) for rows in block.values() if isinstance(rows, np.ndarray | list)), 1)


@cache
def _header(table: str) -> "pd.Index[str]":
    return pd.Index(TABLE_COLUMNS[table])


@cache
def _places_by_type(table: str) -> dict[str, list[int]]:
    places: dict[str, list[int]] = {}
    for place, name in enumerate(TABLE_COLUMNS[table]):
        places.setdefault(_storage_type(table, name), []).append(place)
    return places


def _storage_type(table: str, name: str) -> str:
    if name.endswith("date"):
        return "datetime64[s]"
    if name.startswith("is_"):
        return "bool"
    if name in _TEXT and (table, name) != ("components", "seasonal"):
        return "object"
    if name in _OPTIONAL_WHOLE.get(table, ()):
        return _WHOLE_OR_NAN
    return "int64" if name in _WHOLE else "float64"


def _finished(matrix: NDArray[Any], places: list[int]) -> list[tuple[Any, NDArray[np.intp]]]:
    """The matrix as arrays that pandas can hold, each with the places of its columns."""
    columns: list[Any]
    if matrix.dtype == object:
        columns = [pd.array(column, _TEXT_TYPE, copy=False) for column in matrix]
    elif matrix.dtype == _WHOLE_OR_NAN:
        wholes = np.nan_to_num(matrix).astype(np.int64)
        columns = list(map(pd.arrays.IntegerArray, wholes, np.isnan(matrix)))
    else:
        if matrix.dtype == np.float64:
            matrix[np.isinf(matrix)] = np.nan
        return [(matrix, np.array(places))]
    return [(column, np.array([place])) for column, place in zip(columns, places, strict=True)]

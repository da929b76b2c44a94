"""Gathers rows as arrays, and builds each table's frame once with fixed column types."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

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


def build_frame(table: str, blocks: list[Block]) -> pd.DataFrame:
    """The blocks, one under another. A column that a block leaves out is missing there."""
    sizes = [_size(block) for block in blocks]
    columns = {}
    for name in TABLE_COLUMNS[table]:
        values: NDArray[Any] = np.empty(sum(sizes), _storage_type(table, name))
        start = 0
        for block, size in zip(blocks, sizes, strict=True):
            values[start : start + size] = block.get(name)
            start += size
        columns[name] = _finished(values, name in _OPTIONAL_WHOLE.get(table, ()))
    return pd.DataFrame(columns, copy=False)


def with_series_id(frame: pd.DataFrame, name: str) -> pd.DataFrame:
    """Put the column that every view begins with in front of `frame`'s."""
    frame.insert(0, "series_id", name)
    return frame


def _size(block: Block) -> int:
    return next((len(rows) for rows in block.values() if isinstance(rows, np.ndarray | list)), 1)


def _storage_type(table: str, name: str) -> str:
    if name.endswith("date"):
        return "datetime64[s]"
    if name.startswith("is_"):
        return "bool"
    if name in _TEXT and (table, name) != ("components", "seasonal"):
        return "object"
    if name in _WHOLE and name not in _OPTIONAL_WHOLE.get(table, ()):
        return "int64"
    return "float64"


def _finished(values: NDArray[Any], is_optional_whole: bool) -> Any:
    if values.dtype == object:
        return pd.array(values, _TEXT_TYPE, copy=False)
    if is_optional_whole:
        is_missing = np.isnan(values)
        return pd.arrays.IntegerArray(np.where(is_missing, 0, values).astype(np.int64), is_missing)
    if values.dtype == np.float64:
        values[np.isinf(values)] = np.nan
    return values

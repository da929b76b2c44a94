"""Reads the formats that hold one typed table: Parquet and Stata."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from operator import methodcaller
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from nightcast.errors import DataError
from nightcast.sources.files import limits
from nightcast.sources.files.grid import Cells, Grid, StoredNumber, as_text
from nightcast.sources.files.quoting import printable


def read_parquet(data: bytes) -> Grid:
    with _opening("Parquet"):
        metadata = pq.read_metadata(pa.BufferReader(data))
        limits.check_shape(metadata.num_rows, metadata.num_columns)
        size = sum(metadata.row_group(n).total_byte_size for n in range(metadata.num_row_groups))
        limits.check_limit(size, limits.MAX_UNPACKED_BYTES, "bytes when unpacked")
        # Through pandas, which restores an index and periods from what it wrote about them.
        frame = pd.read_parquet(pa.BufferReader(data))
        if frame.index.name or not isinstance(frame.index, pd.RangeIndex):
            unnamed = [name or "" for name in frame.index.names]
            frame = frame.reset_index(names=unnamed, allow_duplicates=True)
            _restore_periods(frame, data)
        return _as_grid(frame)


def read_stata(data: bytes) -> Grid:
    """Values with labels read as their labels, and a variable's label is its title."""
    with _opening("a Stata file"), warnings.catch_warnings(action="ignore"):
        with pd.read_stata(io.BytesIO(data), iterator=True) as reader:
            titles = reader.variable_labels()
        frame = pd.read_stata(io.BytesIO(data))
        limits.check_shape(*frame.shape)
        return replace(_as_grid(frame), titles=titles)


@contextmanager
def _opening(kind: str) -> Iterator[None]:
    """pandas has no one error for a damaged file."""
    try:
        yield
    except DataError:
        raise
    except Exception as error:
        cause = printable(str(error))[:200]
        raise DataError(f"It cannot be opened as {kind} ({cause}). Save it again.") from error


def _as_grid(frame: pd.DataFrame) -> Grid:
    cells = np.empty((len(frame) + 1, frame.shape[1]), object)
    for index, (name, column) in enumerate(frame.items()):
        cells[0, index], cells[1:, index] = as_text(name), _as_cells(column)
    return Grid(cells, np.arange(len(cells)))


def _restore_periods(frame: pd.DataFrame, data: bytes) -> None:
    """pyarrow 18 gives an index of periods as their ordinals, but a column of them as periods."""
    schema = pq.read_schema(pa.BufferReader(data))
    for place, name in enumerate((schema.pandas_metadata or {}).get("index_columns", ())):
        if name in schema.names and isinstance(schema.field(name).type, pa.ExtensionType):
            column = pq.read_table(pa.BufferReader(data), columns=[name])[name]
            frame.isetitem(place, column.to_pandas().array)


def _as_cells(column: pd.Series[Any]) -> Cells:
    if column.dtype == np.float32:
        # By way of its shortest decimal form, so that 0.1 does not become 0.10000000149.
        column = column.astype(str).astype(np.float64)
    try:
        codes, distinct = pd.factorize(column)
    except TypeError:  # lists and records
        codes, distinct = pd.factorize(column.map(str))
    values = distinct.tolist()
    texts: Iterator[str]
    if column.dtype == np.float64:
        # As `as_text` does, but with no call in Python for each of a million values.
        texts = map(StoredNumber, map(methodcaller("removesuffix", ".0"), map(repr, values)))
    else:
        texts = map(as_text, values)
    # A missing value has the code -1, and so picks the last text.
    return np.array([*texts, ""], object)[codes]

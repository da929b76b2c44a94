"""Reads a Parquet file."""

from itertools import chain

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from nightcast.errors import DataError
from nightcast.sources.files import limits
from nightcast.sources.files.grid import Grid, grid_from_rows


def read_parquet(data: bytes) -> Grid:
    try:
        metadata = pq.read_metadata(pa.BufferReader(data))
        limits.check_shape(metadata.num_rows, metadata.num_columns)
        # Through pandas, which restores an index and periods from what it wrote about them.
        frame = pd.read_parquet(pa.BufferReader(data))
    except (pa.ArrowException, OSError) as error:
        raise DataError(f"It cannot be opened as Parquet ({error}). Save it again.") from error
    if frame.index.name or not isinstance(frame.index, pd.RangeIndex):
        unnamed = [name or "" for name in frame.index.names]
        frame = frame.reset_index(names=unnamed, allow_duplicates=True)
    values = frame.astype(object).where(frame.notna(), None).to_numpy()
    return grid_from_rows(chain([list(frame.columns)], values), first_position=0)

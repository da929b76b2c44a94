"""The views as tables.toml declares them, and rows of their columns."""

from __future__ import annotations

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib import resources
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas as pd

# A whole table: an array for each column. What is missing is NaN, NaT or None.
Rows = Mapping[str, NDArray[Any]]
# Some rows of a table: each column is an array or list of them, or one value that they share.
Block = Mapping[str, Any]

_ARRAY_TYPES = {
    "VARCHAR": "object",
    "DATE": "datetime64[s]",
    "BOOLEAN": "bool",
    "INTEGER": "int64",
    "INTEGER?": "float64",
    "DOUBLE": "float64",
    "FLOAT[]": "object",
}


@dataclass(frozen=True)
class Column:
    name: str
    type: str
    meaning: str

    @property
    def sql_type(self) -> str:
        return self.type.removesuffix("?")


@dataclass(frozen=True)
class View:
    about: str
    columns: tuple[Column, ...]
    result_order: str | None = None
    private: tuple[Column, ...] = ()

    @property
    def result_columns(self) -> tuple[Column, ...]:
        """A result does not know the name of its series."""
        return tuple(column for column in self.columns if column.name != "series_id")


@dataclass(frozen=True, eq=False)
class Result:
    """All that is worked out for one series: rows for each of `RESULT_TABLES`."""

    published_model: str
    tables: Mapping[str, Rows]
    warnings: tuple[str, ...] = ()


def _declared_views() -> dict[str, View]:
    text = resources.files(__package__).joinpath("tables.toml").read_text("utf-8")
    declared = tomllib.loads(text)

    def columns(entries: list[Any]) -> Iterator[Column]:
        for entry in entries:
            if isinstance(entry, list):
                yield Column(*entry)
            elif entry.startswith("*"):
                yield from columns(declared["groups"][entry[1:]])
            else:
                yield Column(entry, *declared["shared"][entry])

    return {
        name: View(
            **view | {key: tuple(columns(view.get(key, []))) for key in ("columns", "private")}
        )
        for name, view in declared["views"].items()
    }


VIEWS = _declared_views()
RESULT_TABLES = {
    name: view.result_columns + view.private for name, view in VIEWS.items() if view.result_order
}


def stack(table: str, blocks: Sequence[Block]) -> Rows:
    """The blocks, one under another. A column that a block leaves out is missing there."""
    ends = np.cumsum([0, *map(_size, blocks)]).tolist()
    rows = {}
    for column in RESULT_TABLES[table]:
        values = rows[column.name] = np.empty(ends[-1], _ARRAY_TYPES[column.type])
        for block, start, end in zip(blocks, ends, ends[1:], strict=False):
            values[start:end] = block.get(column.name)
        if column.type == "DOUBLE":
            values[np.isinf(values)] = np.nan
    return rows


def to_frame(table: str, rows: Rows, series_id: str) -> pd.DataFrame:
    """The rows as the view of that name shows them."""
    import pandas as pd

    special = {"VARCHAR": pd.StringDtype("python", na_value=np.nan), "INTEGER?": pd.Int64Dtype()}
    columns = {
        column.name: pd.Series(rows[column.name], dtype=special.get(column.type))
        for column in VIEWS[table].result_columns
    }
    frame = pd.DataFrame({**columns, "series_id": series_id}).astype({"series_id": "str"})
    return frame[[column.name for column in VIEWS[table].columns]]


def _size(block: Block) -> int:
    return next((len(rows) for rows in block.values() if isinstance(rows, np.ndarray | list)), 1)

"""A rectangle of text cells: the form that every file format is brought to."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import count
from typing import Self

import numpy as np
from numpy.typing import NDArray

from nightcast.arrays import Ints
from nightcast.errors import DataError
from nightcast.sources.files.limits import check_shape

Cells = NDArray[np.object_]

_SAMPLE_SIZE = 60
_MARGIN = 100


class NoTableError(DataError):
    """A file or sheet with no dated numbers at all, such as a page of notes."""


class StoredNumber(str):
    """A number that the file stores as a number, so that its point is surely a decimal point."""

    __slots__ = ()


class StoredDate(str):
    """A date that the file stores as a date, in ISO form whatever its cell's format was."""

    __slots__ = ()


class Merged(str):
    """A blank cell that is merged into a neighbour, whose text is `anchor`."""

    anchor: str


class Realigned(str):
    """A heading placed over its column. Release 0.1 read the text `former` in this cell."""

    former: str


@dataclass(frozen=True, eq=False)
class Grid:
    """Trimmed cells, without blank rows. `positions` numbers the rows as an editor would.

    `titles` are by heading, where the format keeps them apart from the cells.
    """

    cells: Cells
    positions: Ints
    row_word: str = "row"
    delimiter: str | None = None
    sheet: str | None = None
    remarks: tuple[str, ...] = ()
    titles: Mapping[str, str] = field(default_factory=dict)

    @property
    def is_transposed(self) -> bool:
        return self.row_word == "column"

    @property
    def margins(self) -> str:
        """The first and last rows that have letters, where publishers explain their symbols."""
        rows = [*self.cells[:_MARGIN, :_MARGIN], *self.cells[_MARGIN:][-_MARGIN:, :_MARGIN]]
        lines = (" ".join(filter(None, row))[:1000] for row in rows)
        return "\n".join(line for line in lines if line.upper() != line.lower())

    def place(self, row: int) -> str:
        """Where a row is, for messages: "line 12"."""
        return f"{self.row_word} {self.positions[row]}"

    def take(self, rows: slice | Ints) -> Self:
        return replace(self, cells=self.cells[rows], positions=self.positions[rows])

    def only(self, column: int) -> Self:
        return replace(self, cells=self.cells[:, column : column + 1])

    def without(self, columns: Sequence[int]) -> Self:
        return replace(self, cells=np.delete(self.cells, columns, axis=1))

    def transposed(self) -> Self:
        positions = np.arange(1, self.cells.shape[1] + 1)
        return replace(self, cells=self.cells.T, positions=positions, row_word="column")


def grid_from_cells(cells: Sequence[str], widths: Sequence[int], positions: Sequence[int]) -> Grid:
    """Lay out rows of the given widths, whose cells are listed one after another."""
    width = max(widths, default=0)
    check_shape(len(widths), width)
    table = np.full((len(widths), width), "", dtype=object)
    table[np.arange(width) < np.array(widths)[:, None]] = np.array(cells, dtype=object)
    is_filled = table.astype(bool).any(axis=1)
    return Grid(table[is_filled], np.array(positions, np.int64)[is_filled])


def as_text(value: object) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, float | Decimal):
        return StoredNumber(str(value).removesuffix(".0"))
    if isinstance(value, dt.date):
        return StoredDate(value.isoformat())
    return str(value).strip()


def factorize(cells: Cells) -> tuple[Ints, list[str]]:
    """Each cell's index among the distinct cells, and those in order of appearance."""
    index: defaultdict[str, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(index.__getitem__, cells.tolist()), np.int64, len(cells))
    return codes, list(index)


def sample_indices(length: int) -> Ints:
    """A few indices from all over a sequence: enough to judge what kind of thing it holds."""
    return np.linspace(0, length - 1, min(length, _SAMPLE_SIZE)).round().astype(np.int64)

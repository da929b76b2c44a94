"""Rows as aligned text, for people to read.

Titles, names and messages come from users and providers, so control characters are shown as
escapes and never reach the terminal.
"""

import datetime as dt
import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

from rich.cells import cell_len

if TYPE_CHECKING:
    import pandas as pd

Rows = Sequence[Sequence[object]]

DIGITS = 6
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def plain(text: str) -> str:
    """`text` with control characters, other than tab and newline, spelt out."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def exact(cell: object) -> str:
    """A cell with every digit, and a blank for None."""
    if cell is None:
        return ""
    return str(cell).lower() if isinstance(cell, bool) else str(cell)


def columns_and_rows(frame: "pd.DataFrame") -> tuple[list[str], Rows]:
    """A data frame as plain values: dates for its timestamps, and None for what is missing."""
    dates = {str(name): frame[name].dt.date for name in frame.select_dtypes("datetime")}
    cells = frame.assign(**dates).astype(object).where(frame.notna(), None)
    return [str(name) for name in frame.columns], cells.to_numpy().tolist()


def text_table(
    columns: Sequence[str],
    rows: Rows,
    decimal_places: Mapping[str, int] | None = None,
    most_rows: int | None = None,
) -> str:
    """Numbers are rounded to `DIGITS`, or to their column's `decimal_places`.

    A table of more than `most_rows` loses its middle.
    """
    if most_rows and len(rows) > most_rows:
        rows = [*rows[: most_rows // 2], ["..."] * len(columns), *rows[-(most_rows // 2) :]]
    places = [(decimal_places or {}).get(name) for name in columns]
    lines = [list(map(_readable, row, places)) for row in (columns, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    is_numeric = [any(_is_number(row[place]) for row in rows) for place in range(len(columns))]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join("  ".join(map(_padded, line, widths, is_numeric)).rstrip() for line in lines)


def _is_number(cell: object) -> bool:
    return isinstance(cell, int | float | Decimal) and not isinstance(cell, bool)


def _padded(text: str, width: int, is_right_aligned: bool) -> str:
    padding = " " * (width - cell_len(text))
    return padding + text if is_right_aligned else text + padding


def _readable(cell: object, places: int | None) -> str:
    if isinstance(cell, float):
        if places is not None:
            return f"{cell:.{places}f}"
        return f"{cell:.0f}" if 1e6 <= abs(cell) < 1e15 else f"{cell:.{DIGITS}g}"
    if isinstance(cell, dt.datetime):
        return cell.isoformat(" ", "seconds")
    return plain(exact(cell)).replace("\n", " ").replace("\t", " ")

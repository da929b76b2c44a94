"""Results on standard output, and everything else on standard error.

Titles, names and messages come from users and providers, so control characters are shown as
escapes and never reach the terminal.
"""

import csv
import datetime as dt
import json
import math
import re
import sys
from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Literal

from rich.cells import cell_len

if TYPE_CHECKING:
    import pandas as pd

Format = Literal["table", "csv", "json"]
Rows = Sequence[Sequence[object]]

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def plain(text: str) -> str:
    """`text` with control characters, other than tab and newline, spelt out."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def say(message: str) -> None:
    """Print a result."""
    print(plain(message))


def note(message: str) -> None:
    """Print progress or advice."""
    print(plain(message), file=sys.stderr, flush=True)


def warn(message: str) -> None:
    note(f"warning: {message}")


def print_frame(frame: "pd.DataFrame", style: Format = "table") -> None:
    """Print a data frame, with its timestamps as dates."""
    dates = {name: frame[name].dt.date for name in frame.select_dtypes("datetime")}
    cells = frame.assign(**{str(name): days for name, days in dates.items()}).astype(object)
    rows = cells.where(frame.notna(), None).to_numpy().tolist()
    print_rows([str(name) for name in frame.columns], rows, style)


def print_rows(columns: Sequence[str], rows: Rows, style: Format = "table") -> None:
    """Print rows. CSV and JSON keep every digit; the table rounds for reading."""
    if style == "csv":
        _print_csv(columns, rows)
    elif style == "json":
        _print_json(columns, rows)
    else:
        _print_aligned(columns, rows)


def _print_csv(columns: Sequence[str], rows: Rows) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    is_terminal = sys.stdout.isatty()
    for row in (columns, *rows):
        cells = ["" if cell is None else _exact(cell) for cell in row]
        writer.writerow(map(plain, cells) if is_terminal else cells)


def _print_json(columns: Sequence[str], rows: Rows) -> None:
    names = _distinct(columns)
    records = (dict(zip(names, map(_json_value, row), strict=True)) for row in rows)
    print("[" + ",\n ".join(json.dumps(record, default=_exact) for record in records) + "]")


def _distinct(columns: Sequence[str]) -> list[str]:
    """Number repeated names, which a JSON object would silently merge."""
    names: list[str] = []
    for column in columns:
        name, copies = column, 0
        while name in names:
            copies += 1
            name = f"{column}_{copies}"
        names.append(name)
    return names


def _json_value(cell: object) -> object:
    if isinstance(cell, Decimal):
        return float(cell)
    return None if isinstance(cell, float) and not math.isfinite(cell) else cell


def _exact(cell: object) -> str:
    return str(cell).lower() if isinstance(cell, bool) else str(cell)


def _print_aligned(columns: Sequence[str], rows: Rows) -> None:
    lines = [[_readable(cell) for cell in row] for row in (columns, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    is_numeric = [any(_is_number(row[place]) for row in rows) for place in range(len(columns))]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        cells = zip(line, widths, is_numeric, strict=True)
        print("  ".join(_padded(*cell) for cell in cells).rstrip())


def _is_number(cell: object) -> bool:
    return isinstance(cell, int | float | Decimal) and not isinstance(cell, bool)


def _padded(text: str, width: int, is_right_aligned: bool) -> str:
    padding = " " * (width - cell_len(text))
    return padding + text if is_right_aligned else text + padding


def _readable(cell: object) -> str:
    if cell is None:
        return ""
    if isinstance(cell, float):
        return f"{cell:.0f}" if 1e6 <= abs(cell) < 1e15 else f"{cell:.6g}"
    if isinstance(cell, dt.datetime):
        return cell.isoformat(" ", "seconds")
    return plain(_exact(cell)).replace("\n", " ").replace("\t", " ")

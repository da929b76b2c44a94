"""Results on standard output, and everything else on standard error."""

import csv
import json
import math
import sys
from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Literal

from nightcast.text_table import Rows, columns_and_rows, exact, plain, text_table

if TYPE_CHECKING:
    import pandas as pd

Format = Literal["table", "csv", "json"]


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
    print_rows(*columns_and_rows(frame), style)


def print_rows(columns: Sequence[str], rows: Rows, style: Format = "table") -> None:
    """Print rows. CSV and JSON keep every digit; the table rounds for reading."""
    if style == "csv":
        _print_csv(columns, rows)
    elif style == "json":
        _print_json(columns, rows)
    else:
        print(text_table(columns, rows))


def _print_csv(columns: Sequence[str], rows: Rows) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    is_terminal = sys.stdout.isatty()
    for row in (columns, *rows):
        cells = list(map(exact, row))
        writer.writerow(map(plain, cells) if is_terminal else cells)


def _print_json(columns: Sequence[str], rows: Rows) -> None:
    names = _distinct(columns)
    records = (dict(zip(names, map(_json_value, row), strict=True)) for row in rows)
    print("[" + ",\n ".join(json.dumps(record, default=exact) for record in records) + "]")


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

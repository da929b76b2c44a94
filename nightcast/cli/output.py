"""Results on standard output, and everything else on standard error."""

import codecs
import csv
import io
import json
import math
import sys
from collections.abc import Sequence
from decimal import Decimal
from types import SimpleNamespace
from typing import TYPE_CHECKING, Literal, TypeVar

from nightcast.spreadsheets import guarded, looks_like_formula
from nightcast.text_table import Rows, columns_and_rows, exact, plain, text_table

if TYPE_CHECKING:
    import pandas as pd

Format = Literal["table", "csv", "json", "spreadsheet"]

_Cell = TypeVar("_Cell")
_ESCAPE = "nightcast.escape"


def escape_what_the_locale_lacks() -> None:
    """Python does this for standard error, but lets standard output fail."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors=_ESCAPE)


def _escape(error: UnicodeError) -> tuple[str | bytes, int]:
    """The bytes of a file's name that the locale could not decode go back out as they came."""
    assert isinstance(error, UnicodeEncodeError)
    try:
        return codecs.lookup_error("surrogateescape")(error)
    except UnicodeError:
        return codecs.backslashreplace_errors(error)


codecs.register_error(_ESCAPE, _escape)


def say(message: str) -> None:
    """Print a result."""
    print(plain(message))


def print_data(text: str) -> None:
    """Print text for a program to read, in which an escape would be a changed value."""
    if sys.stdout.isatty():
        text = plain(text)
    elif isinstance(sys.stdout, io.TextIOWrapper) and not _fits_the_locale(text):
        warn(
            f"The output is in UTF-8, since {sys.stdout.encoding} lacks some of its characters. "
            "Set PYTHONIOENCODING=utf-8 to have that always."
        )
        sys.stdout.reconfigure(encoding="utf-8", errors=_ESCAPE)
    sys.stdout.write(text)


def _fits_the_locale(text: str) -> bool:
    try:
        text.encode(sys.stdout.encoding, "surrogateescape")
    except UnicodeError:
        return False
    return True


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
        _warn_of_formulas(columns, rows)
        print_data(_as_csv(columns, rows))
    elif style == "spreadsheet":
        print_data(_as_csv(columns, rows, is_guarded=True))
    elif style == "json":
        _print_json(columns, rows)
    else:
        print(text_table(list(map(_escaped, columns)), [list(map(_escaped, row)) for row in rows]))


def _escaped(cell: _Cell) -> _Cell | str:
    """Text as it will be shown, so that a table can allow for the width of its escapes."""
    if not isinstance(cell, str):
        return cell
    encoding = sys.stdout.encoding or "utf-8"
    return cell.encode(encoding, "backslashreplace").decode(encoding)


def _warn_of_formulas(columns: Sequence[str], rows: Rows) -> None:
    formulas = (cell for row in (columns, *rows) for cell in row if looks_like_formula(cell))
    if not sys.stdout.isatty() and (first := next(formulas, None)):
        warn(
            f"A spreadsheet would run text such as {first!r:.40} as a formula. To open this CSV "
            "in one, use --format spreadsheet."
        )


def _as_csv(columns: Sequence[str], rows: Rows, is_guarded: bool = False) -> str:
    # The writer quotes only the characters of its own line ending, so it is given both. An
    # unquoted carriage return would start a new row, and perhaps a formula.
    lines: list[str] = []
    writer = csv.writer(SimpleNamespace(write=lines.append), lineterminator="\r\n")
    for row in (columns, *rows):
        writer.writerow(exact(guarded(cell) if is_guarded else cell) for cell in row)
    return "".join(line.removesuffix("\r\n") + "\n" for line in lines)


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

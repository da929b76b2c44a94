"""The keys of the `file` source."""

import datetime as dt
import re
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BeforeValidator

from nightcast.config.dates import SpeltFrequency
from nightcast.config.spelling import shown
from nightcast.config.table import Table
from nightcast.config.values import as_list

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


def _read_text(value: object) -> str:
    """Text from a file, which may well be a number: a sheet 2024, a marker -999."""
    if type(value) not in (str, int, float):
        raise ValueError(f"must be text, not {shown(value)}.")
    return str(value).strip()


def _read_encoding(value: object) -> str:
    name = _read_text(value)
    try:
        "".encode(name)
    except (LookupError, ValueError):
        raise ValueError(f'{shown(value)} is not an encoding such as "cp1250".') from None
    return name


def _read_delimiter(value: object) -> str:
    character = _DELIMITER_NAMES.get(str(value).lower(), str(value))
    if len(character) != 1 or character.isalnum() or character in '"\r\n':
        raise ValueError(f'{shown(value)} is not one character such as ";", or "tab" or "space".')
    return character


def _read_date_format(value: object) -> str:
    pattern = _read_text(value)
    example = dt.datetime(2001, 2, 3, tzinfo=dt.UTC)
    try:
        has_year = dt.datetime.strptime(example.strftime(pattern), pattern).year == example.year
    except (ValueError, re.error):
        has_year = False
    if not has_year:
        raise ValueError(f'{shown(value)} is not a date format with a year, such as "%d/%m/%Y".')
    return pattern


_Text = Annotated[str, BeforeValidator(_read_text)]
_Texts = Annotated[
    tuple[_Text, ...], BeforeValidator(as_list, json_schema_input_type=str | list[str | float])
]


class FileSource(Table):
    """A data file. The keys after `vintages` are needed only where the file is ambiguous."""

    source: Literal["file"] = "file"
    path: Path
    """The file, relative to the config. With `vintages`, it may be a folder."""
    column: _Text | None = None
    """The series to read from a file that holds several, or "*" for all of them."""
    vintages: bool = False
    """Whether to load the file's history of revisions and to backtest in real time."""
    sheet: _Text | None = None
    """The only sheet to read from a workbook, or file from a zip. By default, all are read."""
    encoding: Annotated[str, BeforeValidator(_read_encoding)] | None = None
    """The encoding of a text file, such as "cp1250"."""
    delimiter: Annotated[str, BeforeValidator(_read_delimiter)] | None = None
    """What separates the cells of a text file: one character, "tab" or "space"."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    missing: _Texts = ()
    """More cells that mark a gap, such as ["n.v.", -999]."""
    date_column: _Text | None = None
    """The heading of the column that holds the dates, or the years."""
    date_format: Annotated[str, BeforeValidator(_read_date_format)] | None = None
    """How the dates are written, in strptime codes such as "%d/%m/%Y"."""
    day_first: bool | None = None
    """Whether 01/02/2024 is the first of February."""
    id_column: _Texts = ()
    """In a long file, the heading or headings of the columns that name each row's series."""
    value_column: _Text | None = None
    """In a long file, the heading of the column that holds the values."""
    file_frequency: SpeltFrequency | None = None
    """The frequency of the file's rows, where their dates are too sparse to show it."""

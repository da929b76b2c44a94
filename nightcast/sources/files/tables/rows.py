"""Tells a table's data rows from its titles, totals and footnotes.

A row with a number is never dropped unless its label shows that it is no observation.
"""

import re
from dataclasses import dataclass

import numpy as np

from nightcast.arrays import Flags, Ints
from nightcast.date_spellings import is_date, month_number
from nightcast.errors import DataError
from nightcast.sources.files import headings
from nightcast.sources.files.grid import Cells, Grid, NoTableError
from nightcast.sources.files.quoting import quoted
from nightcast.sources.files.values.spellings import is_missing, is_number

_WORD = re.compile(r"[^\W\d_]{3,}|[^\W\d_a-zA-Z]{2}")
_HALF_YEAR = re.compile(r"\d{4}[- ]?[SH]0?[12]", re.IGNORECASE)
_ANY_SEPARATOR = re.compile(r"[,;|\s]+")


@dataclass(frozen=True, eq=False)
class Rows:
    """Row indices: the `data`, and the undated rows `above` them. Totals are only counted.

    The data include rows whose date is missing or mistyped, so that they can be reported.
    """

    above: Ints
    data: Ints
    n_totals: int


def find_rows(body: Grid, labels: Cells, is_dated: Flags) -> Rows:
    """`body` is the grid without its date columns, and `labels` is the text of each row's date."""
    first, last = _extent(body, is_dated)
    header_rows = {tuple(row) for row in body.cells[:first][~is_dated[:first]]}
    is_data = is_dated.copy()
    is_data[:first] = is_data[last + 1 :] = False
    n_totals = 0
    for row in np.flatnonzero(~is_dated).tolist():
        label, cells = labels[row], body.cells[row]
        is_inside = first < row < last
        if row > first and tuple(cells) in header_rows and any(cells):
            continue
        if not any(map(is_number, cells)):
            _check_row_without_numbers(body, row, label, is_inside)
        elif _is_total(label, cells) or (row == last + 1 and _is_sum(body, row, is_dated)):
            n_totals += 1
        elif row > last and label in headings.COMPARISON:
            continue
        elif is_inside or not (_is_prose(label) or (row < first and _may_head(body, row, label))):
            is_data[row] = True
    return Rows(np.flatnonzero(~(is_dated | is_data)[:first]), np.flatnonzero(is_data), n_totals)


def why_undated(place: str, label: str) -> str:
    if not label:
        return f"There is a value but no date on {place}. Date it or remove it."
    if _HALF_YEAR.fullmatch(label):
        return f"{quoted(label)} on {place} is a half-year. Give months, quarters or years."
    return (
        f"{quoted(label)} on {place} is not a date. Correct it, "
        'or say how dates are written, as in date_format = "%d/%m/%Y".'
    )


def _extent(body: Grid, is_dated: Flags) -> tuple[int, int]:
    """The first and last data row. A lone date in a title or a footnote is not one."""
    dated = np.flatnonzero(is_dated)
    first = next((row for row in dated if any(map(is_number, body.cells[row]))), None)
    if first is None:
        raise NoTableError(
            "It has dates but no numbers beside them. Write each value as a number, without a unit."
        )
    last = next(row for row in dated[::-1] if any(map(is_number, body.cells[row])))
    # Blank or mistyped values at either end belong to the table too.
    while first > 0 and is_dated[first - 1]:
        first -= 1
    while last + 1 < len(is_dated) and is_dated[last + 1]:
        last += 1
    return int(first), int(last)


def _check_row_without_numbers(body: Grid, row: int, label: str, is_inside: bool) -> None:
    if is_inside and label in headings.CALENDAR and any(body.cells[row]):
        raise DataError(f"A second table starts on {body.place(row)}. Split the file.")
    date, *rest = _ANY_SEPARATOR.split(label)
    if rest and is_date(date) and all(map(is_number, rest)):
        raise DataError(
            f"{quoted(label)} on {body.place(row)} is not split like the others. Correct it."
        )


def _is_prose(label: str) -> bool:
    """Whether a label is words, as in "Source:", and not a failed attempt at a date."""
    words = [word for word in _WORD.findall(label) if not month_number(word)]
    if is_missing(label) or re.fullmatch(r"#\S+", label) or not words:
        return False
    return len(words) > 1 or ":" in label or not any(map(str.isdigit, label))


def _may_head(body: Grid, row: int, label: str) -> bool:
    """Whether a row with numbers may be a header: pandas writes ",0" above an unnamed series."""
    if label in headings.CALENDAR:
        return True
    has_header_above = row > 0 and body.cells[row - 1].astype(bool).all()
    return not label and not has_header_above


def _is_total(label: str, cells: Cells) -> bool:
    return any(cell in headings.SUMMARY for cell in ([label] if label else cells))


def _is_sum(body: Grid, row: int, is_dated: Flags) -> bool:
    """Whether this is a spreadsheet's sum, left without a label under the last row."""
    column = next(index for index, cell in enumerate(body.cells[row]) if is_number(cell))
    try:
        total = sum(float(cell) for cell in body.cells[is_dated, column] if not is_missing(cell))
        return bool(np.isclose(total, float(body.cells[row, column]), rtol=1e-9, atol=0))
    except ValueError:
        return False

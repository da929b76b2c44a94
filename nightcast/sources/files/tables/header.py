"""Names a table's columns from the rows above its data, which may be stacked or absent."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from nightcast.sources.files import headings
from nightcast.sources.files.grid import Cells, Grid, Realigned
from nightcast.sources.files.tables.header_rows import HeaderRow, header_rows, with_true_spans
from nightcast.sources.files.values.spellings import is_number

NAME_JOINER = " / "

_FOOTNOTE_MARK = re.compile(r" [(（]\d[)）]$")
_SERIES_KEY = re.compile(r"[A-Z]\w+(\.\w+){2,}")
_MOST_FIELDS = 30

_Levels = dict[HeaderRow, list[str]]


class Field(NamedTuple):
    """One thing that the file says of a series, as in ("Unit", "Percent")."""

    label: str
    text: str
    is_in_name: bool = False


@dataclass(frozen=True)
class Heading:
    """What stands over one column. `former` is the name that release 0.1 made of it."""

    name: str = ""
    former: str = ""
    fields: tuple[Field, ...] = ()


def read_header(above: Grid, labels: Cells, body: Cells) -> list[Heading]:
    """A heading for each column of the `body`. `labels` are the cells `above` the dates."""
    is_used = [any(column) for column in body.T]
    rows = with_true_spans(header_rows(above, labels, is_used), is_used)
    levels = _stack(rows, is_used)
    if any(row.is_aside for row in levels):
        rows = _in_english(rows)
        levels = _stack_without_asides(
            rows, [any(map(is_number, set(column))) for column in body.T]
        )
    names = _with_line_numbers(_joined(levels, len(is_used)), rows)

    as_formerly = np.frompyfunc(lambda c: c.former if isinstance(c, Realigned) else c, 1, 1)
    formerly = header_rows(
        replace(above, cells=as_formerly(above.cells)), as_formerly(labels), is_used
    )
    former_names = _joined(_stack(formerly, is_used), len(is_used))

    return list(map(Heading, names, former_names, _fields(above, labels, rows, levels)))


def _fields(
    above: Grid, labels: Cells, rows: Sequence[HeaderRow], levels: _Levels
) -> list[tuple[Field, ...]]:
    """What the rows nearest to the data say of each column."""
    headed = {row.index: row for row in rows}
    columns: list[list[Field]] = [[] for _ in range(above.cells.shape[1])]
    for index, label in list(enumerate(labels))[-_MOST_FIELDS:]:
        row = headed.get(index)
        # A unit is never shared with the next column, and may be a number, as in "000".
        is_unit = label in headings.UNITS or label in headings.SCALE or label in headings.CURRENCY
        texts = above.cells[index] if is_unit else row.spread if row and not row.is_property else ()
        for column, text in zip(columns, texts, strict=False):
            if text:
                column.append(Field(label, _FOOTNOTE_MARK.sub("", text), row in levels))
    return list(map(tuple, columns))


def _stack(rows: Sequence[HeaderRow], is_used: Sequence[bool]) -> _Levels:
    """The first of the rows, and as many more as it needs to tell the used columns apart."""
    if not rows:
        return {}
    main, *others = rows
    levels = {main: main.cells}
    n_names = _count_names(levels, is_used)
    for row in others:
        if n_names == sum(is_used):
            break
        if row.is_title and sum(map(bool, row.cells)) < 2:
            continue
        if (n_with_row := _count_names({**levels, row: row.spread}, is_used)) > n_names:
            levels[row], n_names = row.spread, n_with_row
    if any(row.index > main.index for row in levels):
        levels[main] = main.spread
    elif len(levels) > 1 and _count_names({main: main.cells}, is_used) == 1:
        del levels[main]
    return levels


def _stack_without_asides(rows: Sequence[HeaderRow], is_used: Sequence[bool]) -> _Levels:
    """Names from better rows than notes or line numbers, with the country if a row gives it."""

    def rank(row: HeaderRow) -> tuple[bool, ...]:
        filled = list(filter(None, row.cells))
        is_key = bool(_SERIES_KEY.fullmatch(filled[0])) and not row.label
        return not is_key, row.is_title, row.is_aside or len(set(filled)) == 1 < len(filled)

    naming = sorted((row for row in rows if not row.has_line_numbers), key=rank)
    places = {row: row.spread for row in rows if row.label in headings.PLACE}
    return _stack(naming or rows, is_used) | places


def _count_names(levels: _Levels, is_used: Sequence[bool]) -> int:
    names = _joined(levels, len(is_used))
    return len({name for name, used in zip(names, is_used, strict=True) if used and name})


def _joined(levels: _Levels, width: int) -> list[str]:
    if len(levels) < 2:
        return next(iter(levels.values()), [""] * width)
    stacks = zip(*(levels[row] for row in sorted(levels, key=lambda row: row.index)), strict=True)
    return [NAME_JOINER.join(_FOOTNOTE_MARK.sub("", c) for c in stack if c) for stack in stacks]


def _in_english(rows: Sequence[HeaderRow]) -> list[HeaderRow]:
    """The rows, less those in another script that the next row translates."""
    translations = {(r.index - 1, *map(bool, r.cells)) for r in rows if "".join(r.cells).isascii()}
    return [
        row
        for row in rows
        if re.search("[a-zA-Z0-9]", "".join(row.cells))
        or (row.index, *map(bool, row.cells)) not in translations
    ]


def _with_line_numbers(names: list[str], rows: Sequence[HeaderRow]) -> list[str]:
    """A table with numbered lines may use a name twice: "Goods (line 17)"."""
    lines = next((row.cells for row in rows if row.has_line_numbers), None)
    if lines is None:
        return names
    counts = Counter(names)
    return [
        f"{name} (line {line})".strip() if line and (counts[name] > 1 or not name) else name
        for name, line in zip(names, lines, strict=True)
    ]

"""Keeps text in a CSV file from being run as a formula when a spreadsheet opens it."""

from typing import TypeVar

_Cell = TypeVar("_Cell")
_FORMULA_STARTS = ("=", "+", "-", "@")


def looks_like_formula(cell: object) -> bool:
    return isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS)


def guarded(cell: _Cell) -> _Cell | str:
    """The cell, behind an apostrophe if a spreadsheet would run it."""
    return f"'{cell}" if looks_like_formula(cell) else cell

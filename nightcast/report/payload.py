"""Packs a page's figures as JSON, small and safe to put in a <script> element."""

import json
import math
from typing import Any

import numpy as np
from jinja2.utils import htmlsafe_json_dumps
from markupsafe import Markup
from numpy.typing import NDArray

from nightcast.report.figures import TEMPLATE, Spec

_DIGITS = 7


class Payload:
    """Stores each array once, as the same dates and values recur in most of a page's charts."""

    def __init__(self) -> None:
        self._figures: list[Spec] = []
        self._arrays: list[list[Any]] = []
        self._places: dict[tuple[str, bytes], int] = {}

    def add(self, figure: Spec) -> int:
        """The number by which the page's script finds this figure."""
        self._figures.append(json.loads(json.dumps(figure, default=self._pack, allow_nan=False)))
        return len(self._figures) - 1

    def json(self) -> Markup:
        content = {"template": TEMPLATE, "figures": self._figures, "arrays": self._arrays}
        return htmlsafe_json_dumps(content, separators=(",", ":"), allow_nan=False)

    def _pack(self, array: NDArray[Any]) -> dict[str, int]:
        key = (array.dtype.str, array.tobytes())
        if key not in self._places:
            self._places[key] = len(self._arrays)
            self._arrays.append(_listed(array))
        return {"array": self._places[key]}


def _listed(array: NDArray[Any]) -> list[Any]:
    if array.dtype.kind == "M":
        return list(np.datetime_as_string(array, "D").tolist())
    if array.dtype.kind != "f":
        return list(array.tolist())
    style = f".{_digits(array[np.isfinite(array)])}g"
    return [
        float(format(value, style)) if math.isfinite(value) else None for value in array.tolist()
    ]


def _digits(values: NDArray[Any]) -> int:
    """Significant digits enough to show how values differ, however far they are from zero."""
    if not values.size or not (spread := np.ptp(values)):
        return _DIGITS
    return _DIGITS + max(int(np.log10(np.abs(values).max() / spread)), 0)

"""Reads columns of numbers, deciding the decimal mark from the whole column or file."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain, islice

import numpy as np

from nightcast.arrays import Floats
from nightcast.sources.files.grid import Cells, StoredNumber
from nightcast.sources.files.values.legend import Legend
from nightcast.sources.files.values.spellings import MISSING, is_gap, is_number, take_apart

_NOT_PLAIN = {".": re.compile(r"[^-+.0-9eE]"), ",": re.compile(r"[^-+,0-9eE]")}
_SURE_DECIMALS = {mark: re.compile(rf"[{mark}](?:\d\d?|\d{{4,}})\b(?![.,])") for mark in ".,"}
_VOTES = 50
_DASHES = frozenset("-–—")
_NINES = re.compile(r"-(?=.{3})9+(?:\.9+)?")


class BadNumberError(Exception):
    """A cell that cannot be taken as a number. The message continues "The value ..."."""

    def __init__(self, index: int, reason: str) -> None:
        super().__init__(reason)
        self.index = index


class NumberReader:
    """Reads the series of one table. `all_values` are consulted when a series leaves doubt.

    `usual_marks` are the characters that, with no other evidence, have their English meaning in
    this kind of file: a point before decimals, a comma between thousands.
    """

    def __init__(
        self,
        all_values: Sequence[Cells],
        decimal: str | None,
        missing: Sequence[str],
        usual_marks: str,
        legend: Legend,
    ) -> None:
        self._all_values = all_values
        self._usual_marks = usual_marks
        self._declared_missing = frozenset([*missing, *legend.gap_symbols])
        numerals = filter(None, map(take_apart, missing))
        self._missing_numbers = {
            *legend.gap_numbers,
            *(n.value(".") for n in numerals if not n.remark),
        }
        self._zeros = _DASHES.difference(missing) if legend.dash_is_zero else frozenset()
        self._blanks = {*missing, *MISSING, *map(str.upper, MISSING), "NaN"}
        self._mark = decimal

    def read(self, cells: Cells) -> tuple[Floats, list[str]]:
        """The numbers, with NaN for a missing marker, and remarks on anything assumed.

        Raises BadNumberError for any other cell.
        """
        texts: list[str] = cells.tolist()
        remarks: list[str | None] = []
        if self._zeros and not self._zeros.isdisjoint(texts) and not all(map(is_gap, texts)):
            texts = ["0" if text in self._zeros else text for text in texts]
            remarks.append("'-' read as zero")
        mark = self._mark or self._proven_mark(texts)
        remarks.append(None if mark else self._assume_english(texts))
        values = self._read_plain(texts, mark or ".")
        if values is None:
            values = self._read_dressed(texts, mark or ".", remarks)
        if np.isinf(values).any():
            raise BadNumberError(int(np.isinf(values).argmax()), "is too large. Correct it.")
        for number in self._missing_numbers:
            values[values == number] = math.nan
        return values, list(filter(None, dict.fromkeys([*remarks, _doubt_on_nines(values)])))

    def _read_plain(self, texts: list[str], mark: str) -> Floats | None:
        """The quick way, for a series with nothing but digits, signs and the decimal mark."""
        blanks = self._blanks.intersection(texts)
        filled = [text for text in texts if text not in blanks] if blanks else texts
        if _NOT_PLAIN[mark].search("".join(filled)):
            return None
        if blanks or mark == ",":
            texts = ["nan" if text in blanks else text.replace(",", ".") for text in texts]
        try:
            return np.array(texts, np.float64)
        except ValueError:
            return None

    def _read_dressed(self, texts: list[str], mark: str, remarks: list[str | None]) -> Floats:
        values = np.full(len(texts), math.nan)
        symbols: dict[str, int] = {}
        for index, text in enumerate(texts):
            if is_gap(text) or text in self._declared_missing:
                continue
            number = take_apart(text)
            value = (
                number.value("." if isinstance(text, StoredNumber) else mark) if number else None
            )
            if number is None or value is None:
                raise BadNumberError(index, _why_not_a_number(text, mark))
            values[index] = value
            remarks.append(number.remark)
            if value:
                symbols.setdefault(number.symbol, index)
        # Tables often show a currency on their first row only, but 5% beside 0.05 is a mix.
        if len(symbols.keys() - {""}) > 1 or {"", "%"} <= symbols.keys():
            raise BadNumberError(
                max(symbols.values()), "is not in the unit of the values before it. Use one unit."
            )
        return values

    def _proven_mark(self, texts: list[str]) -> str | None:
        """The decimal mark that the values show, or any if it makes no difference."""
        joined = "\n".join(texts)
        if "." not in joined and "," not in joined:
            return "."
        for candidate, decimals in _SURE_DECIMALS.items():
            if _other(candidate) not in joined and decimals.search(joined):
                return candidate
        if mark := _vote(texts):
            return mark
        if not any(map(_has_two_readings, texts)):
            return "."
        return _mark_from_sizes(texts) or self._mark_of_file

    def _assume_english(self, texts: list[str]) -> str | None:
        doubtful = next(index for index, text in enumerate(texts) if _has_two_readings(text))
        character = "," if "," in texts[doubtful] else "."
        if character in self._usual_marks or re.search(r"[$£].*,", texts[doubtful]):
            return "commas read as thousands separators" if character == "," else None
        raise BadNumberError(
            doubtful,
            f"may have a decimal mark or a thousands separator, and no other value settles it. "
            f'Set decimal = "{character}" for the first, or '
            f'decimal = "{_other(character)}" for the second.',
        )

    @cached_property
    def _mark_of_file(self) -> str | None:
        return _vote(chain.from_iterable(self._all_values))


def _doubt_on_nines(values: Floats) -> str | None:
    """A lone kind of negative value, such as -99.99, is often a publisher's marker of a gap."""
    negative = values[values < 0]
    if negative.size and np.ptp(negative) == 0 and _NINES.fullmatch(text := f"{negative[0]:.15g}"):
        return f"{text} read as a value, unless it is listed under `missing`"
    return None


def _possible_marks(text: str) -> list[str]:
    """The decimal marks that fit a cell, if it is text with a point or a comma."""
    if isinstance(text, StoredNumber) or not ("." in text or "," in text):
        return []
    number = take_apart(text)
    if number and number.exponent:
        return [mark for mark in number.marks if mark in number.digits]
    return number.marks if number else []


def _has_two_readings(text: str) -> bool:
    return len(_possible_marks(text)) == 2


def _vote(texts: Iterable[str]) -> str | None:
    """The decimal mark of most of the cells that allow only one, such as 12,5 or 1,234.5."""
    votes = (marks[0] for marks in map(_possible_marks, texts) if len(marks) == 1)
    tally = Counter(islice(votes, _VOTES))
    return max(tally, key=tally.__getitem__, default=None)


def _mark_from_sizes(texts: Sequence[str]) -> str | None:
    """A series that has both 987 and 1.012 crosses a thousand: that point is no decimal mark."""
    digits = [number.digits for number in map(take_apart, texts) if number]
    if not any(re.fullmatch(r"\d{3}", number) for number in digits):
        return None
    return next((_other(n[1]) for n in digits if re.fullmatch(r"\d[.,]\d{3}", n)), None)


def _other(mark: str) -> str:
    return "." if mark == "," else ","


def _why_not_a_number(text: str, mark: str) -> str:
    if is_number(text):
        return (
            f'does not fit "{mark}" as the decimal mark. Correct it, '
            f'or set decimal = "{_other(mark)}".'
        )
    return "is not a number. Correct it, or list it under `missing` if it marks a gap."

"""Formulas of series, such as `100 * retail / cpi`. They are parsed here, and never run as Python.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed}
signed  = ("+" | "-") signed | atom ["^" signed]
atom    = number | series | function "(" sum ["," number] ")" | "(" sum ")"
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from math import isfinite

import numpy as np

from nightcast.arrays import Floats
from nightcast.measures import OTHER_NAMES, Measure
from nightcast.periods import Frequency

MAX_LENGTH, MAX_OPERATIONS, MAX_DEPTH, MAX_LAG = 5_000, 200, 40, 1_000

_TOKEN = re.compile(
    r"\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)(?![\w.])"
    r"|(?P<word>[^\W\d]\w*)|`(?P<quoted>[^`]+)`|(?P<sign>[-+*/^(),])|(?P<other>\w+|\S))"
)
_OPERATIONS: Mapping[str, Callable[..., Floats]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "log": np.log,
    "exp": np.exp,
}
_FUNCTIONS = ("log", "exp", "lag", *Measure)


@dataclass(frozen=True)
class Formula:
    """An `operation` on `terms`, or else a `series` or a `number`. A lag's length is its number."""

    operation: str | None = None
    terms: tuple["Formula", ...] = ()
    series: str | None = None
    number: float = 0.0

    @property
    def names(self) -> list[str]:
        """The series that it uses, in order of first use."""
        found = [name for term in self.terms for name in term.names]
        return [self.series] if self.series else list(dict.fromkeys(found))

    @property
    def reach(self) -> int:
        """The most periods by which it can run past its series' last."""
        own = int(self.number) if self.operation == "lag" else 0
        return own + max((term.reach for term in self.terms), default=0)

    def values(self, columns: Mapping[str, Floats], frequency: Frequency) -> Floats:
        """On aligned columns. It is NaN where one has a gap, and infinite where it is undefined."""
        if self.operation is None:
            length = len(next(iter(columns.values())))
            return columns[self.series] if self.series else np.full(length, self.number)
        terms = [term.values(columns, frequency) for term in self.terms]
        if self.operation == "lag":
            return _lagged(terms[0], int(self.number))
        with np.errstate(all="ignore"):
            if self.operation in _OPERATIONS:
                result = _OPERATIONS[self.operation](*terms)
            else:
                measure = Measure(self.operation)
                terms.append(_lagged(terms[0], measure.lag(frequency)))
                result = measure.of(terms[0], terms[1], frequency)
        is_defined = np.isfinite([result, *terms]).all(axis=0)
        return np.where(np.isnan(terms).any(axis=0), np.nan, np.where(is_defined, result, np.inf))


def parse(text: str) -> Formula:
    """Raises ValueError with the cause and the cure."""
    tokens = list(_tokens(text)) if len(text) <= MAX_LENGTH else []
    if not tokens or sum(token in _OPERATIONS for _, token in tokens) > MAX_OPERATIONS:
        raise ValueError(
            f"is too long: the limit is {MAX_OPERATIONS} operations in {MAX_LENGTH:,} characters. "
            "Make part of it a series of its own."
        )
    parser = _Parser(tokens)
    formula = parser.sum(0)
    parser.expect("")
    if not formula.names:
        raise ValueError("names no series. Use at least one, as in 100 * retail / cpi.")
    return formula


def _tokens(text: str) -> Iterator[tuple[str, str]]:
    for match in _TOKEN.finditer(text.rstrip()):
        kind = str(match.lastgroup)
        if kind == "other":
            raise ValueError(
                f"cannot hold {match[kind]!r}. Use numbers, + - * / ^ and functions, and put "
                "backticks around an id that is not one word, as in `North / Exports`."
            )
        yield kind, match[kind]
    yield "sign", ""


class _Parser:
    def __init__(self, tokens: list[tuple[str, str]]) -> None:
        self._ahead = tokens[::-1]

    def expect(self, sign: str) -> None:
        if self._take(sign) is None:
            raise self._unexpected(repr(sign) if sign else "an operator")

    def sum(self, depth: int) -> Formula:
        return self._chain(("+", "-"), self._product, depth)

    def _product(self, depth: int) -> Formula:
        return self._chain(("*", "/"), self._signed, depth)

    def _chain(self, signs: tuple[str, str], part: Callable[[int], Formula], depth: int) -> Formula:
        formula = part(depth)
        while sign := self._take(*signs):
            formula = Formula(sign, (formula, part(depth)))
        return formula

    def _signed(self, depth: int) -> Formula:
        if depth > MAX_DEPTH:
            raise ValueError(
                f"is nested over {MAX_DEPTH} deep. Make part of it a series of its own."
            )
        if sign := self._take("+", "-"):
            return Formula(sign, (Formula(), self._signed(depth + 1)))
        base = self._atom(depth)
        return Formula("^", (base, self._signed(depth + 1))) if self._take("^") else base

    def _atom(self, depth: int) -> Formula:
        if self._take("("):
            inner = self.sum(depth + 1)
            self.expect(")")
            return inner
        if self._ahead[-1][0] == "sign":
            raise self._unexpected("a series or a number")
        kind, text = self._ahead.pop()
        if kind == "number":
            if not isfinite(float(text)):
                raise ValueError(f"has {text}, which is too large.")
            return Formula(number=float(text))
        return (
            self._call(text, depth) if kind == "word" and self._take("(") else Formula(series=text)
        )

    def _call(self, word: str, depth: int) -> Formula:
        name = OTHER_NAMES.get(word.lower(), word.lower())
        if name not in _FUNCTIONS:
            raise ValueError(f"has no function {word}. Use one of: {', '.join(_FUNCTIONS)}.")
        argument, periods = self.sum(depth + 1), "1"
        if name == "lag" and self._take(","):
            periods = self._ahead[-1][1]
            if not (periods.isascii() and periods.isdigit() and int(periods) <= MAX_LAG):
                raise ValueError(
                    f"lag takes a whole number from 0 to {MAX_LAG:,}, as in lag(x, 12)."
                )
            self._ahead.pop()
        self.expect(")")
        return Formula(name, (argument,), number=int(periods))

    def _take(self, *signs: str) -> str | None:
        kind, text = self._ahead[-1]
        return self._ahead.pop()[1] if kind == "sign" and text in signs else None

    def _unexpected(self, wanted: str) -> ValueError:
        found = self._ahead[-1][1]
        where = f"at {found!r}" if found else "at its end"
        return ValueError(
            f"needs {wanted} {where}. A power is written x^2, and `an id` in backticks."
        )


def _lagged(values: Floats, periods: int) -> Floats:
    return np.concatenate([np.full(periods, np.nan), values])[: len(values)]

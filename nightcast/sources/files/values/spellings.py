"""The ways in which one number is written. What takes a whole column to decide is in `numbers`."""

import re
import unicodedata
from dataclasses import dataclass

_MARKERS = (
    ". .. ... … : - -- – — s z nd n.d. nan nat none null \\n missing "
    "na n/a n.a. n.a #n/a #na <na> (na) (s) (d) (x) (z) [x] [c] [z]"
)
MISSING = frozenset(["", ": c", *_MARKERS.split()])
_SYMBOL = r"(?:[A-Z]{0,2}\$|[€£¥₹₩₽₺₪%]|USD|EUR|GBP|JPY|CHF|CNY|HKD|CAD|AUD|kr|zł|Kč|Ft|Rs|元|円)"
_DRESSED = re.compile(
    rf"(?P<before>[-+( ]*(?:{_SYMBOL}[-+( ]*)?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*[\d.])?)(?P<exponent>[eE][-+]?\d+)?"
    rf"(?P<after>[-) ]*(?:{_SYMBOL}[) ]*)?)"
    r"(?:\*+|[pPrR]|\([pPrReE]\)|\[[pPrReE]\]|(?<= )[eE])?"  # provisional, revised, estimated
)
_ACCOUNTING_ZERO = re.compile(rf"({_SYMBOL}) *-|- *({_SYMBOL})")
_SIGNS = {"": 1, "+": 1, "-": -1, "()": -1}
# Groups are of three digits, or in India of two before the last three.
_DIGITS = {
    mark: re.compile(
        rf"(?:\d*|[1-9]\d{{0,2}}(?P<gap>[{other}' ])(?:(?:\d{{3}}(?P=gap))*|(?:\d\d,)+)\d{{3}})"
        rf"(?:[{mark}]\d*)?"
    )
    for mark, other in (".,", ",.")
}
_LOOKALIKES = str.maketrans("−–’", "--'")
_PLAIN = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
_LONGEST = 400


@dataclass(frozen=True, slots=True)
class Numeral:
    """A number taken apart. `digits` still has its decimal mark and separators."""

    sign: int
    digits: str
    exponent: str
    symbol: str

    def value(self, mark: str) -> float | None:
        if not _DIGITS[mark].fullmatch(self.digits):
            return None
        plain = re.sub(rf"[^\d{mark}]", "", self.digits).replace(mark, ".")
        return self.sign * float(plain + self.exponent)

    @property
    def marks(self) -> list[str]:
        """The decimal marks with which this is a number."""
        return [mark for mark, digits in _DIGITS.items() if digits.fullmatch(self.digits)]


def is_missing(text: str) -> bool:
    return text.lower() in MISSING


def is_number(text: str) -> bool:
    if _PLAIN.fullmatch(text):
        return True
    number = take_apart(text)
    return number is not None and bool(number.marks)


def take_apart(text: str) -> Numeral | None:
    if not text.isascii():
        # A raised digit is a footnote, which normalising would append to the number.
        if any(character.isdigit() and not character.isdecimal() for character in text):
            return None
        text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
    if zero := _ACCOUNTING_ZERO.fullmatch(text):
        return Numeral(1, "0", "", zero[1] or zero[2])
    found = _DRESSED.fullmatch(text) if len(text) <= _LONGEST else None
    if not found:
        return None
    dress = found["before"] + found["after"]
    signs = "".join(character for character in dress if character in "-+()")
    if signs not in _SIGNS:
        return None
    symbol = "".join(character for character in dress if character not in "-+() ")
    return Numeral(_SIGNS[signs], found["digits"], found["exponent"] or "", symbol)

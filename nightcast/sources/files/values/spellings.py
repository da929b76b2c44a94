"""The ways in which one number is written. What takes a whole column to decide is in `column`."""

import re
import unicodedata
from dataclasses import dataclass

_MARKERS = (
    ". .. ... ..... … : - -- --- – — s z nd n.d. nan nat none null \\n missing "
    "na n/a n.a. n.a #n/a #na <na> (na) (nm) (s) (d) (l) (x) (z) [x] [c] [z] "
    "#div/0! #value! #ref! #num! #null! #name?"
)
MISSING = frozenset(["", *_MARKERS.split()])
# In a column of text, these are names or labels: NC is North Carolina.
_GAPS_AMONG_NUMBERS = re.compile(
    r"(?-i:W)|n[cm]|withheld|not (?:available|applicable|meaningful)|no data(?: reported)?",
    re.IGNORECASE,
)
_FLAGGED_GAP = re.compile(r": ?\(?[a-z@|]{1,6}\)?|(?:-|\.+) ?\(\w\)", re.IGNORECASE)
# Break, estimated, provisional and so on, in Eurostat's order, which keeps out words and units.
_FLAGS = r"(?i:(?=[a-z])(?:b?d?e?f?i?p?r?s?u?|[cnz]))"
_SYMBOL = r"(?:[A-Z]{0,2}\$|[€£¥₹₩₽₺₪%]|USD|EUR|GBP|JPY|CHF|CNY|HKD|CAD|AUD|kr|zł|Kč|Ft|Rs|元|円)"
_DRESSED = re.compile(
    rf"(?P<before>[-+( ]*(?:{_SYMBOL}[-+( ]*)?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*[\d.])?)(?P<exponent>[eE][-+]?\d+)?"
    rf"(?P<after>[-) ]*(?:{_SYMBOL}[) ]*)?)"
    rf"(?P<flags>\*+|[pPrRE]|\({_FLAGS}\)|\[{_FLAGS}\]|(?<= ){_FLAGS})?"
)
_ACCOUNTING_ZERO = re.compile(rf"({_SYMBOL}) *-|- *({_SYMBOL})")
_BELOW_ROUNDING = re.compile(r"< ?(1|0?[.,]\d+) ?(%?)")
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

    factor: float
    digits: str
    exponent: str
    symbol: str
    remark: str | None = None

    def value(self, mark: str) -> float | None:
        if not _DIGITS[mark].fullmatch(self.digits):
            return None
        plain = re.sub(rf"[^\d{mark}]", "", self.digits).replace(mark, ".")
        return self.factor * float(plain + self.exponent)

    @property
    def marks(self) -> list[str]:
        """The decimal marks with which this is a number."""
        return [mark for mark, digits in _DIGITS.items() if digits.fullmatch(self.digits)]


def is_missing(text: str) -> bool:
    return text.lower() in MISSING or (text[0] in ":-." and bool(_FLAGGED_GAP.fullmatch(text)))


def is_gap(text: str) -> bool:
    """Whether this cell of a series stands for no value."""
    return is_missing(text) or _GAPS_AMONG_NUMBERS.fullmatch(text) is not None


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
    if bound := _BELOW_ROUNDING.fullmatch(text):
        return Numeral(0.5, bound[1], "", bound[2], f"{text[:10]!r} read as half of that")
    found = _DRESSED.fullmatch(text) if len(text) <= _LONGEST else None
    if not found:
        return None
    dress = found["before"] + found["after"]
    signs = "".join(character for character in dress if character in "-+()")
    if signs not in _SIGNS:
        return None
    symbol = "".join(character for character in dress if character not in "-+() ")
    remark = "flags after values ignored" if found["flags"] else None
    return Numeral(_SIGNS[signs], found["digits"], found["exponent"] or "", symbol, remark)

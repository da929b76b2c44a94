"""What a file's own notes say about its symbols."""

import re
from dataclasses import dataclass
from functools import cached_property

_GENESIS = re.compile(
    r"destatis|genesis-(?:tabelle|online)|^tab(?:elle|le): ?\d{5}-\d|^statisti(?:cs|k)_code\b"
    r"|© ?(?:statistische[sn]? (?:bundesamt|landesamt|ämter)|federal statistical office)",
    re.IGNORECASE | re.MULTILINE,
)
_DASH_IS_ZERO = re.compile(
    r"(?<!\S)[\"']?[-–—][\"']? ?(?:[=:]|means|denotes|represents|indicates)? ?"
    r"(?:nichts vorhanden|genau null|(?:no figures or |magnitude )?zero|nil)\b(?! or not|-)",
    re.IGNORECASE,
)
_GAP_SYMBOL = re.compile(
    r"^(\S) *[:=] *(?:suppressed|confidential|too unreliable|not a|confidentiel|trop peu fiable)",
    re.IGNORECASE | re.MULTILINE,
)
_ABOUT_GAPS = re.compile(r"missing|no data|not available", re.IGNORECASE)


@dataclass(frozen=True)
class Legend:
    text: str

    @cached_property
    def is_genesis(self) -> bool:
        """Whether the file is from GENESIS, the database of Germany's statistical offices."""
        return _GENESIS.search(self.text) is not None

    @cached_property
    def dash_is_zero(self) -> bool:
        return self.is_genesis or _DASH_IS_ZERO.search(self.text) is not None

    @cached_property
    def has_footnotes(self) -> bool:
        """Whether numbers after a name, as in "Food 5", refer to a list of footnotes."""
        return re.search(r"^(Footnotes|Renvois) ?:", self.text, re.MULTILINE) is not None

    @cached_property
    def gap_symbols(self) -> list[str]:
        """Letters that stand for a gap, as in "x : suppressed". Unexplained, they are mistakes."""
        return [*_GAP_SYMBOL.findall(self.text), *(("x", "/") if self.is_genesis else ())]

    @cached_property
    def gap_numbers(self) -> set[float]:
        """Numbers that stand for a gap, as in "Missing months are denoted by -99.99"."""
        lines = filter(_ABOUT_GAPS.search, self.text.splitlines())
        return {float(n) for line in lines for n in re.findall(r"-9+\.?9+(?!\d)", line)}

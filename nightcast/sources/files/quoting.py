"""Makes text from a file fit for a message or a name."""

import unicodedata
from collections.abc import Sequence

_LONGEST_QUOTE = 80
_LONGEST_LIST = 8


def quoted(text: str) -> str:
    """Text from a file, made short and printable for a message."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")


def listed(names: Sequence[str]) -> str:
    """The first few names, for a message."""
    shown = ", ".join(map(quoted, names[:_LONGEST_LIST]))
    n_more = len(names) - _LONGEST_LIST
    return f"{shown} and {n_more:,} more" if n_more > 0 else shown


def printable(text: str) -> str:
    """Text from a file as one line, without the control characters that a terminal would obey."""
    text = unicodedata.normalize("NFC", text)
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())

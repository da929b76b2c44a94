"""Words as people type them: their plain form, how a message quotes them, and what was meant."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Sequence

_LONGEST_QUOTE = 60


def shown(value: object) -> str:
    """A value as a message quotes it: short, and with control characters escaped."""
    if isinstance(value, bool):
        return str(value).lower()
    text = f'"{repr(value)[1:-1]}"' if isinstance(value, str) else str(value)
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}…"


def nearest(word: object, options: Iterable[str]) -> str | None:
    """The option that `word` is most likely a misspelling of."""
    by_folded = {option.casefold(): option for option in options}
    matches = difflib.get_close_matches(str(word).casefold(), by_folded, n=1)
    return by_folded[matches[0]] if matches else None


def suggestion(word: object, options: Sequence[str]) -> str:
    """A sentence that offers the nearest option, or else all of them."""
    if match := nearest(word, options):
        return f'Did you mean "{match}"?'
    return f"Use one of: {', '.join(options)}."


def plain_word(value: object) -> str:
    """A word as the options are spelt: "Seasonal naive" becomes seasonal_naive."""
    return re.sub(r"[\s-]+", "_", unicodedata.normalize("NFKC", str(value)).strip().lower())

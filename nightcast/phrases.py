"""Wording that messages, the digest and the report share."""

import datetime as dt
import math

COMPILING = "Compiling the models for this machine. It takes about 20 seconds, only once."

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_MOST_DIGITS = 7
_MOST_NAMED = 5


def counted(amount: int, noun: str) -> str:
    """Such as "1 gap" or "1,200 values"."""
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def some_of(names: list[str]) -> str:
    others = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {others} more" if others > 0 else "")


def period_name(day: dt.date, frequency: str) -> str:
    """2026, 2026 Q1, Jan 2026 or 3 Jan 2026."""
    if frequency == "annual":
        return str(day.year)
    if frequency == "quarterly":
        return f"{day.year} Q{(day.month + 2) // 3}"
    month = f"{_MONTHS[day.month - 1]} {day.year}"
    return month if frequency == "monthly" else f"{day.day} {month}"


def number_format(size: float, doubt: float = math.inf) -> str:
    """A format, for both Python and Plotly, with three digits of `size` and two of `doubt`."""
    magnitude = _magnitude(size)
    digits = 3
    if 0 < doubt < math.inf and doubt > abs(size) * 10.0**-_MOST_DIGITS:
        digits = max(digits, magnitude - _magnitude(doubt) + 2)
    if -5 <= magnitude < 13:
        return f",.{max(digits - 1 - magnitude, 0)}f"
    return f".{digits - 1}e"


def _magnitude(value: float) -> int:
    return math.floor(math.log10(abs(value))) if value and math.isfinite(value) else 0

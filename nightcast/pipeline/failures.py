"""Puts any failure into words that are safe to store."""

from nightcast.errors import NightcastError
from nightcast.sources.keys import hide_keys


def explain(error: Exception) -> str:
    if isinstance(error, NightcastError):
        return str(error)
    if isinstance(error, MemoryError | OSError):
        cause = hide_keys(str(error)).rstrip(".") or "out of memory"
        return f"The machine failed ({type(error).__name__}: {cause}). The next run tries again."
    cause = hide_keys(str(error)).rstrip(".")
    return f"Unexpected {type(error).__name__}: {cause}. Please report it if it happens again."

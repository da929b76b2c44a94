"""Puts any failure into words that are safe to store."""

import datetime as dt
from pathlib import Path

from nightcast.errors import NightcastError
from nightcast.pipeline.request import utc_now
from nightcast.sources.keys import hide_keys
from nightcast.storage.attempts import Attempt, note_attempt


def explain(error: Exception) -> str:
    if isinstance(error, NightcastError):
        return str(error)
    if isinstance(error, MemoryError | OSError):
        cause = hide_keys(str(error)).rstrip(".") or "out of memory"
        return f"The machine failed ({type(error).__name__}: {cause}). The next run tries again."
    cause = hide_keys(str(error)).rstrip(".")
    return f"Unexpected {type(error).__name__}: {cause}. Please report it if it happens again."


def note_failure(database: Path, error: Exception) -> None:
    """Let `status` know of a run that failed before it could begin."""
    note_attempt(database, failed_attempt(error, utc_now()))


def failed_attempt(error: BaseException, started_at: dt.datetime) -> Attempt:
    if isinstance(error, Exception):
        return Attempt("failed", started_at, explain(error))
    return Attempt("interrupted", started_at, "The process was told to stop.")

"""Leaves word of a run that failed, for `status` to find."""

import datetime as dt
from pathlib import Path

from nightcast.pipeline.failures import explain
from nightcast.pipeline.request import utc_now
from nightcast.storage.attempts import Attempt, note_attempt


def note_failure(database: Path, error: Exception) -> None:
    """Let `status` know of a run that failed before it could begin."""
    note_attempt(database, failed_attempt(error, utc_now()))


def failed_attempt(error: BaseException, started_at: dt.datetime) -> Attempt:
    if isinstance(error, Exception):
        return Attempt("failed", started_at, explain(error))
    return Attempt("interrupted", started_at, "The process was told to stop.")

"""Keeps runs from overlapping, and remembers a run that never published.

A run leaves a small note beside the database and removes it on publishing. `status` reads that
note rather than the warehouse, which it could not open without blocking a run.
"""

import datetime as dt
import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from filelock import FileLock, Timeout

from nightcast.errors import StorageError
from nightcast.storage.connection import explained_failures

_LONGEST_WAIT_HOURS = 6
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Attempt:
    status: Literal["running", "failed", "interrupted"]
    started_at: dt.datetime
    message: str | None = None


@contextmanager
def run_lock(database: Path) -> Iterator[None]:
    """Wait for any other run on `database`. The system frees the lock if its holder dies."""
    lock = _lock(database)
    with explained_failures(database):
        database.parent.mkdir(parents=True, exist_ok=True)
        if not _acquire(lock, 0.5):
            _log.info("Another run is using %s. Waiting for it to finish.", database)
            if not _acquire(lock, _LONGEST_WAIT_HOURS * 3600):
                raise StorageError(
                    f"Another run has been using {database} for {_LONGEST_WAIT_HOURS} hours. "
                    "Stop it if it is stuck, then run again."
                )
    try:
        yield
    finally:
        lock.release()


def note_attempt(database: Path, attempt: Attempt) -> None:
    # On a full disk the file may stay empty, which still reads as a failure.
    with suppress(OSError):
        _note(database).write_text(json.dumps(vars(attempt), default=str), "utf-8")


def clear_attempt(database: Path) -> None:
    _note(database).unlink(missing_ok=True)


def unpublished_attempt(database: Path) -> Attempt | None:
    """The last run, if it has not published."""
    note = _note(database)
    try:
        written = dt.datetime.fromtimestamp(note.stat().st_mtime, dt.UTC).replace(tzinfo=None)
        fields = json.loads(note.read_text("utf-8"))
    except (FileNotFoundError, NotADirectoryError):
        return None
    except ValueError:
        fields = {"status": "running", "started_at": str(written)}
    attempt = Attempt(**fields | {"started_at": dt.datetime.fromisoformat(fields["started_at"])})
    if attempt.status != "running" or _is_locked(database):
        return attempt
    # The note is gone if the run published while it was being read.
    cause = "The process was killed, or the disk was full."
    return replace(attempt, status="interrupted", message=cause) if note.exists() else None


def _is_locked(database: Path) -> bool:
    lock = _lock(database)
    try:
        return not _acquire(lock, 0)
    except OSError:  # a monitor that may not write here cannot tell, and must not report health
        return False
    finally:
        lock.release()


def _acquire(lock: FileLock, seconds: float) -> bool:
    try:
        lock.acquire(timeout=seconds)
    except Timeout:
        return False
    return True


def _lock(database: Path) -> FileLock:
    return FileLock(database.with_name(f".{database.stem}.duckdb.lock"))


def _note(database: Path) -> Path:
    return database.with_name(f".{database.name}.attempt")

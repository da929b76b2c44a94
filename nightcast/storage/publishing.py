"""Builds the read-only snapshot from the warehouse, and swaps it into place."""

import hashlib
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from nightcast.results import TABLE_COLUMNS
from nightcast.storage.connection import (
    Connection,
    literal,
    packaged_text,
    remove_database,
    transaction,
)
from nightcast.storage.glossary import comment_statements
from nightcast.storage.runs import RunEnd, end_run, snapshot_digest_if_unchanged
from nightcast.version import __version__

# The newest file format that DuckDB 1.1 can read.
_STORAGE_VERSION = "v1.0.0"
_RECIPE = ("extract.sql", "views.sql", "glossary.toml")
_SHOWN_IN_STORED_ORDER = ("models", "members", "candidates", "coefficients", "effects")
_READ_ONLY, _WRITABLE = 0o444, 0o644


def publish(connection: Connection, database: Path, run_id: int, end: RunEnd) -> None:
    """Make a run's work visible, all at once.

    Whatever can fail slowly, a full disk above all, comes before the run is recorded as finished.
    """
    draft = database.with_name(f".{database.name}.tmp")
    remove_database(draft)
    try:
        is_copy = _copy_if_current(
            database, draft, snapshot_digest_if_unchanged(connection, run_id)
        )
        with _attached(connection, draft):
            _copy_runs(connection, run_id, end)
            if not is_copy:
                _copy_series(connection)
                _create_views(connection)
        _make_durable(draft)
        end_run(connection, run_id, replace(end, snapshot_digest=_digest(draft)))
        # A log left by an analyst's writable session would be replayed into the new file.
        Path(f"{database}.wal").unlink(missing_ok=True)
        if os.name == "nt" and database.exists():
            database.chmod(_WRITABLE)
        draft.replace(database)
    finally:
        remove_database(draft)


def _copy_if_current(database: Path, draft: Path, expected: str | None) -> bool:
    """Start from the last snapshot if only the run record is new, and no byte of it has changed."""
    if expected is not None:
        with suppress(FileNotFoundError):
            shutil.copyfile(database, draft)
            if _digest(draft) == expected:
                return True
        remove_database(draft)
    return False


def _digest(snapshot: Path) -> str:
    """A digest of a snapshot, and of the code that shapes one."""
    recipe = "".join([__version__, *map(packaged_text, _RECIPE)])
    with snapshot.open("rb") as file:
        return hashlib.file_digest(file, lambda: hashlib.sha256(recipe.encode())).hexdigest()


def _make_durable(draft: Path) -> None:
    with draft.open("rb+") as file:
        os.fsync(file.fileno())
    draft.chmod(_READ_ONLY)


@contextmanager
def _attached(connection: Connection, draft: Path) -> Iterator[None]:
    options = f"TYPE duckdb, STORAGE_VERSION '{_STORAGE_VERSION}'"
    connection.execute(f"ATTACH {literal(draft)} AS snapshot ({options})")
    with transaction(connection):
        yield
    connection.execute("CHECKPOINT snapshot")
    connection.execute("DETACH snapshot")


def _copy_runs(connection: Connection, run_id: int, end: RunEnd) -> None:
    connection.execute("CREATE SCHEMA IF NOT EXISTS snapshot._store")
    for table in ("runs", "configs"):
        connection.execute(f"CREATE OR REPLACE TABLE snapshot._store.{table} AS FROM {table}")
    end_run(connection, run_id, end, "snapshot._store.runs")


def _copy_series(connection: Connection) -> None:
    connection.execute(packaged_text("extract.sql"))
    for table in TABLE_COLUMNS:
        order = "ORDER BY rowid" if table in _SHOWN_IN_STORED_ORDER else ""
        connection.execute(
            f"CREATE TABLE snapshot._store.{table} AS SELECT * FROM {table} "
            f"WHERE result_id IN (SELECT result_id FROM snapshot._store.current) {order}"
        )


def _create_views(connection: Connection) -> None:
    [(warehouse,)] = connection.execute("SELECT current_database()").fetchall()
    connection.execute("USE snapshot")
    connection.execute(packaged_text("views.sql"))
    connection.execute(comment_statements(connection))
    connection.execute('USE "{}"'.format(warehouse.replace('"', '""')))

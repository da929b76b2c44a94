"""Brings the read-only snapshot up to date with the warehouse, and swaps it into place.

A reader's file must never change, so the work is done on a copy of the last snapshot. Only the rows
of series that changed are replaced in it.
"""

import hashlib
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from nightcast.storage import views
from nightcast.storage.connection import (
    Connection,
    literal,
    make_replaceable,
    packaged_text,
    remove_database,
    transaction,
)
from nightcast.storage.rebasings import add_bases
from nightcast.storage.runs import LOG_TABLES, PUBLISHED_RUNS, RunEnd, end_run
from nightcast.tables import RESULT_TABLES, VIEWS
from nightcast.version import __version__

# The newest file format that DuckDB 1.1 can read.
_STORAGE_VERSION = "v1.0.0"
_READ_ONLY = 0o444
# Replaced rows leave holes, so past these the snapshot is built afresh.
_MOST_GROWTH, _MOST_REPLACED = 1.5, 0.25

_ON_SHOW = "result_id IN (SELECT result_id FROM snapshot._store.shown)"
_OF_A_RUN = "run_id IN (SELECT run_id FROM runs)"
# Each bulky table: the column that groups its rows, which never change, and the rows wanted.
_BULK = {
    **{table: ("result_id", f"FROM {table} WHERE {_ON_SHOW}") for table in RESULT_TABLES},
    "spans": (
        "history_id",
        "FROM spans WHERE history_id IN (SELECT history_id FROM snapshot._store.histories)",
    ),
    "published": (
        "result_id",
        "SELECT model_forecasts.* EXCLUDE (std_error) FROM model_forecasts "
        "JOIN snapshot._store.results USING (result_id) WHERE model = published_model",
    ),
    **{table: ("run_id", f"FROM {table} WHERE {_OF_A_RUN}") for table in LOG_TABLES},
}


def publish(connection: Connection, database: Path, run_id: int, end: RunEnd) -> None:
    """Make a run's work visible, all at once.

    Whatever can fail slowly, a full disk above all, comes before the run is recorded as finished.
    """
    draft = database.with_name(f".{database.name}.tmp")
    remove_database(draft)
    try:
        built_bytes = _copy_last_snapshot(connection, database, draft, run_id)
        with _attached(connection, draft):
            _copy_runs(connection, run_id, end)
            if built_bytes is None or _has_news(connection, run_id):
                _copy_series(connection, is_fresh=built_bytes is None)
            if built_bytes is None:
                views.create_views(connection, "snapshot")
        _make_durable(draft)
        size = built_bytes or draft.stat().st_size
        end_run(connection, run_id, replace(end, snapshot_digest=_digest(draft), built_bytes=size))
        # A log left by an analyst's writable session would be replayed into the new file.
        Path(f"{database}.wal").unlink(missing_ok=True)
        if os.name == "nt":
            make_replaceable(database)
        draft.replace(database)
    finally:
        remove_database(draft)


def _copy_last_snapshot(
    connection: Connection, database: Path, draft: Path, run_id: int
) -> int | None:
    """Start from it if that pays, and no byte of it has changed. Returns its size when built."""
    last = connection.execute(
        "SELECT snapshot_digest, built_bytes, "
        "(SELECT count(*) FILTER (run_id = ?) / count(DISTINCT series_id) FROM states) "
        f"FROM runs WHERE run_id IN ({PUBLISHED_RUNS}) ORDER BY run_id DESC LIMIT 1",
        [run_id],
    ).fetchall()
    expected, built_bytes, replaced = last[0] if last else (None, None, None)
    with suppress(FileNotFoundError):
        is_lean = built_bytes and database.stat().st_size <= _MOST_GROWTH * built_bytes
        if is_lean and replaced <= _MOST_REPLACED:
            shutil.copyfile(database, draft)
            if _digest(draft) == expected:
                return int(built_bytes)
    remove_database(draft)
    return None


def _has_news(connection: Connection, run_id: int) -> bool:
    tables = ("states", "as_of_results", "histories")
    news = " UNION ALL ".join(f"SELECT 1 FROM {table} WHERE run_id = $1" for table in tables)
    return bool(connection.execute(f"{news} LIMIT 1", [run_id]).fetchall())


def _digest(snapshot: Path) -> str:
    """A digest of a snapshot, and of the code that shapes one."""
    recipe = repr((__version__, VIEWS, _BULK, *map(packaged_text, ("extract.sql", *views.SCRIPTS))))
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


def _copy_series(connection: Connection, is_fresh: bool) -> None:
    connection.execute(packaged_text("extract.sql"))
    for table, (key, wanted) in _BULK.items():
        copy = f"snapshot._store.{table}"
        order = "ORDER BY rowid" if table in views.IN_STORED_ORDER else ""
        if is_fresh:
            connection.execute(f"CREATE TABLE {copy} AS {wanted} {order}")
            continue
        connection.execute(
            f"DELETE FROM {copy} WHERE {key} NOT IN (SELECT {key} FROM ({wanted}));"
            f"INSERT INTO {copy} {wanted} AND {key} NOT IN (SELECT {key} FROM {copy}) {order}"
        )
    add_bases(connection)

"""Opens the private database that holds the history. The caller holds the run lock."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from nightcast.storage.connection import (
    NO_EXTENSIONS,
    Connection,
    UnusableDatabaseError,
    explained_failures,
    literal,
    remove_database,
)
from nightcast.storage.migrate import migrate, packaged_migrations, schema_version
from nightcast.storage.results import declare_result_tables
from nightcast.storage.snapshot import is_snapshot
from nightcast.tables import RESULT_TABLES

# Past the limit DuckDB drops cached blocks or spills, so memory does not follow the file's size.
# Each thread needs buffers of its own, so more of them would not fit.
_SETTINGS = NO_EXTENSIONS | {"memory_limit": "256MB", "threads": "2"}


def warehouse_path(database: Path) -> Path:
    return database.with_name(f"{database.stem}-warehouse.duckdb")


def check_usable(database: Path) -> None:
    """Refuse a database path at which publishing would destroy something."""
    if database.is_dir():
        raise UnusableDatabaseError(
            f"{database} is a folder. Name a file such as nightcast.duckdb."
        )
    warehouse = warehouse_path(database)
    if not database.exists() or not database.stat().st_size:
        return
    if not warehouse.exists():
        raise UnusableDatabaseError(
            f"A run would replace {database}, which has no {warehouse.name} beside it. "
            "Put the warehouse back, move the file away, or choose another database."
        )
    # nightcast.toml has the same warehouse as nightcast.duckdb, but is no damaged snapshot.
    if database.suffix != ".duckdb" and not is_snapshot(database):
        raise UnusableDatabaseError(
            f"A run would replace {database}, which Nightcast did not publish. "
            "Move the file away, or choose another database."
        )


@contextmanager
def open_warehouse(database: Path) -> Iterator[Connection]:
    """The warehouse beside `database`, created or migrated as needed."""
    path = warehouse_path(database)
    with explained_failures(path):
        if not path.exists():
            _create(path)
        # Opening for writing can itself change a file, so the version is checked without.
        with duckdb.connect(path, read_only=True, config=_SETTINGS) as connection:
            _supported_version(connection, path)
        connection = duckdb.connect(path, config=_SETTINGS)
    with connection:
        with explained_failures(path):
            connection.execute("SET enable_progress_bar = false")
            _bring_up_to_date(connection)
        yield connection


@contextmanager
def scratch_warehouse(database: Path) -> Iterator[Connection]:
    """A copy to try things on, without the results' rows. The warehouse itself is only read."""
    path = warehouse_path(database)
    with (
        tempfile.TemporaryDirectory() as folder,
        duckdb.connect(Path(folder, "scratch.duckdb"), config=_SETTINGS) as connection,
    ):
        with explained_failures(path):
            connection.execute("SET enable_progress_bar = false")
            if path.exists():
                _copy_records(connection, path)
            _bring_up_to_date(connection)
        yield connection


def _copy_records(connection: Connection, path: Path) -> None:
    with duckdb.connect(path, read_only=True, config=_SETTINGS) as original:
        _supported_version(original, path)
        tables = [table for (table,) in original.execute("SHOW TABLES").fetchall()]
    connection.execute(f"ATTACH {literal(path)} AS original (TYPE duckdb, READ_ONLY)")
    connection.execute("COPY FROM DATABASE original TO scratch (SCHEMA)")
    for table in set(tables) - RESULT_TABLES.keys():
        connection.execute(f"INSERT INTO {table} FROM original.{table}")
    connection.execute("DETACH original")


def _bring_up_to_date(connection: Connection) -> None:
    migrate(connection, packaged_migrations())
    declare_result_tables(connection)


def _create(path: Path) -> None:
    """Build it under another name, so that a kill cannot leave half a warehouse."""
    draft = path.with_name(f".{path.name}.tmp")
    remove_database(draft)
    with duckdb.connect(draft, config=_SETTINGS) as connection:
        _bring_up_to_date(connection)
        connection.execute("CHECKPOINT")
    remove_database(path)
    draft.replace(path)


def _supported_version(connection: Connection, path: Path) -> int:
    version, latest = schema_version(connection), packaged_migrations()[-1].version
    if version == 0:
        raise UnusableDatabaseError(
            f"{path} is not a Nightcast warehouse. Move it away, or choose another database."
        )
    if version > latest:
        raise UnusableDatabaseError(
            f"{path} was written by a newer Nightcast (schema {version}; this one knows {latest}) "
            "and has been left as it is. Upgrade Nightcast."
        )
    return version

"""Opens the private database that holds the history. The caller holds the run lock."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from nightcast.storage.connection import (
    NO_EXTENSIONS,
    Connection,
    UnusableDatabaseError,
    explained_failures,
    remove_database,
)
from nightcast.storage.migrate import migrate, packaged_migrations, schema_version
from nightcast.storage.snapshot import is_snapshot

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
            migrate(connection, packaged_migrations())
        yield connection


@contextmanager
def inspect_warehouse(database: Path) -> Iterator[Connection]:
    """The warehouse, read-only; an empty one in memory if there is none yet."""
    path = warehouse_path(database)
    migrations = packaged_migrations()
    if not path.exists():
        with duckdb.connect(config=_SETTINGS) as connection:
            migrate(connection, migrations)
            yield connection
        return
    with explained_failures(path):
        connection = duckdb.connect(path, read_only=True, config=_SETTINGS)
    with connection:
        if _supported_version(connection, path) < migrations[-1].version:
            raise UnusableDatabaseError(f"{path} needs upgrading. Run once without --dry-run.")
        yield connection


def _create(path: Path) -> None:
    """Build it under another name, so that a kill cannot leave half a warehouse."""
    draft = path.with_name(f".{path.name}.tmp")
    remove_database(draft)
    with duckdb.connect(draft, config=_SETTINGS) as connection:
        migrate(connection, packaged_migrations())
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

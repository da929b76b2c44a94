"""Reads the published database."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb

from nightcast.errors import ConfigError, StorageError
from nightcast.storage.connection import (
    NO_EXTENSIONS,
    Connection,
    UnusableDatabaseError,
    literal,
)
from nightcast.storage.views import add_what_is_missing

# read_only alone would still let a query write files. This guards against mistakes, not attacks.
_GUARDS = """
    SET enable_progress_bar = false;
    SET TimeZone = 'UTC';
    SET temp_directory = '';
    SET enable_external_access = false;
    SET lock_configuration = true;
"""


@dataclass(frozen=True)
class Answer:
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]


@contextmanager
def connect(database: Path) -> Iterator[Connection]:
    """A read-only connection to the snapshot as it is now."""
    if not database.is_file():
        raise UnusableDatabaseError(
            f"There is no database at {database}. Run `nightcast run` first, or pass --db."
        )
    # Connecting by path would share, and so see, any older copy that this process has open.
    with duckdb.connect(config=NO_EXTENSIONS) as connection:
        try:
            connection.execute(f"ATTACH {literal(database)} AS nightcast (TYPE duckdb, READ_ONLY)")
            connection.execute("USE nightcast")
            connection.execute("SELECT count(*) FROM _store.runs").fetchall()
        except duckdb.Error as error:
            if isinstance(error, duckdb.CatalogException) or database.suffix != ".duckdb":
                raise UnusableDatabaseError(
                    f"{database} is not a database that Nightcast published. Check --db."
                ) from None
            raise StorageError(
                f"Cannot read {database}: {error}\n`nightcast run` publishes it afresh."
            ) from None
        connection.execute(_GUARDS)
        yield connection


@contextmanager
def connect_to_all_views(database: Path) -> Iterator[Connection]:
    """The same, with every view and column of today, even if an earlier release published it."""
    with connect(database) as connection:
        add_what_is_missing(connection)
        yield connection


def is_snapshot(path: Path) -> bool:
    try:
        with connect(path):
            return True
    except StorageError:
        return False


def query(database: Path, sql: str) -> Answer:
    """Run a user's SQL, which can neither change the database nor reach other files."""
    with connect(database) as connection:
        try:
            if not connection.extract_statements(sql):
                raise ConfigError('The query is empty. Try "SHOW TABLES".')
            return _answer(connection, sql)
        except duckdb.Error as error:
            raise ConfigError(f"The query failed. {error}") from None


def next_forecasts(database: Path, series_ids: Sequence[str]) -> Answer:
    """Each series' nearest forecast."""
    with connect(database) as connection:
        return _answer(
            connection,
            "SELECT series_id, model, target_date, forecast, lower_95, upper_95, status "
            "FROM series_status LEFT JOIN (FROM forecasts WHERE horizon = 1) USING (series_id) "
            "WHERE series_id IN (SELECT unnest(?::VARCHAR[])) ORDER BY series_id",
            [list(series_ids)],
        )


def next_forecasts_as_of(database: Path, run_id: int, series_ids: Sequence[str]) -> Answer:
    """Each series' nearest forecast from an --as-of run."""
    with connect(database) as connection:
        return _answer(
            connection,
            "SELECT series_id, model, origin_date, target_date, forecast, lower_95, upper_95 "
            "FROM as_of_forecasts WHERE run_id = ? AND horizon = 1 "
            "AND series_id IN (SELECT unnest(?::VARCHAR[])) ORDER BY series_id",
            [run_id, list(series_ids)],
        )


def _answer(connection: Connection, sql: str, parameters: Sequence[object] = ()) -> Answer:
    cursor = connection.execute(sql, parameters)
    return Answer([column[0] for column in cursor.description], cursor.fetchall())

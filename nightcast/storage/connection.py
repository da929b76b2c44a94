"""What the warehouse and the snapshot share: settings, quoting, bulk rows and errors."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from importlib import resources
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import duckdb

from nightcast.errors import ConfigError, StorageError

if TYPE_CHECKING:
    import pandas as pd
    from _typeshed import DataclassInstance

Connection = duckdb.DuckDBPyConnection
_Record = TypeVar("_Record", bound="DataclassInstance")

NO_EXTENSIONS: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
}


class UnusableDatabaseError(StorageError, ConfigError):
    """A database that is missing, too new or not ours, and was left as it was."""


def packaged_text(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text("utf-8")


def literal(text: str | Path) -> str:
    """Quote text for the few statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


def remove_database(path: Path) -> None:
    path.unlink(missing_ok=True)
    Path(f"{path}.wal").unlink(missing_ok=True)


@contextmanager
def transaction(connection: Connection) -> Iterator[None]:
    connection.begin()
    try:
        yield
    except BaseException:
        connection.rollback()
        raise
    connection.commit()


@contextmanager
def interruptible(connection: Connection) -> Iterator[None]:
    """Let a signal through. DuckDB reports it as a RuntimeError, and leaves the query running."""
    try:
        yield
    except RuntimeError as error:
        if str(error) != "Query interrupted":
            raise
        connection.interrupt()
        raise KeyboardInterrupt from None


@contextmanager
def explained_failures(path: Path) -> Iterator[None]:
    """Turn faults of the disk and of DuckDB into a StorageError."""
    try:
        yield
    except (duckdb.Error, OSError) as error:
        cause = str(error).partition("\n")[0].rstrip(".")
        cure = (
            "Close the program that has it open: only the snapshot is for reading."
            if "Conflicting lock" in cause
            else "Check the folder's free space and permissions, then run again."
        )
        raise StorageError(
            f"Cannot update {path}: {cause}. What was published is unchanged. {cure}"
        ) from error


def append_frame(connection: Connection, table: str, frame: "pd.DataFrame") -> None:
    if frame.empty:
        return
    connection.register("incoming", frame)
    connection.execute(f"INSERT INTO {table} BY NAME SELECT * FROM incoming")
    connection.unregister("incoming")


def append_records(
    connection: Connection, table: str, records: Iterable["DataclassInstance"], **constants: object
) -> None:
    """Insert records whose fields are columns of `table`."""
    import pandas as pd

    append_frame(connection, table, pd.DataFrame([vars(record) | constants for record in records]))


def select_records(
    connection: Connection, kind: type[_Record], source: str, parameters: Sequence[object] = ()
) -> list[_Record]:
    """Records of `kind` from `SELECT <its fields> FROM <source>`."""
    columns = ", ".join(field.name for field in fields(kind))
    rows = connection.execute(f"SELECT {columns} FROM {source}", parameters).fetchall()
    return [kind(*row) for row in rows]

"""What the warehouse and the snapshot share: settings, quoting, bulk rows and errors."""

import stat
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, fields
from importlib import resources
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import duckdb
import numpy as np

from nightcast.alerts import Alert
from nightcast.errors import ConfigError, StorageError
from nightcast.tables import Rows

if TYPE_CHECKING:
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


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def make_replaceable(path: Path) -> None:
    """Windows neither deletes nor replaces a file that is read-only."""
    with suppress(FileNotFoundError, PermissionError):  # another user's file may still be replaced
        path.chmod(path.stat().st_mode | stat.S_IWUSR)


def remove_database(path: Path) -> None:
    make_replaceable(path)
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


def append_rows(connection: Connection, table: str, parts: Sequence[Rows]) -> None:
    """Insert arrays that are named for columns of `table`. NaN and NaT become NULL."""
    import pyarrow as pa

    if parts:
        whole = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        columns = {name: pa.array(values, from_pandas=True) for name, values in whole.items()}
        _insert(connection, table, pa.table(columns))


def append_records(
    connection: Connection, table: str, records: Iterable["DataclassInstance"], **constants: object
) -> None:
    """Insert records whose fields are columns of `table`."""
    import pyarrow as pa

    _insert(connection, table, pa.Table.from_pylist([asdict(one) | constants for one in records]))


def select_records(
    connection: Connection, kind: type[_Record], source: str, parameters: Sequence[object] = ()
) -> list[_Record]:
    """Records of `kind` from `SELECT <its fields> FROM <source>`. A list becomes a tuple."""
    columns = ", ".join(field.name for field in fields(kind))
    rows = connection.execute(f"SELECT {columns} FROM {source}", parameters).fetchall()
    lists = [field.default == () for field in fields(kind)]
    return [
        kind(*(_items(cell) if is_list else cell for cell, is_list in zip(row, lists, strict=True)))
        for row in rows
    ]


def _items(cell: list[Any] | None) -> tuple[Any, ...]:
    return tuple(Alert(**item) if isinstance(item, dict) else item for item in cell or ())


def _insert(connection: Connection, table: str, incoming: Any) -> None:
    if len(incoming):
        connection.register("incoming", incoming)
        connection.execute(f"INSERT INTO {table} BY NAME SELECT * FROM incoming")
        connection.unregister("incoming")

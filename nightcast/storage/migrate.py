"""Brings a warehouse's schema up to date, one numbered file at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib import resources

from nightcast.storage.connection import Connection, transaction


@dataclass(frozen=True)
class Migration:
    version: int
    script: str


def packaged_migrations() -> list[Migration]:
    folder = resources.files(__package__).joinpath("migrations")
    files = sorted((f for f in folder.iterdir() if f.name.endswith(".sql")), key=lambda f: f.name)
    return [Migration(int(file.name.split("_")[0]), file.read_text("utf-8")) for file in files]


def schema_version(connection: Connection) -> int:
    """The last migration applied, or 0 for a database that has had none."""
    is_ours = "SELECT 1 FROM duckdb_tables() WHERE table_name = 'schema_migrations'"
    if not connection.execute(is_ours).fetchall():
        return 0
    rows = connection.execute("SELECT coalesce(max(version), 0) FROM schema_migrations").fetchall()
    return int(rows[0][0])


def migrate(connection: Connection, migrations: Sequence[Migration]) -> None:
    """Apply what is pending. A change and its record commit together."""
    applied = schema_version(connection)
    for migration in migrations:
        if migration.version > applied:
            with transaction(connection):
                connection.execute(migration.script)
                connection.execute("INSERT INTO schema_migrations VALUES (?)", [migration.version])

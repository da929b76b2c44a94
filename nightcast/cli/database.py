"""How every command finds the database."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from nightcast.config import DEFAULT_CONFIG

DatabaseOption = Annotated[
    Path | None,
    Parameter(help="The database. Default: the config's `database`, else ./nightcast.duckdb."),
]


def find_database(db: Path | None) -> Path:
    """`--db`, else the `database` of the config in this folder, else ./nightcast.duckdb."""
    if db is not None:
        return db.expanduser().absolute()
    if DEFAULT_CONFIG.exists():
        from nightcast.config.load import load_job

        return load_job(DEFAULT_CONFIG).database
    return Path("nightcast.duckdb").absolute()

"""How every command finds the database."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from nightcast.config import DEFAULT_CONFIG, DEFAULT_DATABASE
from nightcast.errors import ConfigError

DatabaseOption = Annotated[
    Path | None,
    Parameter(help="The database. Default: the config's `database`, else ./nightcast.duckdb."),
]


def find_database(db: Path | None) -> Path:
    """`--db`, else the `database` of the config in this folder, else ./nightcast.duckdb."""
    if db is not None:
        return db.expanduser().absolute()
    if DEFAULT_CONFIG.exists():
        from nightcast.config.load import load_outputs

        try:
            return load_outputs(DEFAULT_CONFIG)[0]
        except ConfigError as error:
            raise ConfigError(
                f"{error}\nUntil that is mended, name the database with --db."
            ) from None
    return DEFAULT_DATABASE.absolute()

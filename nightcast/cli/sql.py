"""`nightcast sql`."""

import signal
from typing import Annotated

from cyclopts import Parameter

from nightcast.cli.database import DatabaseOption, find_database
from nightcast.cli.output import Format, note, print_rows
from nightcast.errors import ConfigError


def sql(
    query: Annotated[str, Parameter(allow_leading_hyphen=True)],
    /,
    *,
    db: DatabaseOption = None,
    format: Format = "table",
) -> None:
    """Query the published database. The query can change nothing, and read no other file.

    Examples

    ```
    nightcast sql "SHOW TABLES"
    nightcast sql "SELECT * FROM forecasts" --format csv
    ```

    Parameters
    ----------
    query
        SQL in DuckDB's dialect.
    format
        The table rounds numbers; CSV and JSON keep every digit. `spreadsheet` is CSV in which
        no text can run as a formula.
    """
    from nightcast.storage import snapshot

    # DuckDB can be deaf to Ctrl-C for as long as a query runs, and a reader has nothing to undo.
    handler = signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        answer = snapshot.query(find_database(db), _decoded(query))
    finally:
        signal.signal(signal.SIGINT, handler)
    print_rows(answer.columns, answer.rows, format)
    if not answer.rows and format == "table":
        note("No rows.")


def _decoded(query: str) -> str:
    """Bytes of the command line that the locale could not decode are read as UTF-8."""
    try:
        return query.encode("utf-8", "surrogateescape").decode("utf-8")
    except UnicodeError:
        raise ConfigError("The query is not valid text. Set the terminal to UTF-8.") from None

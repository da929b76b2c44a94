"""`nightcast sql`."""

import signal
from typing import Annotated

from cyclopts import Parameter

from nightcast.cli.database import DatabaseOption, find_database
from nightcast.cli.output import Format, print_rows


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
        answer = snapshot.query(find_database(db), query)
    finally:
        signal.signal(signal.SIGINT, handler)
    print_rows(answer.columns, answer.rows, format)

"""Creates the public views: those of the scripts, and one for each result table."""

from nightcast.percentiles import KNOTS, PERCENTILES, interpolation
from nightcast.storage.connection import Connection, literal, packaged_text, quoted
from nightcast.tables import RESULT_TABLES, VIEWS

SCRIPTS = ("views.sql", "observed_measures.sql")
IN_STORED_ORDER = {name for name, view in VIEWS.items() if view.result_order == "rowid"}


def create_views(connection: Connection, database: str) -> None:
    """With the comments of tables.toml."""
    [(current,)] = connection.execute("SELECT current_database()").fetchall()
    connection.execute(f"USE {database}")
    _create_percentiles(connection)
    connection.execute("".join([*map(_result_view, RESULT_TABLES), *map(packaged_text, SCRIPTS)]))
    comments = []
    for name, view in VIEWS.items():
        comments.append(f"COMMENT ON VIEW {name} IS {literal(view.about)};")
        comments += [
            f"COMMENT ON COLUMN {name}.{quoted(column.name)} IS {literal(column.meaning)};"
            for column in view.columns
        ]
    connection.execute("".join(comments))
    connection.execute(f"USE {quoted(current)}")


def add_what_is_missing(connection: Connection) -> None:
    """Make a snapshot of an earlier release look like today's, with NULL for what it lacks."""
    present = set(
        connection.execute(
            "SELECT table_name, column_name FROM duckdb_columns() "
            "WHERE database_name = 'nightcast' AND schema_name = 'main'"
        ).fetchall()
    )
    for name, view in VIEWS.items():
        missing = [column for column in view.columns if (name, column.name) not in present]
        nulls = ", ".join(f"NULL::{column.sql_type} AS {quoted(column.name)}" for column in missing)
        if len(missing) == len(view.columns):
            connection.execute(f"CREATE TEMP VIEW {name} AS SELECT {nulls} LIMIT 0")
        elif missing:
            connection.execute(
                f"CREATE TEMP VIEW {name} AS SELECT *, {nulls} FROM nightcast.main.{name}"
            )


def _create_percentiles(connection: Connection) -> None:
    """How `forecast_quantiles` reads each percentile off the few that are kept."""
    rows = [
        f"({kept}, {percentile}, {below + 1}, {weight:e})"
        for kept in (len(KNOTS), len(PERCENTILES))
        for percentile, below, weight in zip(PERCENTILES, *interpolation(kept), strict=True)
    ]
    connection.execute(
        f"CREATE TABLE _store.percentiles AS FROM (VALUES {', '.join(rows)}) "
        "AS listed(kept, percentile, below, weight)"
    )


def _result_view(table: str) -> str:
    columns = ", ".join(quoted(column.name) for column in VIEWS[table].columns)
    order = "stored.rowid" if table in IN_STORED_ORDER else VIEWS[table].result_order
    return (
        f"CREATE VIEW {table} AS SELECT {columns} "
        f"FROM _store.shown JOIN _store.{table} AS stored USING (result_id) "
        f"ORDER BY series_id, {order};"
    )

"""Keeps the warehouse small: drops what no view shows, and gives the space back."""

import logging
import shutil
from pathlib import Path

import duckdb

from nightcast.storage.connection import Connection, literal, quoted, remove_database, transaction
from nightcast.storage.runs import LOG_TABLES, NO_RUN, PUBLISHED_RUNS, STANDING_RUNS
from nightcast.tables import RESULT_TABLES

# The result on show and the two before it, so that undoing an edit costs no fit.
WHOLE_RESULTS_KEPT = 3

_RUN_TABLES = ("states", "as_of_results", "alerts", *LOG_TABLES)
# A copy is worth making past both of these.
_WASTED_SHARE, _WASTED_BYTES = 0.2, 4 * 2**20
_log = logging.getLogger(__name__)


def undo_unpublished_runs(connection: Connection) -> None:
    """Drop their rows, and superseded histories. Their results stay, for the next run to reuse.

    A feed's last history on each calendar holds everything that its earlier ones did.
    """
    with transaction(connection):
        for table in _RUN_TABLES:
            connection.execute(f"DELETE FROM {table} WHERE run_id NOT IN ({PUBLISHED_RUNS})")
        [(dropped,)] = connection.execute(
            "DELETE FROM histories WHERE history_id NOT IN ("
            f"SELECT max(history_id) FROM histories WHERE run_id IN ({STANDING_RUNS}) "
            "GROUP BY feed, frequency, weekday)",
            [NO_RUN],
        ).fetchall()
        if dropped:
            connection.execute(
                "DELETE FROM spans WHERE history_id NOT IN (SELECT history_id FROM histories)"
            )


def tidy(connection: Connection, path: Path, run_id: int) -> None:
    """After a run has published. It may close the warehouse, and its failure is only a warning."""
    try:
        undo_unpublished_runs(connection)
        _prune_results(connection, run_id)
        connection.execute("CHECKPOINT")
        share = _wasted_share(connection)
        if share > max(_WASTED_SHARE, _WASTED_BYTES / path.stat().st_size):
            _compact(connection, path.resolve())
    except (duckdb.Error, OSError) as error:
        _log.warning("%s was not tidied, and is whole as it is: %s", path, error)


def _prune_results(connection: Connection, run_id: int) -> None:
    """Of each series' older results, keep only the forecasts that were published."""
    connection.execute(
        "CREATE OR REPLACE TEMP TABLE pruned AS SELECT result_id, published_model FROM results "
        "WHERE is_whole AND run_id < ? AND result_id NOT IN ("
        "SELECT result_id FROM states WHERE result_id IS NOT NULL GROUP BY series_id, result_id "
        "QUALIFY rank() OVER (PARTITION BY series_id ORDER BY max(run_id) DESC) <= ?)",
        [run_id, WHOLE_RESULTS_KEPT],
    )
    if not connection.execute("FROM pruned LIMIT 1").fetchall():
        return
    is_pruned = "result_id IN (SELECT result_id FROM pruned)"
    is_published = "(result_id, model) IN (SELECT (result_id, published_model) FROM pruned)"
    with transaction(connection):
        connection.execute(f"UPDATE results SET is_whole = false WHERE {is_pruned}")
        for table in RESULT_TABLES:
            spared = f" AND NOT {is_published}" if table == "model_forecasts" else ""
            connection.execute(f"DELETE FROM {table} WHERE {is_pruned}{spared}")


def _compact(connection: Connection, path: Path) -> None:
    """Put a copy in the warehouse's place. DuckDB reuses freed space, but never returns it."""
    draft = path.with_name(f".{path.name}.tmp")
    remove_database(draft)
    try:
        [(name,)] = connection.execute("SELECT current_database()").fetchall()
        connection.execute(f"ATTACH {literal(draft)} AS compacted (TYPE duckdb)")
        connection.execute(f"COPY FROM DATABASE {quoted(name)} TO compacted")
        connection.execute("CHECKPOINT compacted; DETACH compacted")
        connection.close()
        shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        remove_database(draft)


def _wasted_share(connection: Connection) -> float:
    """Free blocks, and deleted rows in those that are used. `components` is the bulkiest table."""
    [(used, live)] = connection.execute(
        "SELECT used_blocks / total_blocks, (SELECT count(*) + 1 FROM components) / ("
        "SELECT estimated_size + 1 FROM duckdb_tables() WHERE table_name = 'components') "
        "FROM pragma_database_size() WHERE database_name = current_database()"
    ).fetchall()
    return float(1 - used * live)

"""The record of each run, and the undoing of runs that never published."""

import datetime as dt
import hashlib
from dataclasses import dataclass

from nightcast.storage.connection import Connection, transaction

PUBLISHED_RUNS = "SELECT run_id FROM runs WHERE status IN ('ok', 'partial')"
# The runs whose data and pointers stand. A run in progress, named by the parameter, sees its own.
STANDING_RUNS = f"{PUBLISHED_RUNS} AND as_of IS NULL UNION ALL SELECT ?"
NO_RUN = 0

_RUN_TABLES = ("states", "as_of_results", "forecast_changes")


@dataclass(frozen=True)
class RunStart:
    started_at: dt.datetime
    as_of: dt.date | None
    options: str
    versions: str
    config: str


@dataclass(frozen=True)
class RunEnd:
    finished_at: dt.datetime
    status: str
    message: str | None = None
    series_fitted: int = 0
    series_reused: int = 0
    series_failed: int = 0
    series_stale: int = 0
    snapshot_digest: str | None = None


def moment_after_last_run(connection: Connection, now: dt.datetime) -> dt.datetime:
    """`now`, or just after the last run if the clock has been set back. Revisions need order."""
    [(last,)] = connection.execute("SELECT max(started_at) FROM runs").fetchall()
    return now if last is None else max(now, last + dt.timedelta(microseconds=1))


def begin_run(connection: Connection, start: RunStart) -> int:
    """Record a new run, after marking any that died as interrupted. Returns its id."""
    connection.execute(
        "UPDATE runs SET status = 'interrupted', message = 'The process was killed.' "
        "WHERE status = 'running'"
    )
    _tidy(connection)
    digest = hashlib.sha256(start.config.encode()).hexdigest()
    with transaction(connection):
        connection.execute("INSERT OR IGNORE INTO configs VALUES (?, ?)", [digest, start.config])
        rows = connection.execute(
            "INSERT INTO runs "
            "(run_id, status, started_at, as_of, options, versions, config_digest) "
            "SELECT coalesce(max(run_id), 0) + 1, 'running', ?, ?, ?, ?, ? FROM runs "
            "RETURNING run_id",
            [start.started_at, start.as_of, start.options, start.versions, digest],
        ).fetchall()
    return int(rows[0][0])


def end_run(connection: Connection, run_id: int, end: RunEnd, table: str = "runs") -> None:
    assignments = ", ".join(f"{column} = ?" for column in vars(end))
    connection.execute(
        f"UPDATE {table} SET {assignments} WHERE run_id = ?", [*vars(end).values(), run_id]
    )


def snapshot_digest_if_unchanged(connection: Connection, run_id: int) -> str | None:
    """The digest of the last snapshot, unless this run has added something that readers see."""
    news = " UNION ALL ".join(
        f"SELECT 1 FROM {table} WHERE run_id = $1" for table in (*_RUN_TABLES, "editions")
    )
    rows = connection.execute(
        f"SELECT snapshot_digest FROM runs WHERE run_id IN ({PUBLISHED_RUNS}) "
        f"AND NOT EXISTS ({news}) ORDER BY run_id DESC LIMIT 1",
        [run_id],
    ).fetchall()
    return rows[0][0] if rows else None


def _tidy(connection: Connection) -> None:
    """Between runs, drop the rows of runs that did not publish, and superseded editions.

    A feed's last edition on each calendar holds everything that its earlier ones did.
    """
    with transaction(connection):
        for table in _RUN_TABLES:
            connection.execute(f"DELETE FROM {table} WHERE run_id NOT IN ({PUBLISHED_RUNS})")
        dropped = connection.execute(
            "DELETE FROM editions WHERE edition_id NOT IN ("
            f"SELECT max(edition_id) FROM editions WHERE run_id IN ({STANDING_RUNS}) "
            "GROUP BY feed, frequency, weekday)",
            [NO_RUN],
        ).fetchall()[0][0]
        if dropped:
            connection.execute(
                "DELETE FROM spans WHERE edition_id NOT IN (SELECT edition_id FROM editions)"
            )

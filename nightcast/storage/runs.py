"""The record of each run."""

import datetime as dt
import hashlib
from dataclasses import dataclass

from nightcast.storage.connection import Connection, transaction

PUBLISHED_RUNS = "SELECT run_id FROM runs WHERE status IN ('ok', 'partial')"
# The runs whose data and pointers stand. A run in progress, named by the parameter, sees its own.
STANDING_RUNS = f"{PUBLISHED_RUNS} AND as_of IS NULL UNION ALL SELECT ?"
NO_RUN = 0
# What runs found out, which the snapshot shows whole.
LOG_TABLES = ("forecast_changes", "forecast_news", "releases", "revisions")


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
    built_bytes: int | None = None


def moment_after_last_run(connection: Connection, now: dt.datetime) -> dt.datetime:
    """`now`, or just after the last run if the clock has been set back. Revisions need order."""
    [(last,)] = connection.execute("SELECT max(started_at) FROM runs").fetchall()
    return now if last is None else max(now, last + dt.timedelta(microseconds=1))


def begin_run(connection: Connection, config: str, **columns: object) -> int:
    """Record a new run, after marking any that died as interrupted. Returns its id."""
    connection.execute(
        "UPDATE runs SET status = 'interrupted', message = 'The process was killed.' "
        "WHERE status = 'running'"
    )
    digest = hashlib.sha256(config.encode()).hexdigest()
    with transaction(connection):
        connection.execute("INSERT OR IGNORE INTO configs VALUES (?, ?)", [digest, config])
        rows = connection.execute(
            f"INSERT INTO runs (run_id, status, config_digest, {', '.join(columns)}) "
            f"SELECT coalesce(max(run_id), 0) + 1, 'running', ?{', ?' * len(columns)} FROM runs "
            "RETURNING run_id",
            [digest, *columns.values()],
        ).fetchall()
    return int(rows[0][0])


def end_run(connection: Connection, run_id: int, end: RunEnd, table: str = "runs") -> None:
    assignments = ", ".join(f"{column} = ?" for column in vars(end))
    connection.execute(
        f"UPDATE {table} SET {assignments} WHERE run_id = ?", [*vars(end).values(), run_id]
    )

"""What a monitor needs to know of the published database."""

import datetime as dt
from dataclasses import dataclass
from pathlib import Path

from nightcast.storage.snapshot import connect_to_all_views


@dataclass(frozen=True)
class Health:
    """The last run that published, and what needs a look, as series, status or kind, message."""

    run_id: int
    status: str
    finished_at: dt.datetime
    series: int
    troubled: list[tuple[str, str, str]]
    alerts: list[tuple[str, str, str]]


def read_health(database: Path) -> Health | None:
    """None if only --as-of runs have published."""
    with connect_to_all_views(database) as connection:
        last = connection.execute(
            "SELECT run_id, status, finished_at, (SELECT count(*) FROM series) FROM runs "
            "WHERE status IN ('ok', 'partial') AND as_of IS NULL ORDER BY run_id DESC LIMIT 1"
        ).fetchall()
        troubled = connection.execute(
            "SELECT series_id, status, message FROM series_status WHERE status <> 'ok' "
            "ORDER BY status, series_id"
        ).fetchall()
        alerts = connection.execute(
            "SELECT series_id, kind, message FROM alerts WHERE is_open "
            "ORDER BY kind DESC, series_id, date"
        ).fetchall()
    if not last:
        return None
    run_id, status, finished_at, series = last[0]
    return Health(run_id, status, finished_at, series, troubled, alerts)

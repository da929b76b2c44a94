"""What the published views say of some recent runs, for the digest."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

from nightcast.storage.connection import Connection
from nightcast.storage.snapshot import connect_to_all_views

Since = dt.datetime | Literal["last"] | None

# Short of a day, or last night's run would count whenever tonight's started a little sooner.
_ALMOST_A_DAY = dt.timedelta(hours=22)
_PUBLISHED = "FROM runs WHERE status IN ('ok', 'partial') AND as_of IS NULL"
_HAS_HEADLINE = "series_id IN (SELECT series_id FROM series WHERE headline <> 'level')"


class Release(NamedTuple):
    run_id: int
    date: dt.date
    value: float
    forecast: float | None
    lower_95: float | None
    upper_95: float | None


class Revision(NamedTuple):
    run_id: int
    date: dt.date
    previous_value: float | None
    value: float | None


class Move(NamedTuple):
    """The runs' moves of a series' nearest forecast, added up. `run_id` made the first."""

    run_id: int
    target_date: dt.date
    forecast: float
    lower_95: float
    upper_95: float
    from_revisions: float
    from_new_data: float
    from_model: float


class Impact(NamedTuple):
    from_series_id: str
    impact: float


class Flag(NamedTuple):
    """An alert."""

    date: dt.date
    kind: str
    message: str


class PastForecast(NamedTuple):
    run_id: int
    target_date: dt.date
    forecast: float


class Observation(NamedTuple):
    date: dt.date
    value: float | None


@dataclass(frozen=True)
class SeriesNews:
    """Rows are oldest first. Only a `headline` needs `observations` and `past_forecasts`."""

    series_id: str
    frequency: str | None
    headline: str | None
    status: str
    message: str | None
    is_new: bool
    releases: list[Release]
    revisions: list[Revision]
    moves: list[Move]
    impacts: list[Impact]
    alerts: list[Flag]
    observations: list[Observation]
    past_forecasts: list[PastForecast]


@dataclass(frozen=True)
class News:
    """`last_run_at` is None if only --as-of runs have published."""

    last_run_at: dt.datetime | None = None
    since: dt.datetime | None = None
    run_ids: list[int] = field(default_factory=list)
    series: list[SeriesNews] = field(default_factory=list)


_SERIES = """
    SELECT series_id, frequency, headline, status, message, coalesce(first_run >= $first, false)
    FROM series JOIN series_status USING (series_id)
    LEFT JOIN (SELECT series_id, min(run_id) AS first_run FROM forecast_history GROUP BY ALL)
        USING (series_id)
    ORDER BY series_id"""
_NEAREST = "JOIN (FROM forecasts WHERE horizon = 1) AS nearest USING (series_id, target_date)"
_ROWS: dict[str, tuple[type, str]] = {
    "releases": (
        Release,
        """SELECT series_id, run_id, date, value, forecast, lower_95, upper_95
        FROM releases WHERE run_id >= $first ORDER BY run_id, date""",
    ),
    "revisions": (
        Revision,
        """SELECT series_id, run_id, date, previous_value, value
        FROM revisions WHERE run_id >= $first ORDER BY run_id, date""",
    ),
    "moves": (
        Move,
        f"""SELECT series_id, min(run_id), target_date, nearest.forecast, lower_95, upper_95,
            sum(from_revisions), sum(from_new_data), sum(from_model)
        FROM forecast_changes {_NEAREST} WHERE run_id >= $first GROUP BY ALL""",
    ),
    "impacts": (
        Impact,
        f"""SELECT series_id, from_series_id, sum(impact) FROM forecast_news {_NEAREST}
        WHERE run_id >= $first GROUP BY ALL ORDER BY from_series_id""",
    ),
    "alerts": (
        Flag,
        """SELECT DISTINCT series_id, date, kind, message FROM alerts
        WHERE CASE kind
            WHEN 'suspect_value' THEN is_open
            WHEN 'missing_period' THEN is_open AND run_id >= $first
            ELSE run_id >= $first
        END ORDER BY date, message""",
    ),
    "observations": (
        Observation,
        f"""SELECT series_id, date, value FROM observations
        WHERE {_HAS_HEADLINE} AND series_id IN (
            SELECT series_id FROM releases WHERE run_id >= $first
            UNION SELECT series_id FROM revisions WHERE run_id >= $first
            UNION SELECT series_id FROM forecast_changes WHERE run_id >= $first
        ) ORDER BY date""",
    ),
    "past_forecasts": (
        PastForecast,
        f"""SELECT series_id, run_id, target_date, forecast FROM forecast_history
        SEMI JOIN (SELECT series_id, date AS target_date FROM releases WHERE run_id >= $first)
            USING (series_id, target_date)
        WHERE {_HAS_HEADLINE} ORDER BY run_id""",
    ),
}


def read_news(database: Path, since: Since = None) -> News:
    """The runs from `since` in UTC, by default those of the day up to the last that published."""
    with connect_to_all_views(database) as connection:
        runs = connection.execute(f"SELECT run_id, started_at {_PUBLISHED} ORDER BY 1").fetchall()
        if not runs:
            return News()
        last_id, last_at = runs[-1]
        day = min(last_at - _ALMOST_A_DAY, dt.datetime.combine(last_at, dt.time()))
        since = last_at if since == "last" else since or day
        first = next((run_id for run_id, at in runs if at >= since), last_id + 1)
        run_ids = [run_id for run_id, _ in runs if run_id >= first]
        return News(last_at, since, run_ids, _series(connection, {"first": first}))


def _series(connection: Connection, first: dict[str, int]) -> list[SeriesNews]:
    rows: dict[str, dict[str, Any]] = {name: defaultdict(list) for name in _ROWS}
    for name, (record, sql) in _ROWS.items():
        for series_id, *cells in connection.execute(sql, first).fetchall():
            rows[name][series_id].append(record(*cells))
    return [
        SeriesNews(*facts, **{name: found[facts[0]] for name, found in rows.items()})
        for facts in connection.execute(_SERIES, first).fetchall()
    ]

"""Reads the published views series by series, for the report."""

import datetime as dt
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from nightcast.config.spelling import shown, suggestion
from nightcast.errors import ConfigError
from nightcast.periods import Frequency
from nightcast.storage.connection import Connection
from nightcast.storage.snapshot import connect_to_all_views

# Memory then stays level, however many series there are.
_SERIES_PER_BATCH = 200

_WANTED = "series_id IN (SELECT unnest($ids::VARCHAR[]))"
_PUBLISHED_RUNS = "FROM runs WHERE status IN ('ok', 'partial') AND as_of IS NULL"
_WHOLE_VIEWS = (
    *("observations", "forecasts", "model_forecasts", "models", "members", "effects"),
    *("candidates", "coefficients", "components", "correlograms", "forecast_intervals"),
    *("forecast_measures", "scenario_forecasts"),
)
_NOWCASTS = f"""
    SELECT history.* FROM forecast_history AS history
    JOIN (SELECT series_id, target_date AS next_date FROM forecasts WHERE horizon = 1)
        USING (series_id)
    WHERE {_WANTED} AND target_date <= next_date
    QUALIFY dense_rank() OVER (PARTITION BY series_id ORDER BY origin_date DESC) <= 4"""
_QUERIES = {view: f"FROM {view} WHERE {_WANTED}" for view in _WHOLE_VIEWS} | {
    "observed_measures": f"""
        SELECT series_id, measure, measures.frequency, date, value
        FROM observed_measures AS measures JOIN series USING (series_id)
        WHERE {_WANTED} AND (
            measures.frequency = series.frequency AND measure <> 'level'
            OR measures.frequency = 'annual' AND measure IN ('level', 'change', 'growth')
        )
        ORDER BY date""",
    # An earlier release measured skill against the benchmark alone.
    "accuracy": f"""
        SELECT * REPLACE (coalesce(skill_vs_simple, skill) AS skill_vs_simple)
        FROM accuracy WHERE {_WANTED}""",
    "alerts": f"FROM alerts WHERE {_WANTED} AND is_open ORDER BY date DESC",
    "backtests": f"""
        FROM backtests WHERE {_WANTED}
        QUALIFY horizon = 1 OR origin_date = min(origin_date) OVER (PARTITION BY series_id)
        ORDER BY origin_date, horizon""",
    "track_record": f"""
        FROM track_record WHERE {_WANTED}
        QUALIFY run_id = max(run_id) OVER (PARTITION BY series_id, target_date, horizon)
        ORDER BY target_date""",
    "changes": f"""
        FROM forecast_changes JOIN series_status USING (series_id)
        WHERE {_WANTED} AND run_id = forecast_run_id
        ORDER BY target_date""",
    "nowcasts": f"""
        SELECT series_id, run_id, started_at, target_date, made.forecast,
            coalesce(from_revisions + from_new_data, 0) AS from_data
        FROM ({_NOWCASTS}) AS made JOIN runs USING (run_id)
        LEFT JOIN forecast_changes USING (series_id, run_id, target_date)""",
    "news": f"""
        SELECT news.*, coalesce(title, from_series_id) AS from_title
        FROM forecast_news AS news SEMI JOIN ({_NOWCASTS}) USING (series_id, run_id, target_date)
        LEFT JOIN series ON series.series_id = from_series_id""",
    "revisions": f"""
        FROM revisions
        JOIN (SELECT series_id, min(run_id) AS since FROM ({_NOWCASTS}) GROUP BY series_id)
            USING (series_id)
        WHERE run_id > since
        ORDER BY run_id""",
}


@dataclass(frozen=True)
class Run:
    run_id: int
    started_at: dt.datetime


@dataclass(frozen=True, eq=False)
class PublishedSeries:
    """One series' rows of the views of the same names, with these exceptions.

    `backtests` has only the first origin and the one-step forecasts. `track_record` has the last
    forecast published for each period and horizon. `changes` has the moves that led to the current
    forecast, and `alerts` those that are open. `nowcasts` has what was published from the last few
    origins, up to the next period; `news` and `revisions` are those of the same runs.
    """

    series_id: str
    title: str
    units: str | None
    frequency: Frequency | None
    source: str
    is_adjusted: bool | None
    notes: str | None
    aggregate: str
    headline: str | None
    status: str
    message: str | None
    warnings: str | None
    forecast_run_id: int | None
    observations: pd.DataFrame
    forecasts: pd.DataFrame
    model_forecasts: pd.DataFrame
    forecast_intervals: pd.DataFrame
    models: pd.DataFrame
    members: pd.DataFrame
    effects: pd.DataFrame
    candidates: pd.DataFrame
    coefficients: pd.DataFrame
    components: pd.DataFrame
    correlograms: pd.DataFrame
    accuracy: pd.DataFrame
    backtests: pd.DataFrame
    track_record: pd.DataFrame
    changes: pd.DataFrame
    observed_measures: pd.DataFrame
    forecast_measures: pd.DataFrame
    scenario_forecasts: pd.DataFrame
    alerts: pd.DataFrame
    nowcasts: pd.DataFrame
    news: pd.DataFrame
    revisions: pd.DataFrame


class SeriesReader:
    """Some series of one snapshot. A run that publishes meanwhile changes nothing here."""

    def __init__(self, connection: Connection, wanted: Sequence[str]) -> None:
        self._connection = connection
        self.series_ids = chosen_series(connection, wanted)
        runs = connection.execute(f"SELECT run_id, started_at {_PUBLISHED_RUNS} ORDER BY run_id")
        self.last_run = next((Run(*row) for row in reversed(runs.fetchall())), None)

    def __iter__(self) -> Iterator[PublishedSeries]:
        for start in range(0, len(self.series_ids), _SERIES_PER_BATCH):
            yield from self._batch({"ids": self.series_ids[start : start + _SERIES_PER_BATCH]})

    def _batch(self, ids: dict[str, list[str]]) -> Iterator[PublishedSeries]:
        frames = {name: self._frame(sql, ids) for name, sql in _QUERIES.items()}
        places = {name: frame.groupby("series_id").indices for name, frame in frames.items()}
        for facts in self._facts(ids):
            own: dict[str, Any] = {
                name: frame.take(np.asarray(places[name].get(facts["series_id"], []), int))
                for name, frame in frames.items()
            }
            yield PublishedSeries(**facts, **own)

    def _frame(self, sql: str, ids: dict[str, list[str]]) -> pd.DataFrame:
        """With plain NumPy columns, which are several times quicker to slice than pandas' own."""
        frame = self._connection.execute(sql, ids).df()
        plain: dict[str, type] = dict.fromkeys(frame.select_dtypes("str"), object)
        plain |= dict.fromkeys(frame.select_dtypes("Int32"), float)
        return frame.astype(plain).copy()

    def _facts(self, ids: dict[str, list[str]]) -> Iterator[dict[str, Any]]:
        cursor = self._connection.execute(
            "SELECT series_id, title, units, frequency, source, is_adjusted, notes, headline, "
            "coalesce(aggregate, 'mean') AS aggregate, status, message, warnings, forecast_run_id "
            "FROM series JOIN series_status USING (series_id) "
            f"WHERE {_WANTED} ORDER BY series_id",
            ids,
        )
        names = [column[0] for column in cursor.description]
        for row in cursor.fetchall():
            facts = dict(zip(names, row, strict=True))
            yield facts | {"frequency": facts["frequency"] and Frequency(facts["frequency"])}


@contextmanager
def open_reader(database: Path, wanted: Sequence[str] = ()) -> Iterator[SeriesReader]:
    """The `wanted` series, or all of them."""
    with connect_to_all_views(database) as connection:
        yield SeriesReader(connection, wanted)


def chosen_series(connection: Connection, wanted: Sequence[str]) -> list[str]:
    """The `wanted` ids in order, or all of them. Raises ConfigError for one that is unknown."""
    known = [row[0] for row in connection.execute("SELECT series_id FROM series").fetchall()]
    if unknown := sorted(set(wanted).difference(known)):
        raise ConfigError(
            f"The database has no series {shown(unknown[0])}. {suggestion(unknown[0], known)}"
        )
    return sorted(set(wanted or known))

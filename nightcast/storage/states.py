"""What each series id points to."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from nightcast.alerts import Alert
from nightcast.storage.connection import Connection, append_records, append_rows, select_records
from nightcast.storage.runs import PUBLISHED_RUNS
from nightcast.tables import Rows

Status = Literal["ok", "stale", "failed", "removed"]


@dataclass(frozen=True, slots=True)
class SeriesState:
    """A series as a run left it. `entry` is the config table that it came from.

    `source_feed` is its data as pulled, and `feed` the same as configured. Two states with one
    `quantity` measure the same thing, so that one's data can score the other's forecast. `basis` is
    the quantity and the start date that the result was fitted on, and `vintage` is when the data
    last changed.
    """

    series_id: str
    entry: str
    source: str
    status: Status
    message: str | None = None
    source_feed: str | None = None
    feed: str | None = None
    quantity: str | None = None
    basis: str | None = None
    result_id: int | None = None
    vintage: dt.datetime | None = None
    warnings: tuple[str, ...] = ()
    alerts: tuple[Alert, ...] = ()
    title: str | None = None
    units: str | None = None
    aggregate: str | None = None
    headline: str | None = None


def published_states(connection: Connection) -> dict[str, SeriesState]:
    """The last published state of every series that there has ever been."""
    source = (
        f"states WHERE run_id IN ({PUBLISHED_RUNS}) "
        "QUALIFY run_id = max(run_id) OVER (PARTITION BY series_id) ORDER BY series_id"
    )
    return {state.series_id: state for state in select_records(connection, SeriesState, source)}


def save_states(connection: Connection, run_id: int, states: Iterable[SeriesState]) -> None:
    append_records(connection, "states", states, run_id=run_id)


def save_as_of_results(connection: Connection, run_id: int, states: Iterable[SeriesState]) -> None:
    found = [state for state in states if state.status != "failed" and state.result_id]
    rows = {
        "run_id": np.full(len(found), run_id),
        "series_id": np.array([state.series_id for state in found], object),
        "result_id": np.array([state.result_id for state in found]),
    }
    append_rows(connection, "as_of_results", [rows])


def save_alerts(connection: Connection, run_id: int, alerts: Iterable[tuple[str, Alert]]) -> None:
    """Those about one run's news. The rest are in the states."""
    by_series = [
        (series_id, {name: np.array([value], object) for name, value in vars(alert).items()})
        for series_id, alert in alerts
    ]
    save_by_series(connection, run_id, "alerts", by_series)


def save_by_series(
    connection: Connection, run_id: int, table: str, by_series: Iterable[tuple[str, Rows]]
) -> None:
    """Add what a run found out about some series to one of the history tables."""
    parts = []
    for series_id, rows in by_series:
        count = len(next(iter(rows.values())))
        keys = {"run_id": np.full(count, run_id), "series_id": np.full(count, series_id, object)}
        parts.append({**keys, **rows})
    append_rows(connection, table, parts)

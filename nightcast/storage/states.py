"""What each series id points to, and how its forecast moved."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from nightcast.storage.connection import Connection, append_records, select_records
from nightcast.storage.runs import PUBLISHED_RUNS

Status = Literal["ok", "stale", "failed", "removed"]


@dataclass(frozen=True)
class SeriesState:
    """A series as a run left it. `entry` is the config table that it came from.

    `source_feed` is its data as delivered, and `feed` the same as configured. Two states with one
    `measure` describe the same quantity, so that one's data can score the other's forecast.
    `basis` is the measure and the start date that the result was fitted on.
    """

    series_id: str
    entry: str
    source: str
    status: Status
    message: str | None = None
    source_feed: str | None = None
    feed: str | None = None
    measure: str | None = None
    basis: str | None = None
    result_id: int | None = None


@dataclass(frozen=True)
class ForecastChange:
    series_id: str
    target_date: dt.date
    previous_forecast: float
    forecast: float
    from_revisions: float
    from_new_data: float
    from_model: float


@dataclass(frozen=True)
class AsOfResult:
    series_id: str
    result_id: int


def published_states(connection: Connection) -> dict[str, SeriesState]:
    """The last published state of every series that there has ever been."""
    source = (
        f"states WHERE run_id IN ({PUBLISHED_RUNS}) "
        "QUALIFY run_id = max(run_id) OVER (PARTITION BY series_id) ORDER BY series_id"
    )
    return {state.series_id: state for state in select_records(connection, SeriesState, source)}


def save_states(connection: Connection, run_id: int, states: Iterable[SeriesState]) -> None:
    append_records(connection, "states", states, run_id=run_id)


def save_changes(connection: Connection, run_id: int, changes: Iterable[ForecastChange]) -> None:
    append_records(connection, "forecast_changes", changes, run_id=run_id)


def save_as_of_results(connection: Connection, run_id: int, found: Iterable[AsOfResult]) -> None:
    append_records(connection, "as_of_results", found, run_id=run_id)

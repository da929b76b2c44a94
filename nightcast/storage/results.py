"""Results, which are stored once and found again by their key."""

import datetime as dt
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from nightcast.results import TABLE_COLUMNS, Analysis
from nightcast.storage.connection import Connection, append_frame, append_records, select_records

PointForecasts = dict[dt.date, float]


@dataclass(frozen=True)
class Inputs:
    """What a result was computed from. `key` is a digest of all of it, and of any vintages."""

    key: str
    engine_version: int
    settings: str
    data_digest: str
    frequency: str
    first_period: int
    last_period: int


@dataclass(frozen=True)
class StoredResult(Inputs):
    result_id: int
    published_model: str
    forecast_digest: str
    warnings: str | None


def next_result_id(connection: Connection) -> int:
    query = "SELECT coalesce(max(result_id), 0) + 1 FROM results"
    return int(connection.execute(query).fetchall()[0][0])


def results_by_key(connection: Connection, keys: Collection[str]) -> dict[str, StoredResult]:
    """The newest result for each of `keys` that has one."""
    source = "results WHERE key IN (SELECT unnest(?::VARCHAR[])) ORDER BY result_id"
    return {
        found.key: found for found in select_records(connection, StoredResult, source, [[*keys]])
    }


def results_by_id(connection: Connection, ids: Collection[int]) -> dict[int, StoredResult]:
    source = "results WHERE result_id IN (SELECT unnest(?::BIGINT[]))"
    found = select_records(connection, StoredResult, source, [[*ids]])
    return {result.result_id: result for result in found}


def published_points(connection: Connection, ids: Collection[int]) -> dict[int, PointForecasts]:
    """The published model's forecast by target date, for each result id."""
    if not ids:
        return {}
    rows = connection.execute(
        "SELECT result_id, target_date, forecast "
        "FROM model_forecasts JOIN results USING (result_id) "
        f"WHERE result_id IN ({', '.join(map(str, ids))}) AND model = published_model "
        "ORDER BY target_date"
    ).fetchall()
    points: dict[int, PointForecasts] = {result_id: {} for result_id in ids}
    for result_id, target_date, forecast in rows:
        points[result_id][target_date] = forecast
    return points


def save_results(
    connection: Connection, run_id: int, analyses: Mapping[StoredResult, Analysis]
) -> None:
    append_records(connection, "results", analyses, run_id=run_id)
    for table in TABLE_COLUMNS:
        frames = {
            result.result_id: analysis.tables[table]
            for result, analysis in analyses.items()
            if len(analysis.tables[table])
        }
        if frames:
            rows = pd.concat(frames.values(), ignore_index=True)
            rows["result_id"] = np.repeat(list(frames), [len(frame) for frame in frames.values()])
            append_frame(connection, table, rows)

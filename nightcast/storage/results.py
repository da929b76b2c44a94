"""Results, which are stored once and found again by their key."""

import datetime as dt
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from nightcast.percentiles import unpacked
from nightcast.storage.connection import Connection, append_records, append_rows, select_records
from nightcast.tables import RESULT_TABLES, Result

PointForecasts = dict[dt.date, float]


@dataclass(frozen=True, slots=True)
class StoredResult:
    """What a result was made from, and where it is.

    `key` is its node's in the graph. `parents` has each parent's digest, and `moments` when each
    had last changed, as JSON. The four fields after those describe the target.
    """

    result_id: int
    key: str
    engine_version: int
    settings: str
    parents: str
    moments: str
    data_digest: str
    frequency: str
    first_period: int
    last_period: int
    published_model: str
    forecast_digest: str
    warnings: str | None


def declare_result_tables(connection: Connection) -> None:
    """Add the result tables and columns that tables.toml has and the warehouse lacks."""
    present = connection.execute(
        "SELECT table_name, column_name FROM duckdb_columns() "
        "WHERE database_name = current_database()"
    ).fetchall()
    for table, columns in RESULT_TABLES.items():
        if (table, "result_id") not in present:
            connection.execute(f"CREATE TABLE {table} (result_id BIGINT NOT NULL)")
        for column in columns:
            if (table, column.name) not in present:
                connection.execute(f'ALTER TABLE {table} ADD "{column.name}" {column.sql_type}')


def next_result_id(connection: Connection) -> int:
    query = "SELECT coalesce(max(result_id), 0) + 1 FROM results"
    return int(connection.execute(query).fetchall()[0][0])


def results_by_key(connection: Connection, keys: Collection[str]) -> dict[str, StoredResult]:
    """The newest whole result for each of `keys` that has one."""
    source = "results WHERE is_whole AND key IN (SELECT unnest(?::VARCHAR[])) ORDER BY result_id"
    found = select_records(connection, StoredResult, source, [[*keys]])
    return {result.key: result for result in found}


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


def published_percentiles(
    connection: Connection, ids: Collection[int]
) -> dict[int, dict[dt.date, dict[float, float]]]:
    """The published forecast's value at some percentiles, by result id and target date."""
    wanted = f"result_id IN ({', '.join(map(str, ids))})"
    rows = connection.execute(
        "SELECT result_id, target_date, lowest, highest, shares, "
        "[own.lower_95, own.lower_80, own.forecast, own.upper_80, own.upper_95] "
        "FROM model_forecasts AS own JOIN results USING (result_id) "
        f"LEFT JOIN (FROM forecast_measures WHERE {wanted} AND measure = 'level') "
        f"USING (result_id, target_date, frequency) WHERE {wanted} AND model = published_model"
    ).fetchall()
    found: dict[int, dict[dt.date, dict[float, float]]] = {}
    for result_id, day, lowest, highest, shares, bounds in rows:
        kept = unpacked(lowest, highest, shares) if shares else {}
        found.setdefault(result_id, {})[day] = kept | dict(
            zip((2.5, 10, 50, 90, 97.5), bounds, strict=True)
        )
    return found


def published_skill(connection: Connection, ids: Collection[int], fewest: int) -> dict[int, float]:
    """`skill_vs_simple` over all horizons, where at least `fewest` forecasts were scored."""
    rows = connection.execute(
        "SELECT result_id, skill_vs_simple FROM accuracy JOIN results USING (result_id) "
        "WHERE result_id IN (SELECT unnest(?::BIGINT[])) AND model = published_model "
        "AND horizon IS NULL AND n >= ? AND skill_vs_simple IS NOT NULL",
        [[*ids], fewest],
    ).fetchall()
    return dict(rows)


def save_results(
    connection: Connection, run_id: int, results: Mapping[StoredResult, Result]
) -> None:
    append_records(connection, "results", results, run_id=run_id)
    for table, (first, *_) in RESULT_TABLES.items():
        parts = [(stored.result_id, result.tables[table]) for stored, result in results.items()]
        keyed = [{"result_id": np.full(len(rows[first.name]), id_), **rows} for id_, rows in parts]
        append_rows(connection, table, keyed)

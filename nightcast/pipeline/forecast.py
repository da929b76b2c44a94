"""Gives every forecast node a result: a stored one that has its key, or else a new one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from nightcast.batches import batched
from nightcast.information import TARGET
from nightcast.pipeline.fitting import FitRequest, FitResponse
from nightcast.pipeline.run import Run
from nightcast.series import TimeSeries
from nightcast.storage.connection import transaction
from nightcast.storage.histories import load_histories
from nightcast.storage.results import (
    StoredResult,
    next_result_id,
    published_points,
    results_by_id,
    results_by_key,
    save_results,
)
from nightcast.storage.states import save_by_series
from nightcast.tables import Result

_SERIES_PER_LOOKUP = 2_000


def stored_results(
    run: Run, series_ids: Sequence[str]
) -> Iterator[tuple[str, StoredResult | None, StoredResult | None]]:
    """Each series with the result that it shows now, and one that has its node's key."""
    for batch in batched(series_ids, _SERIES_PER_LOOKUP):
        shown_ids = {i: state.result_id or 0 for i in batch if (state := run.previous.get(i))}
        shown = results_by_id(run.connection, shown_ids.values())
        keys = {series_id: run.graph.forecasts[series_id].key for series_id in batch}
        matching = (
            {} if run.request.options.force else results_by_key(run.connection, keys.values())
        )
        for series_id in batch:
            previous, reusable = (
                shown.get(shown_ids.get(series_id, 0)),
                matching.get(keys[series_id]),
            )
            # Of two results with one key, keep to the one on show, so that nothing is recorded.
            is_on_show = previous and reusable and previous.key == reusable.key
            yield series_id, previous, previous if is_on_show else reusable


def ready_to_forecast(run: Run) -> list[str]:
    return [series_id for series_id, node in run.graph.forecasts.items() if not node.blocked_by]


def reuse_results(run: Run) -> list[str]:
    """Point series at stored results where no forecast moves. Returns those that need work."""
    outdated = []
    for series_id, previous, reusable in stored_results(run, ready_to_forecast(run)):
        if reusable and (run.as_of is not None or previous in (None, reusable)):
            _settle(run, series_id, reusable.result_id)
        else:
            outdated.append(series_id)
    return outdated


def fit_requests(run: Run, series_ids: Sequence[str]) -> list[FitRequest]:
    """Everything that a worker needs for these series."""
    nodes = [run.graph.forecasts[series_id] for series_id in series_ids]
    stored = {
        parent.history for node in nodes for parent in node.parents.values() if parent.history
    }
    histories = load_histories(run.connection, stored)
    found = list(stored_results(run, series_ids))
    ids = {result.result_id for _, *results in found for result in results if result}
    points = published_points(run.connection, ids)
    requests = []
    for (series_id, previous, reusable), node in zip(found, nodes, strict=True):
        entry, target = run.graph.entries[series_id], node.parents[TARGET].history
        assert target is not None
        history = histories[target.history_id]
        known = replace(entry.settings.information(history.latest), vintages={TARGET: history})
        known = known if run.as_of is None else known.as_of(run.as_of)
        known = known if entry.has_vintages else replace(known, vintages={})
        # An --as-of run replaces nothing.
        previous = previous if run.as_of is None else None
        is_comparable = previous is not None and has_same_basis(
            run, series_id, previous, known.series
        )
        earlier = {
            result.result_id: points[result.result_id] for result in (previous, reusable) if result
        }
        requests.append(
            FitRequest(series_id, known, entry.settings, previous, reusable, earlier, is_comparable)
        )
    return requests


def has_same_basis(run: Run, series_id: str, previous: StoredResult, series: TimeSeries) -> bool:
    """Whether only the data differs: not the source or the start, nor an `end` that cuts it."""
    is_cut = run.graph.entries[series_id].shape.end and series.last < previous.last_period
    return not is_cut and run.previous[series_id].basis == run.states[series_id].basis


def store_results(run: Run, responses: Sequence[FitResponse]) -> None:
    first_id = next_result_id(run.connection)
    results: dict[StoredResult, Result] = {}
    for response in responses:
        series_id, stored = response.series_id, response.stored
        if stored is None:
            run.fail(series_id, str(response.failure))
            continue
        if response.result:
            node = run.graph.forecasts[series_id]
            stored = replace(
                stored, result_id=first_id + len(results), key=node.key, parents=node.inputs
            )
            results[stored] = response.result
            run.fitted[series_id] = response.result.warnings
        _settle(run, series_id, stored.result_id)
    changes = [(each.series_id, each.changes) for each in responses if each.changes]
    with transaction(run.connection):
        save_results(run.connection, run.run_id, results)
        save_by_series(run.connection, run.run_id, "forecast_changes", changes)


def _settle(run: Run, series_id: str, result_id: int) -> None:
    run.states[series_id] = replace(run.states[series_id], result_id=result_id)

"""Gives every forecast node a result: a stored one that has its key, or else a new one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from nightcast.alerts import FEWEST_SCORED, POOR_SKILL, Alert
from nightcast.batches import batched
from nightcast.phrases import some_of
from nightcast.pipeline.fitting import FitResponse
from nightcast.pipeline.run import Run
from nightcast.series import TimeSeries
from nightcast.storage.connection import transaction
from nightcast.storage.results import (
    StoredResult,
    next_result_id,
    published_skill,
    results_by_id,
    results_by_key,
    save_results,
)
from nightcast.storage.runs import LOG_TABLES
from nightcast.storage.states import save_alerts, save_by_series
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
    """Fails the forecasts that lack what they need, and warns those that can do without."""
    ready = []
    for series_id, node in run.graph.forecasts.items():
        if run.states[series_id].status == "failed":
            continue
        if cause := node.blocked_by:
            run.fail(series_id, cause)
            continue
        ready.append(series_id)
        if doubts := _doubts_about(run, node.optional):
            state = run.states[series_id]
            run.states[series_id] = replace(state, warnings=(*state.warnings, *doubts))
    return ready


def _doubts_about(run: Run, related: Sequence[str]) -> list[str]:
    by_trouble: dict[str, list[str]] = {}
    for name in related:
        status = run.states[name].status if name in run.states else "not found"
        if status != "ok" and (status != "failed" or run.graph.series[name].failure):
            by_trouble.setdefault(status, []).append(name)
    return [
        f"It may lack the latest data of related series that are {trouble}: {some_of(names)}."
        for trouble, names in by_trouble.items()
    ]


def reuse_results(run: Run) -> list[str]:
    """Point series at stored results where no forecast moves. Returns those that need work."""
    outdated = []
    for series_id, previous, reusable in stored_results(run, ready_to_forecast(run)):
        if reusable and (run.as_of is not None or previous in (None, reusable)):
            _settle(run, series_id, reusable.result_id)
        else:
            outdated.append(series_id)
    return outdated


def has_same_basis(run: Run, series_id: str, previous: StoredResult, series: TimeSeries) -> bool:
    """Whether only the data differs: not the source or the start, nor an `end` that cuts it."""
    is_cut = run.has_another_feed(series_id) and series.last < previous.last_period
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
    with transaction(run.connection):
        save_results(run.connection, run.run_id, results)
        for table in LOG_TABLES:
            moves = [
                (each.series_id, each.moves[table]) for each in responses if table in each.moves
            ]
            save_by_series(run.connection, run.run_id, table, moves)
        if run.as_of is None:
            save_alerts(run.connection, run.run_id, _newly_poor(run, responses))


def _newly_poor(run: Run, responses: Sequence[FitResponse]) -> Iterator[tuple[str, Alert]]:
    """An alert for each series whose backtest has come to lose clearly to a simple forecast."""
    fitted = {each.series_id: each.result for each in responses if each.result}
    old, new = (
        {i: states[i].result_id or 0 for i in fitted if i in states}
        for states in (run.previous, run.states)
    )
    skill = published_skill(run.connection, [*old.values(), *new.values()], FEWEST_SCORED)
    for series_id, result in fitted.items():
        before, now = (skill.get(ids.get(series_id, 0), 0.0) for ids in (old, new))
        if now < POOR_SKILL <= before:
            origin = result.tables["model_forecasts"]["origin_date"][0].item().date()
            message = (
                f"In the backtest, the errors of {result.published_model} were {-now:.0%} larger "
                "than those of a naive or drift forecast. The view `accuracy` has the scores."
            )
            yield series_id, Alert(origin, "poor_skill", message)


def _settle(run: Run, series_id: str, result_id: int) -> None:
    run.states[series_id] = replace(run.states[series_id], result_id=result_id)

"""A dry run: pulls the data and says what a run would do, without storing anything."""

from typing import Literal, NamedTuple

from nightcast.information import TARGET
from nightcast.phrases import some_of
from nightcast.pipeline.derive import derive
from nightcast.pipeline.digests import series_digest
from nightcast.pipeline.forecast import has_same_basis, ready_to_forecast, stored_results
from nightcast.pipeline.pull import pull_in_turn
from nightcast.pipeline.request import Request
from nightcast.pipeline.run import Run, open_dry_run
from nightcast.pipeline.store import store_observations
from nightcast.storage.histories import load_histories
from nightcast.storage.results import StoredResult
from nightcast.version import ENGINE_VERSION


class Action(NamedTuple):
    series_id: str
    action: Literal["refit", "reuse", "fail", "remove"]
    reason: str


def preview(request: Request) -> list[Action]:
    with open_dry_run(request) as run:
        for answers in pull_in_turn(request):
            store_observations(run, answers)
        derive(run)
        ready = ready_to_forecast(run)
        failed = [state for state in run.states.values() if state.status == "failed"]
        return sorted(
            [
                *(_action(run, *found) for found in stored_results(run, ready)),
                *(Action(state.series_id, "fail", str(state.message)) for state in failed),
                *(
                    Action(state.series_id, "remove", "no longer configured")
                    for state in run.removed
                ),
            ]
        )


def _action(
    run: Run, series_id: str, previous: StoredResult | None, reusable: StoredResult | None
) -> Action:
    options = run.request.options
    reason = f"as of {options.as_of}" if options.as_of else _reason(run, series_id, previous)
    if reusable is None:
        return Action(series_id, "refit", f"--force; {reason}" if options.force else reason)
    if reusable != previous:
        reason += "; an earlier result matches"
    return Action(series_id, "reuse", reason)


def _reason(run: Run, series_id: str, previous: StoredResult | None) -> str:
    """What differs from the result that the series shows now."""
    if previous is None:
        return "no forecast yet"
    if previous.engine_version != ENGINE_VERSION:
        return "new engine version"
    keys, parents = run.graph.forecasts[series_id].changes_since(
        previous.settings, previous.parents
    )
    causes = [_data_change(run, series_id, previous)] if TARGET in parents else []
    if others := [name for name in parents if name != TARGET]:
        causes.append(f"changed: {some_of(others)}")
    if keys:
        causes.append(f"settings changed: {', '.join(keys)}")
    return "; ".join(causes) or "nothing changed"


def _data_change(run: Run, series_id: str, previous: StoredResult) -> str:
    [history] = load_histories(run.connection, [run.graph.series[series_id].stored]).values()
    if not has_same_basis(run, series_id, previous, history.latest):
        return "source, frequency or dates changed"
    if history.latest.last > previous.last_period:
        return "new data"
    is_revised = series_digest(history.latest) != previous.data_digest
    return "revised data" if is_revised else "vintages changed"

"""The last stage: makes a run's work visible, all at once."""

from dataclasses import replace

from nightcast.phrases import some_of
from nightcast.pipeline.run import Run
from nightcast.pipeline.summary import RunSummary
from nightcast.storage import publishing
from nightcast.storage.connection import transaction
from nightcast.storage.runs import RunEnd
from nightcast.storage.states import save_as_of_results, save_states


def publish(run: Run) -> RunSummary:
    connection, request = run.connection, run.request
    with transaction(connection):
        if request.options.as_of:
            save_as_of_results(connection, run.run_id, run.states.values())
        else:
            removed = [replace(state, status="removed", message=None) for state in run.removed]
            states = [*run.states.values(), *removed]
            changed = [state for state in states if state != run.previous.get(state.series_id)]
            save_states(connection, run.run_id, changed)
    summary = _summary(run)
    end = RunEnd(
        finished_at=max(request.clock(), run.started_at),
        status=summary.status,
        series_fitted=summary.series_fitted,
        series_reused=summary.series_reused,
        series_failed=summary.series_failed,
        series_stale=len(summary.stale),
    )
    publishing.publish(connection, request.job.database, run.run_id, end)
    return summary


def _summary(run: Run) -> RunSummary:
    states = dict(sorted(run.states.items()))
    failed, stale = (
        {
            series_id: str(state.message)
            for series_id, state in states.items()
            if state.status == status
        }
        for status in ("failed", "stale")
    )
    caveats, alerts = {}, {}
    for series_id, state in states.items():
        raised = run.previous[series_id].alerts if series_id in run.previous else ()
        if new := [alert.message for alert in state.alerts if alert not in raised]:
            alerts[series_id] = _first_few(new)
        messages = [alert.message for alert in state.alerts]
        lines = [_first_few(messages), *state.warnings, *run.fitted.get(series_id, ())]
        if any(lines):
            caveats[series_id] = " ".join(filter(None, lines))
    warnings = [*run.request.job.warnings, *run.warnings]
    if gone := [state.series_id for state in run.removed if state.result_id]:
        cause = "no longer configured, or no longer in its file"
        warnings.append(f"{some_of(gone)}: {cause}. The history is kept.")
    forecast = sum(bool(state.result_id) and state.status != "failed" for state in states.values())
    return RunSummary(
        run_id=run.run_id,
        database=run.request.job.database,
        as_of=run.request.options.as_of,
        series=tuple(states),
        series_fitted=len(run.fitted),
        series_reused=forecast - len(run.fitted),
        failed=failed,
        stale=stale,
        caveats=caveats,
        warnings=tuple(warnings),
        alerts=alerts,
    )


def _first_few(messages: list[str]) -> str:
    others = [f"{len(messages) - 2} more are in alerts."] if len(messages) > 2 else []
    return " ".join([*messages[:2], *others])

"""Opens a run, and ends it: published whole, or recorded as having changed nothing."""

import datetime as dt
import json
import platform
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from importlib.metadata import version

from nightcast.errors import StorageError
from nightcast.pipeline.failures import failed_attempt
from nightcast.pipeline.night import Night
from nightcast.pipeline.plan import Plan
from nightcast.pipeline.summary import RunSummary, some_of
from nightcast.storage import publishing
from nightcast.storage.attempts import Attempt, clear_attempt, note_attempt, run_lock
from nightcast.storage.connection import explained_failures, interruptible, transaction
from nightcast.storage.runs import RunEnd, RunStart, begin_run, end_run, moment_after_last_run
from nightcast.storage.states import AsOfResult, SeriesState, save_as_of_results, save_states
from nightcast.storage.warehouse import open_warehouse
from nightcast.version import ENGINE_VERSION, __version__

_LIBRARIES = ("duckdb", "numba", "numpy", "pandas", "prefect", "scipy", "statsmodels")


@contextmanager
def open_night(plan: Plan) -> Iterator[Night]:
    """Wait for other runs, and begin this one. If it fails, the failure is recorded."""
    database = plan.job.database
    with run_lock(database), _noted(plan), open_warehouse(database) as connection:
        with explained_failures(database):
            started_at = moment_after_last_run(connection, plan.clock())
            run_id = begin_run(connection, _start(plan, started_at))
        try:
            with explained_failures(database), interruptible(connection):
                yield Night(plan, connection, run_id, started_at)
        except BaseException as error:
            failure = failed_attempt(error, started_at)
            # If the disk is full this fails too, and the next run records it.
            with suppress(StorageError), explained_failures(database):
                end_run(connection, run_id, RunEnd(plan.clock(), failure.status, failure.message))
            raise


def publish(night: Night) -> RunSummary:
    """The last stage: makes the run's work visible, all at once."""
    connection, plan = night.connection, night.plan
    with transaction(connection):
        if plan.options.as_of:
            save_as_of_results(connection, night.run_id, _as_of_results(night))
        else:
            states = [*night.states.values(), *_removals(night)]
            changed = [state for state in states if state != night.previous.get(state.series_id)]
            save_states(connection, night.run_id, changed)
    summary = _summary(night)
    end = RunEnd(
        finished_at=max(plan.clock(), night.started_at),
        status=summary.status,
        series_fitted=summary.series_fitted,
        series_reused=summary.series_reused,
        series_failed=summary.series_failed,
        series_stale=len(summary.stale),
    )
    publishing.publish(connection, plan.job.database, night.run_id, end)
    return summary


@contextmanager
def _noted(plan: Plan) -> Iterator[None]:
    """Keep the note that `status` reads. An --as-of run says nothing of a night's health."""
    if plan.options.as_of:
        yield
        return
    database, started_at = plan.job.database, plan.clock()
    note_attempt(database, Attempt("running", started_at))
    try:
        yield
    except BaseException as error:
        note_attempt(database, failed_attempt(error, started_at))
        raise
    clear_attempt(database)


def _start(plan: Plan, started_at: dt.datetime) -> RunStart:
    options = {name: value for name, value in asdict(plan.options).items() if value}
    versions = {
        "nightcast": __version__,
        "engine": ENGINE_VERSION,
        "python": platform.python_version(),
        **{library: version(library) for library in _LIBRARIES},
    }
    return RunStart(
        started_at,
        plan.options.as_of,
        options=json.dumps(options, default=str),
        versions=json.dumps(versions),
        config=plan.job.text,
    )


def _as_of_results(night: Night) -> list[AsOfResult]:
    return [
        AsOfResult(state.series_id, state.result_id)
        for state in night.states.values()
        if state.status != "failed" and state.result_id
    ]


def _removals(night: Night) -> list[SeriesState]:
    gone = [replace(state, status="removed", message=None) for state in night.dropped]
    if names := [state.series_id for state in gone if state.result_id]:
        cause = "no longer configured, or no longer in its file"
        night.warnings.append(f"{some_of(names)}: {cause}. The history is kept.")
    return gone


def _summary(night: Night) -> RunSummary:
    states = sorted(night.states.values(), key=lambda state: state.series_id)
    failed = {state.series_id: str(state.message) for state in states if state.status == "failed"}
    return RunSummary(
        run_id=night.run_id,
        database=night.plan.job.database,
        as_of=night.plan.options.as_of,
        series=tuple(state.series_id for state in states),
        series_fitted=night.fitted,
        series_reused=len(states) - night.fitted - len(failed),
        failed=failed,
        stale={state.series_id: str(state.message) for state in states if state.status == "stale"},
        caveats=night.caveats,
        warnings=tuple(night.warnings),
    )

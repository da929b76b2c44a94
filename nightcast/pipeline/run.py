"""A run in progress: what it has open, and what it has found so far."""

import datetime as dt
import json
import platform
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import asdict, dataclass, field, replace
from functools import cache, cached_property
from importlib.metadata import version

import numpy as np

from nightcast.errors import StorageError
from nightcast.pipeline.attempts import failed_attempt
from nightcast.pipeline.feeds import Feed
from nightcast.pipeline.graph import Graph
from nightcast.pipeline.request import Request
from nightcast.storage.attempts import Attempt, clear_attempt, note_attempt, run_lock
from nightcast.storage.connection import Connection, explained_failures, interruptible
from nightcast.storage.histories import stored_names
from nightcast.storage.runs import RunEnd, begin_run, end_run, moment_after_last_run
from nightcast.storage.states import SeriesState, published_states
from nightcast.storage.upkeep import tidy, undo_unpublished_runs
from nightcast.storage.warehouse import open_warehouse, scratch_warehouse, warehouse_path
from nightcast.version import ENGINE_VERSION, __version__

_LIBRARIES = ("duckdb", "numba", "numpy", "pandas", "prefect", "scipy", "statsmodels")


@dataclass
class Run:
    """`states` has each series that the run has met, and `fitted` the warnings of each new fit."""

    request: Request
    connection: Connection
    run_id: int
    started_at: dt.datetime
    graph: Graph = field(default_factory=Graph)
    states: dict[str, SeriesState] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    fitted: dict[str, tuple[str, ...]] = field(default_factory=dict)

    @cached_property
    def previous(self) -> dict[str, SeriesState]:
        """Each series as the last run left it."""
        return published_states(self.connection)

    @cached_property
    def previous_ids(self) -> dict[str, list[str]]:
        """The series that each config entry gave in the last run."""
        ids: dict[str, list[str]] = {}
        for state in self.previous.values():
            if state.status != "removed":
                ids.setdefault(state.entry, []).append(state.series_id)
        return ids

    @cached_property
    def feeds_on_show(self) -> set[str | None]:
        return {state.source_feed for state in self.previous.values() if state.status != "removed"}

    @cached_property
    def configured_sources(self) -> set[str]:
        job = self.request.job
        return {Feed.of(entry.source, job.folder).source for entry in job.series}

    @cached_property
    def stored_names(self) -> dict[str, list[str]]:
        return stored_names(self.connection, self.run_id)

    @property
    def as_of(self) -> np.datetime64 | None:
        """The last moment of the day that the run is to forecast from."""
        day = self.request.options.as_of
        return None if day is None else np.datetime64(dt.datetime.combine(day, dt.time.max))

    @property
    def removed(self) -> list[SeriesState]:
        """The series on show that a run of the whole config has not met."""
        if self.request.options.series or self.request.options.as_of:
            return []
        on_show = (state for state in self.previous.values() if state.status != "removed")
        return [state for state in on_show if state.series_id not in self.states]

    def has_another_feed(self, series_id: str) -> bool:
        """Whether its source or its shape, or a parent's, was edited since the last run."""
        last, state = self.previous.get(series_id), self.states.get(series_id)
        return last is not None and state is not None and last.feed != state.feed

    def fail(self, series_id: str, message: str) -> None:
        """Mark a series as failed. It keeps its last forecast, and any data not replaced."""
        entry, last = self.graph.entries[series_id], self.previous.get(series_id)
        blank = SeriesState(series_id, entry.name, entry.source.source, "failed")
        last = last if last and last.feed else blank
        self.states[series_id] = replace(
            self.states.get(series_id, last),
            entry=entry.name,
            status="failed",
            message=message,
            basis=last.basis,
            result_id=last.result_id,
        )


@contextmanager
def open_run(request: Request) -> Iterator[Run]:
    """Wait for other runs, and begin this one. If it fails, the failure is recorded."""
    database = request.job.database
    with run_lock(database), _noted(request), open_warehouse(database) as connection:
        with explained_failures(database):
            run = _begin(request, connection)
        try:
            with explained_failures(database), interruptible(connection):
                yield run
        except BaseException as error:
            failure = failed_attempt(error, run.started_at)
            # If the disk is full this fails too, and the next run records it.
            with suppress(StorageError), explained_failures(database):
                end = RunEnd(request.clock(), failure.status, failure.message)
                end_run(connection, run.run_id, end)
            raise
        tidy(connection, warehouse_path(database), run.run_id)


@contextmanager
def open_dry_run(request: Request) -> Iterator[Run]:
    """A run on a copy of the warehouse, which is then thrown away."""
    database = request.job.database
    lock = run_lock(database) if warehouse_path(database).exists() else nullcontext()
    with lock, scratch_warehouse(database) as connection, explained_failures(database):
        yield _begin(request, connection)


def _begin(request: Request, connection: Connection) -> Run:
    started_at = moment_after_last_run(connection, request.clock())
    options = {name: value for name, value in asdict(request.options).items() if value}
    undo_unpublished_runs(connection)
    run_id = begin_run(
        connection,
        request.job.text,
        started_at=started_at,
        as_of=request.options.as_of,
        options=json.dumps(options, default=str),
        versions=_versions(),
    )
    return Run(request, connection, run_id, started_at)


@cache
def _versions() -> str:
    own = {"nightcast": __version__, "engine": ENGINE_VERSION, "python": platform.python_version()}
    return json.dumps(own | {library: version(library) for library in _LIBRARIES})


@contextmanager
def _noted(request: Request) -> Iterator[None]:
    """Keep the note that `status` reads. An --as-of run says nothing of the pipeline's health."""
    if request.options.as_of:
        yield
        return
    database, started_at = request.job.database, request.clock()
    note_attempt(database, Attempt("running", started_at))
    try:
        yield
    except BaseException as error:
        note_attempt(database, failed_attempt(error, started_at))
        raise
    clear_attempt(database)

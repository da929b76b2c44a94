"""Serves the nightly flow on the config's cron."""

import logging
import multiprocessing
import os
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nightcast.errors import ConfigError, NightcastError
from nightcast.flows.cluster import check_cluster
from nightcast.flows.launch import start_flow
from nightcast.flows.server import free_port
from nightcast.flows.session import prefect_session
from nightcast.flows.users_server import UsersServer, users_server
from nightcast.pipeline.attempts import note_failure
from nightcast.pipeline.digests import digest
from nightcast.pipeline.request import Request, check, find_job
from nightcast.pipeline.summary import RunSummary

_USUAL_UI_PORT = 4200
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class ScheduledRun:
    """What each scheduled run does. It is pickled into the run's process.

    `first` is the request when the schedule started, which says where to report a broken edit.
    `prepare` sets up the process, and `show` is given the summary or the failure.
    """

    config: Path
    db: Path | None
    first: Request
    prepare: Callable[[], None]
    show: Callable[[RunSummary | NightcastError], None]


def serve(each: ScheduledRun, port: int | None) -> None:
    """Run on schedule until interrupted."""
    job = each.first.job
    check(each.first)
    users = users_server(job.folder)
    if address := each.first.options.dask:
        check_cluster(address, is_server_local=users is None)
    with prefect_session(job.database, users, _ui_port(port, users)) as url:
        from prefect import flow
        from prefect.schedules import Cron

        # A closure, so that nobody who can reach the server can point a run at another config.
        @flow(name="nightcast-scheduled", persist_result=False)
        def scheduled() -> Any:
            """Read the config again, and run it."""
            return _run_once(each)

        cron, zone = job.schedule.cron, job.schedule.timezone
        ui = "your Prefect server" if users else url.removesuffix("/api")
        _log.info('Running %s at "%s" (%s). Watch it at %s', each.config, cron, zone, ui)
        scheduled.serve(
            name=f"nightly-{digest(job.database)[:8]}",
            schedule=Cron(cron, timezone=zone),
            limit=1,  # a global limit would stay taken after a crash; the run lock does the rest
            print_starting_message=False,
        )


def _ui_port(port: int | None, users: UsersServer | None) -> int:
    if port is None:
        return free_port(_USUAL_UI_PORT)
    if users:
        raise ConfigError("--port has no effect while PREFECT_API_URL names a server. Remove one.")
    if not 0 < port < 2**16 or free_port(port) != port:
        raise ConfigError(f"Cannot listen on port {port}. Choose another, or leave --port out.")
    return port


def _run_once(each: ScheduledRun) -> Any:
    """One run, as a Prefect state. An expected failure is a message, not a traceback."""
    from prefect.states import Completed, Failed

    from nightcast.flows.announce import announce_failure

    threading.Thread(target=_exit_with_parent, daemon=True).start()
    each.prepare()
    first = each.first
    try:
        request = Request(find_job(each.config, each.db), first.options)
        check(request)
    except NightcastError as error:
        note_failure(first.job.database, error)
        announce_failure(first.job, error)
        each.show(error)
        return Failed(message=str(error))
    if request.job.schedule != first.job.schedule:
        _log.warning("[schedule] has changed. Restart `nightcast schedule` to follow it.")
    try:
        summary = start_flow(each.config, each.db, first.options)
    except NightcastError as error:
        each.show(error)
        return Failed(message=str(error))
    each.show(summary)
    return Completed(name="Partial" if summary.failed else "Completed", message=summary.headline)


def _exit_with_parent() -> None:
    """A run must not outlive a scheduler that was killed. The next run recovers from this."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)

"""Starts the nightly flow. Nothing here imports Prefect before its settings are in place."""

import datetime as dt
import json
from collections.abc import Iterable
from pathlib import Path
from typing import cast

from nightcast.flows.cluster import check_cluster
from nightcast.flows.server import ServerError
from nightcast.flows.session import prefect_session
from nightcast.flows.users_server import users_server
from nightcast.pipeline.attempts import note_failure
from nightcast.pipeline.request import Options, Request, check, find_job
from nightcast.pipeline.summary import RunSummary


def run(
    config: str | Path | None = None,
    *,
    db: str | Path | None = None,
    series: str | Iterable[str] = (),
    offline: bool = False,
    force: bool = False,
    accept_shrunk: bool = False,
    as_of: dt.date | str | None = None,
    workers: int | None = None,
    dask: str | None = None,
) -> RunSummary:
    """Pull, forecast and publish, as `nightcast run` does with the same options.

    Inside a Prefect flow it runs as a subflow. A series that fails is listed in the summary;
    NightcastError is raised only when nothing could be published.
    """
    options = Options.read(series, offline, force, accept_shrunk, as_of, workers, dask)
    return launch(config, db, Request(find_job(config, db), options))


def launch(config: str | Path | None, db: str | Path | None, request: Request) -> RunSummary:
    """Whatever can be known to be wrong is refused before the server is started."""
    check(request)
    users = users_server(request.job.folder)
    if request.options.dask:
        check_cluster(request.options.dask, is_server_local=users is None)
    database = request.job.database
    last_published = _modified(database)
    try:
        with prefect_session(database, users):
            return start_flow(config, db, request.options)
    except ServerError as error:
        if _modified(database) == last_published:
            note_failure(database, error)
        raise


def start_flow(config: str | Path | None, db: str | Path | None, options: Options) -> RunSummary:
    from nightcast.flows.nightly import nightly_run

    parameters = json.loads(json.dumps({"config": config, "db": db, **vars(options)}, default=str))
    return cast(RunSummary, nightly_run(**parameters))


def _modified(path: Path) -> int | None:
    return path.stat().st_mtime_ns if path.exists() else None

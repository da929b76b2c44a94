"""Starts the nightly flow. Nothing here imports Prefect before its settings are in place."""

import datetime as dt
from collections.abc import Iterable
from pathlib import Path

from nightcast.config.dates import read_days
from nightcast.errors import ConfigError
from nightcast.flows.cluster import check_cluster
from nightcast.flows.server import ServerError
from nightcast.flows.session import prefect_session
from nightcast.flows.users_server import users_server
from nightcast.pipeline.failures import note_failure
from nightcast.pipeline.plan import Options, Plan, check, find_job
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
    options = Options(
        series=(series,) if isinstance(series, str) else tuple(series),
        offline=offline,
        force=force,
        accept_shrunk=accept_shrunk,
        as_of=read_as_of(as_of),
        workers=workers,
        dask=dask,
    )
    return launch(Plan(find_job(config, db), options))


def launch(plan: Plan) -> RunSummary:
    check(plan)
    users = users_server(plan.job.folder)
    if plan.options.dask:
        check_cluster(plan.options.dask, is_server_local=users is None)
    database = plan.job.database
    last_published = _modified(database)
    try:
        with prefect_session(database, users):
            from nightcast.flows.nightly import nightly
            from nightcast.tasks.sealed import Resident

            return nightly(Resident(plan)).take()
    except ServerError as error:
        if _modified(database) == last_published:
            note_failure(database, error)
        raise


def _modified(path: Path) -> int | None:
    return path.stat().st_mtime_ns if path.exists() else None


def read_as_of(day: dt.date | str | None) -> dt.date | None:
    """The day itself, or the last day of a month, quarter or year."""
    try:
        return None if day is None else read_days(day).last
    except ValueError as error:
        raise ConfigError(f"--as-of: {error}") from None

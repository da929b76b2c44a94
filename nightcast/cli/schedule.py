"""`nightcast schedule`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from nightcast.cli.database import DatabaseOption
from nightcast.cli.output import note
from nightcast.cli.progress import prepare_process
from nightcast.cli.run import show_troubles
from nightcast.cli.run_options import DaskOption, VerboseOption, WorkersOption
from nightcast.config import DEFAULT_CONFIG
from nightcast.errors import NightcastError

if TYPE_CHECKING:
    from nightcast.pipeline.summary import RunSummary


def schedule(
    config: Path = DEFAULT_CONFIG,
    /,
    *,
    db: DatabaseOption = None,
    port: int | None = None,
    workers: WorkersOption = None,
    dask: DaskOption = None,
    verbose: VerboseOption = False,
) -> None:
    """Stay up and run on the config's cron, with the Prefect UI. Ctrl-C stops it.

    The config is read again for each run.

    Examples

    ```
    nightcast schedule
    nightcast schedule nightly.toml --port 4300
    ```

    Parameters
    ----------
    config
        The config, whose `[schedule]` gives the cron and the time zone.
    port
        The UI's port on 127.0.0.1. Default: 4200 if it is free.
    """
    prepare = partial(prepare_process, verbose)
    prepare()
    from nightcast.flows.schedule import ScheduledRun, serve
    from nightcast.pipeline.request import Options, Request, find_job

    first = Request(find_job(config, db), Options(workers=workers, dask=dask))
    database = first.job.database if db else None
    serve(ScheduledRun(config.absolute(), database, first, prepare, _show), port)


def _show(outcome: "RunSummary | NightcastError") -> None:
    if isinstance(outcome, NightcastError):
        note(f"error: {outcome}")
    else:
        show_troubles(outcome)
        note(outcome.headline)

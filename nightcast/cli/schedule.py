"""`nightcast schedule`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from nightcast.cli.database import DatabaseOption
from nightcast.cli.output import note
from nightcast.cli.progress import prepare_process
from nightcast.cli.run import show_troubles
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
    workers: int | None = None,
    dask: str | None = None,
    verbose: bool = False,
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
    workers
        How many batches to fit at once. Default: one for each core, up to 8.
    dask
        Fit on the Dask cluster whose scheduler has this address.
    verbose
        Show Prefect's own log.
    """
    prepare = partial(prepare_process, verbose)
    prepare()
    from nightcast.flows.schedule import Routine, serve
    from nightcast.pipeline.plan import Options, Plan, find_job

    first = Plan(find_job(config, db), Options(workers=workers, dask=dask))
    database = first.job.database if db else None
    serve(Routine(config.absolute(), database, first, prepare, _show), port)


def _show(outcome: "RunSummary | NightcastError") -> None:
    if isinstance(outcome, NightcastError):
        note(f"error: {outcome}")
    else:
        show_troubles(outcome)
        note(outcome.headline)

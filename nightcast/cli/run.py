"""`nightcast run`."""

import shlex
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from nightcast.cli.database import DatabaseOption, find_database
from nightcast.cli.output import note, print_rows, say, warn
from nightcast.cli.progress import prepare_process, progress_bar
from nightcast.cli.run_options import DaskOption, VerboseOption, WorkersOption
from nightcast.config import DEFAULT_CONFIG
from nightcast.errors import ConfigError

if TYPE_CHECKING:
    from nightcast.pipeline.request import Request
    from nightcast.pipeline.summary import RunSummary

_MOST_ROWS = 20
_MOST_WARNINGS = 10


def run(
    config: Path | None = None,
    /,
    *,
    db: DatabaseOption = None,
    series: Annotated[list[str] | None, Parameter(consume_multiple=False)] = None,
    offline: bool = False,
    force: bool = False,
    dry_run: bool = False,
    accept_shrunk: bool = False,
    as_of: str | None = None,
    workers: WorkersOption = None,
    dask: DaskOption = None,
    verbose: VerboseOption = False,
) -> int:
    """Pull the series, forecast those that changed, and publish the results.

    Examples

    ```
    nightcast run
    nightcast run nightly.toml --dry-run
    nightcast run --series GDP --as-of 2020-03-31
    ```

    Parameters
    ----------
    config
        The config. Default: nightcast.toml here, else a demo that needs no key or network.
    series
        Run only this series, and leave the others as they are. May be repeated.
    offline
        Use the stored data, and read no source.
    force
        Refit even where nothing has changed.
    dry_run
        Say what would be refitted and why, and store nothing.
    accept_shrunk
        Accept data that lacks most of its stored history.
    as_of
        Forecast from what was known on this date, into the view as_of_forecasts.
    """
    prepare_process(verbose)
    from nightcast.flows.launch import launch
    from nightcast.pipeline.request import Options, Request, find_job

    job = find_job(config, db)
    if config is None:
        has_config = DEFAULT_CONFIG.exists()
        note(f"Using {DEFAULT_CONFIG}." if has_config else "No config here: running the demo.")
    options = Options.read(series, offline, force, accept_shrunk, as_of, workers, dask)
    if dry_run:
        return _preview(Request(job, options))
    with progress_bar():
        summary = launch(config, db, Request(job, options))
    show_troubles(summary)
    _show_forecasts(summary)
    return 1 if summary.failed else 0


def show_troubles(summary: "RunSummary") -> None:
    from nightcast.pipeline.summary import by_cause

    for line in by_cause(summary.failed):
        note(f"error: {line}")
    caveats = [*by_cause(summary.stale, "stale. "), *by_cause(summary.caveats)]
    if len(caveats) > _MOST_WARNINGS:
        caveats[_MOST_WARNINGS:] = [f"{len(caveats) - _MOST_WARNINGS} more are in series_status."]
    for warning in (*caveats, *summary.warnings):
        warn(warning)


def _show_forecasts(summary: "RunSummary") -> None:
    from nightcast.storage import snapshot

    first = summary.series[:_MOST_ROWS]
    if summary.as_of:
        answer = snapshot.next_forecasts_as_of(summary.database, summary.run_id, first)
    else:
        answer = snapshot.next_forecasts(summary.database, first)
    print_rows(answer.columns, answer.rows)
    if others := len(summary.series) - len(first):
        say(f"... and {others} more series")
    say(f"\n{summary.headline} Published {summary.database}")
    view = "as_of_forecasts" if summary.as_of else "forecasts"
    say(f'Try: nightcast sql "SELECT * FROM {view}"{_db_option(summary.database)}')


def _db_option(database: Path) -> str:
    """What another command needs in order to find `database`."""
    with suppress(ConfigError):
        if find_database(None) == database:
            return ""
    return f" --db {shlex.quote(str(database))}"


def _preview(request: "Request") -> int:
    from nightcast.pipeline.preview import preview
    from nightcast.pipeline.request import check

    check(request)
    actions = preview(request)
    for warning in request.job.warnings:
        warn(warning)
    print_rows(("series_id", "action", "reason"), actions)
    counts = Counter(each.action for each in actions)
    note(f"Dry run: {counts['refit']} of {len(actions)} series to refit. Nothing was stored.")
    return 1 if counts["fail"] else 0

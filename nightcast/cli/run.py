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
from nightcast.phrases import some_of

if TYPE_CHECKING:
    from nightcast.config.job import Job
    from nightcast.pipeline.request import Request
    from nightcast.pipeline.summary import RunSummary

_MOST_ROWS = 20
_MOST_WARNINGS = 10
_OF_THE_PAST = (
    "The sample series end between 2001 and 2016, so their forecasts are of the past.\n"
    "They never change: `nightcast demo` shows a night with releases and a revision."
)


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
    _show_forecasts(summary, job)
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


def _show_forecasts(summary: "RunSummary", job: "Job") -> None:
    from nightcast.storage import snapshot

    if summary.as_of:
        answer = snapshot.next_forecasts_as_of(summary.database, summary.run_id, summary.series)
    else:
        answer = snapshot.next_forecasts(summary.database, summary.series)
    rows = [row for row in answer.rows if row[1] is not None or row[0] in summary.failed]
    if rows:
        print_rows(answer.columns, rows[:_MOST_ROWS])
    if len(rows) > _MOST_ROWS:
        say(f"... and {len(rows) - _MOST_ROWS} more series")
    if stored := sorted(set(summary.series) - {row[0] for row in rows} - set(summary.failed)):
        say(f"Stored, and not forecast: {some_of(stored)}.")
    if any(entry.source.source == "sample" for entry in job.series):
        say(_OF_THE_PAST)
    say(f"\n{summary.headline} Published {summary.database}")
    view, db = "as_of_forecasts" if summary.as_of else "forecasts", _db_option(summary.database)
    say(f'Try: nightcast sql "SELECT * FROM {view}"{db}')
    if not summary.as_of:
        say(f"What is new: nightcast digest{db}")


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

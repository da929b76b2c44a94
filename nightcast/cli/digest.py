"""`nightcast digest`."""

import datetime as dt
from pathlib import Path
from typing import Literal

from nightcast.cli.database import DatabaseOption, find_database
from nightcast.cli.output import say, warn
from nightcast.errors import ConfigError


def digest(
    *,
    db: DatabaseOption = None,
    since: str | None = None,
    format: Literal["text", "markdown", "json"] = "text",
) -> None:
    """Say what was released and revised, which forecasts moved and why, and what went wrong.

    Examples

    ```
    nightcast digest
    nightcast digest --since 2026-01-05 --format markdown
    ```

    Parameters
    ----------
    since
        Cover the runs from the start of this date, in UTC, or only the `last` run. Default: the
        day up to the last run.
    format
        Text and Markdown keep to one screen; JSON leaves nothing out.
    """
    from nightcast.digest.build import read_digest
    from nightcast.digest.render import as_json, as_markdown, as_text

    start, database = None if since is None else _start_of(since), find_database(db)
    _warn_of_a_failed_run(database)
    render = {"text": as_text, "markdown": as_markdown, "json": as_json}[format]
    say(render(read_digest(database, start)))


def _start_of(date: str) -> dt.datetime | Literal["last"]:
    from nightcast.config.dates import read_days

    if date.casefold() == "last":
        return "last"
    try:
        return dt.datetime.combine(read_days(date).first, dt.time())
    except ValueError as error:
        raise ConfigError(f"--since: {error}") from None


def _warn_of_a_failed_run(database: Path) -> None:
    """It published nothing, so the digest alone would pass off older news as the latest."""
    from nightcast.storage.attempts import unpublished_attempt

    attempt = unpublished_attempt(database)
    if attempt and attempt.status != "running":
        warn(
            f"The run of {attempt.started_at:%Y-%m-%d %H:%M} UTC published nothing: "
            f"{attempt.message}"
        )

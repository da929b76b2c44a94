"""`nightcast status`."""

import datetime as dt
from typing import TYPE_CHECKING

from nightcast.cli.database import DatabaseOption, find_database
from nightcast.cli.output import print_rows, say
from nightcast.errors import ConfigError

if TYPE_CHECKING:
    from nightcast.storage.attempts import Attempt
    from nightcast.storage.health import Health


def status(*, db: DatabaseOption = None, max_age: float | None = None) -> int:
    """Show the last run, the failed and stale series, and open alerts. Exits 1 unless all is well.

    Examples

    ```
    nightcast status
    nightcast status --max-age 26
    ```

    Parameters
    ----------
    max_age
        Also exit 1 if nothing has been published for this many hours.
    """
    from nightcast.storage.attempts import unpublished_attempt
    from nightcast.storage.health import read_health

    if max_age is not None and not max_age > 0:
        raise ConfigError(f"--max-age must be a number of hours above 0, not {max_age:g}.")
    database = find_database(db)
    attempt = unpublished_attempt(database)
    # A first run that failed has left no database, and its cause is the news.
    health = None if attempt and not database.exists() else read_health(database)
    if attempt:
        say(_describe(attempt))
    if health is None:
        say("No run has published forecasts yet.")
        return 1
    is_overdue = _show(health, max_age)
    has_failed = attempt is not None and attempt.status != "running"
    return 1 if has_failed or is_overdue or health.troubled else 0


def _describe(attempt: "Attempt") -> str:
    started = f"{attempt.started_at:%Y-%m-%d %H:%M} UTC"
    if attempt.status == "running":
        return f"A run has been in progress since {started}."
    verb = "failed" if attempt.status == "failed" else "was interrupted"
    return f"The run of {started} {verb}, and published nothing: {attempt.message}"


def _show(health: "Health", max_age: float | None) -> bool:
    """Print the published state, and return whether it is too old."""
    hours = (dt.datetime.now(dt.UTC) - health.finished_at.replace(tzinfo=dt.UTC)) / dt.timedelta(
        hours=1
    )
    say(
        f"Last published: run {health.run_id} ({health.status}), at "
        f"{health.finished_at:%Y-%m-%d %H:%M} UTC, {hours:.1f} hours ago."
    )
    statuses = [row[1] for row in health.troubled]
    say(
        f"Series: {health.series - len(statuses)} ok, {statuses.count('stale')} stale, "
        f"{statuses.count('failed')} failed."
    )
    is_overdue = max_age is not None and hours > max_age
    if is_overdue:
        say(f"That is more than {max_age:g} hours ago. Check that the schedule is running.")
    if listed := [*health.troubled, *health.alerts]:
        say("")
        print_rows(("series_id", "status", "message"), listed)
    return is_overdue

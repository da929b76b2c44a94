"""Shows what a run is doing, on standard error."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from nightcast.cli.output import note, warn


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        (warn if record.levelno >= logging.WARNING else note)(record.getMessage())


def prepare_process(is_verbose: bool) -> None:
    """Set up a process that runs flows. This must come before Prefect is imported."""
    logger = logging.getLogger("nightcast")
    logger.handlers, logger.propagate = [_Notes(logging.INFO)], False
    logger.setLevel(logging.DEBUG)
    if not is_verbose:
        from nightcast.flows.session import hide_prefect_logs

        hide_prefect_logs()


@contextmanager
def progress_bar() -> Iterator[None]:
    """A bar that follows the `progress` in the run's log; nothing off a terminal."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn

    columns = (SpinnerColumn(), *Progress.get_default_columns())
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Pulling", total=None)

        class Follower(logging.Handler):
            def emit(self, record: logging.LogRecord) -> None:
                if progress := getattr(record, "progress", None):
                    done, total = progress
                    stage = f"Forecasting {done}/{total}" if done < total else "Publishing"
                    bar.update(task, description=stage, completed=done, total=total)

        logger, follower = logging.getLogger("nightcast"), Follower()
        logger.addHandler(follower)
        try:
            yield
        finally:
            logger.removeHandler(follower)

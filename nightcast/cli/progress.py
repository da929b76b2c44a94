"""Shows what a run is doing, on standard error."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from nightcast.cli.output import note, warn


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        (warn if record.levelno >= logging.WARNING else note)(record.getMessage())


def prepare_process(is_verbose: bool) -> None:
    """Set up a process that runs flows. This must come before Prefect is imported."""
    logger = logging.getLogger("nightcast")
    logger.handlers, logger.propagate = [_Notes()], False
    logger.setLevel(logging.INFO)
    if not is_verbose:
        from nightcast.flows.session import hide_prefect_logs

        hide_prefect_logs()


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    """A bar that counts the series forecast; nothing off a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn

    columns = (SpinnerColumn(), *Progress.get_default_columns())
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Pulling", total=None)

        def show(done: int, total: int) -> None:
            stage = f"Forecasting {done}/{total}" if done < total else "Publishing"
            bar.update(task, description=stage, completed=done, total=total)

        yield show

"""How many workers to use."""

import os

from nightcast.errors import ConfigError

# A process takes about as long to start as this many series take to fit.
_SERIES_WORTH_A_PROCESS = 15
# A container may see many cores and have the memory for few workers.
_MOST_WORKERS_BY_DEFAULT = 8


def check_workers(workers: int | None) -> None:
    if workers is not None and workers < 1:
        raise ConfigError(f"--workers must be 1 or more, not {workers}.")


def default_workers() -> int:
    return min(_usable_cores(), _MOST_WORKERS_BY_DEFAULT)


def processes_for(series: int, workers: int) -> int:
    """How many processes would repay starting them. With 0, fit in this one.

    Threads gain only inside the compiled kernels, and most of a job is Python.
    """
    processes = min(workers, series // _SERIES_WORTH_A_PROCESS)
    return processes if processes > 1 else 0


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1

"""The series of one file, forecast so that one that is refused spares the rest."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache, partial

import pandas as pd
from threadpoolctl import threadpool_limits

from nightcast.api.forecasting import forecast_series
from nightcast.cli.output import note
from nightcast.config.settings import ForecastSettings
from nightcast.errors import NightcastError
from nightcast.models.kinds import SIMPLE_KINDS
from nightcast.phrases import COMPILING
from nightcast.sources.pulled import Pulled, Unreadable
from nightcast.workers.pool import WorkerPool
from nightcast.workers.sizing import processes_for


@dataclass(frozen=True)
class Failure:
    name: str
    message: str


_Outcome = pd.DataFrame | Failure


def forecast_each(
    found: Sequence[Pulled | Unreadable], settings: ForecastSettings, workers: int
) -> Iterator[_Outcome]:
    """Each series' table or failure, in the order given."""
    attempt = partial(_attempt, settings=settings)
    announce = cache(partial(note, COMPILING))
    if settings.models.keys() & SIMPLE_KINDS:  # no kernel to load, and quicker than a process
        yield from map(attempt, found)
    elif processes := processes_for(len(found), workers):
        # The pool closes first, so that Ctrl-C does not wait for the fits under way.
        with ThreadPoolExecutor(processes) as threads, WorkerPool(processes, announce) as pool:
            yield from threads.map(partial(_attempt_in, pool, attempt), found)
    else:
        from nightcast.api.waiting import on_first_compile

        with threadpool_limits(1), on_first_compile(announce):
            yield from map(attempt, found)


def _attempt(one: Pulled | Unreadable, settings: ForecastSettings) -> _Outcome:
    if isinstance(one, Unreadable):
        return Failure(one.name, one.message)
    try:
        return forecast_series(one.name, one.series, settings).table
    except NightcastError as error:
        return Failure(one.name, str(error))


def _attempt_in(
    pool: WorkerPool, attempt: Callable[[Pulled | Unreadable], _Outcome], one: Pulled | Unreadable
) -> _Outcome:
    try:
        return pool.call(attempt, one)
    except NightcastError as error:  # its worker died
        return Failure(one.name, str(error))

"""Forecasts many series side by side, so that one that is refused spares the rest."""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

from threadpoolctl import threadpool_limits

from nightcast.api.forecasting import forecast_series
from nightcast.api.result import Forecast
from nightcast.config.settings import ForecastSettings
from nightcast.errors import NightcastError
from nightcast.sources.pulled import Pulled, Unreadable

# Only the compiled kernels run at the same time, so more threads would just queue for the GIL.
_MOST_THREADS = 4


@dataclass(frozen=True)
class Failure:
    name: str
    message: str


def forecast_each(
    found: Sequence[Pulled | Unreadable], settings: ForecastSettings
) -> Iterator[Forecast | Failure]:
    """An outcome for each series, in the order given."""
    threads = min(os.cpu_count() or 1, _MOST_THREADS)
    with threadpool_limits(1), ThreadPoolExecutor(threads) as pool:
        yield from pool.map(partial(_attempt, settings=settings), found)


def _attempt(one: Pulled | Unreadable, settings: ForecastSettings) -> Forecast | Failure:
    if isinstance(one, Unreadable):
        return Failure(one.name, one.message)
    try:
        return forecast_series(one.name, one.series, settings)
    except NightcastError as error:
        return Failure(one.name, str(error))

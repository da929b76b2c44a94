"""The task that forecasts a batch of series."""

from collections.abc import Iterable

from prefect import task
from prefect.cache_policies import NO_CACHE

from nightcast.pipeline.fitting import FitRequest, FitResponse, fit_all
from nightcast.workers.pool import WorkerPool


@task(name="fit", cache_policy=NO_CACHE, persist_result=False)
def fit_batch(requests: Iterable[FitRequest], pool: WorkerPool | None) -> list[FitResponse]:
    """A Dask worker is a process already, and is given no pool."""
    return pool.call(fit_all, requests) if pool else fit_all(requests)

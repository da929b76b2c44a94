"""The task that forecasts a batch of series."""

from prefect import task
from prefect.cache_policies import NO_CACHE

from nightcast.pipeline.orders import Filler, Order, Outcome
from nightcast.tasks.sealed import Sealed


@task(name="fit", cache_policy=NO_CACHE, persist_result=False)
def fit_batch(orders: Sealed[list[Order]], fill: Filler) -> Sealed[list[Outcome]]:
    return Sealed(fill(orders.value))

"""The flow that fits batches of series, on threads or on a Dask cluster."""

import os
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from prefect import flow
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from nightcast.flows.cluster import cluster_threads, dask_runner
from nightcast.flows.streaming import read_ahead
from nightcast.pipeline.decisions import Decision
from nightcast.pipeline.failures import explain
from nightcast.pipeline.forecast import forecast
from nightcast.pipeline.night import Night
from nightcast.pipeline.orders import Order, Outcome
from nightcast.tasks.fit import fit_batch
from nightcast.tasks.sealed import Sealed

_BATCHES_AHEAD_PER_WORKER = 2


def forecast_on_workers(night: Night, work: list[Decision]) -> None:
    options = night.plan.options
    runner: TaskRunner[Any]
    if options.dask:
        workers = options.workers or cluster_threads(options.dask)
        runner = dask_runner(options.dask)
    else:
        workers = options.workers or _usable_cores()
        runner = ThreadPoolTaskRunner(max_workers=workers)
    forecast_flow.with_options(task_runner=runner)(Sealed(night), Sealed(work), workers)


@flow(name="nightcast-forecast", validate_parameters=False, persist_result=False)
def forecast_flow(night: Sealed[Night], work: Sealed[list[Decision]], workers: int) -> None:
    forecast(night.value, work.value, partial(_fit_in_tasks, workers=workers), workers)


def _fit_in_tasks(batches: Iterable[list[Order]], workers: int) -> Iterator[list[Outcome]]:
    submitted = ((orders, fit_batch.submit(orders)) for orders in map(Sealed, batches))
    for orders, future in read_ahead(submitted, _BATCHES_AHEAD_PER_WORKER * workers):
        try:
            outcomes = future.result().take()
        except Exception as error:  # a worker was lost, and the other batches may yet succeed
            outcomes = [Outcome(order.series_id, explain(error)) for order in orders.value]
        orders.take()
        yield outcomes


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1

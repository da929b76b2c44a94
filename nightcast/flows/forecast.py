"""The flow that fits batches of series, on threads or on a Dask cluster."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from importlib import import_module
from typing import Any

from prefect import flow
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner
from threadpoolctl import threadpool_limits

from nightcast.flows.cluster import cluster_threads, dask_runner
from nightcast.flows.streaming import read_ahead
from nightcast.phrases import COMPILING
from nightcast.pipeline.assignments import Assignment, Fitter, Outcome
from nightcast.pipeline.decisions import Decision
from nightcast.pipeline.failures import explain
from nightcast.pipeline.forecast import forecast
from nightcast.pipeline.night import Night
from nightcast.tasks.fit import fit_batch
from nightcast.tasks.sealed import Resident, Sealed
from nightcast.workers.pool import WorkerPool
from nightcast.workers.sizing import default_workers, processes_for

_BATCHES_AHEAD_PER_WORKER = 2
_log = logging.getLogger(__name__)


def forecast_on_workers(night: Night, work: list[Decision]) -> None:
    options = night.plan.options
    runner: TaskRunner[Any]
    if options.dask:
        workers = options.workers or cluster_threads(options.dask)
        runner = dask_runner(options.dask)
    else:
        workers = options.workers or default_workers()
        runner = ThreadPoolTaskRunner(max_workers=workers)
    forecast_flow.with_options(task_runner=runner)(Resident(night), Resident(work), workers)


@flow(name="nightcast-forecast", validate_parameters=False, persist_result=False)
def forecast_flow(night: Resident[Night], work: Resident[list[Decision]], workers: int) -> None:
    is_local = night.value.plan.options.dask is None
    processes = processes_for(len(work.value), workers) if is_local else 0
    with _fitter(processes) as fit:
        dispatcher = partial(_fit_in_tasks, fit=fit, workers=workers)
        forecast(night.value, work.value, dispatcher, workers)


@contextmanager
def _fitter(processes: int) -> Iterator[Fitter]:
    """What a task calls: a pool of processes if there is work for several, else the fit itself."""
    # Imported here: a run that fits nothing should not wait for the models.
    from nightcast.pipeline.fitting import fit_all

    announce = cache(partial(_log.info, COMPILING))
    if processes:
        with WorkerPool(processes, announce) as pool:
            yield partial(pool.call, fit_all)
        return
    from nightcast.api.waiting import on_first_compile

    # The workers are the parallelism. BLAS threads on top of them would only compete.
    import_module("scipy.linalg")  # it has a BLAS of its own, which must be loaded to be limited
    with threadpool_limits(1), on_first_compile(announce):
        yield fit_all


def _fit_in_tasks(
    batches: Iterable[list[Assignment]], fit: Fitter, workers: int
) -> Iterator[list[Outcome]]:
    submitted = (
        (assignments, fit_batch.submit(assignments, fit)) for assignments in map(Sealed, batches)
    )
    for assignments, future in read_ahead(submitted, _BATCHES_AHEAD_PER_WORKER * workers):
        try:
            outcomes = future.result().take()
        except Exception as error:  # a worker was lost, and the other batches may yet succeed
            outcomes = [
                Outcome(assignment.series_id, explain(error)) for assignment in assignments.value
            ]
        assignments.take()
        yield outcomes

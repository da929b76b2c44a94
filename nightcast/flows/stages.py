"""The two stages that run as Prefect tasks. Each yields batches in order, a little ahead of need.

So the workers stay busy, memory stays flat, and results are stored in the same order whichever task
finishes first. Prefect keeps what a task was given and gave back, so those are emptied after use.
A batch goes as a deque, which neither Prefect nor Dask takes apart in search of futures.
"""

import logging
import math
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import groupby
from typing import Any

from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from nightcast.batches import batched, read_ahead
from nightcast.config.sources import SourceSpec
from nightcast.errors import NightcastError
from nightcast.flows.cluster import cluster_threads, dask_runner
from nightcast.phrases import COMPILING
from nightcast.pipeline.failures import explain
from nightcast.pipeline.fitting import FitResponse
from nightcast.pipeline.inputs import fit_requests
from nightcast.pipeline.pull import Answer, Sharing, pull_in_turn, sources_of
from nightcast.pipeline.request import Request, is_local
from nightcast.pipeline.run import Run
from nightcast.tasks.fit import fit_batch
from nightcast.tasks.pull import pull_source, read_sources
from nightcast.workers.pool import WorkerPool
from nightcast.workers.sizing import default_workers, processes_for

_PULLS_AT_ONCE = 8
_SERIES_PER_READ = 100
# A signal waits for the batches in hand, and each is held in memory, so they stay small.
_LARGEST_BATCH = 20
_BATCHES_PER_WORKER, _BATCHES_AHEAD_PER_WORKER = 4, 2
_log = logging.getLogger(__name__)


def pull(request: Request) -> Iterator[list[tuple[Sharing, Answer]]]:
    """On this machine's threads even with Dask: the keys and the rate limits are here."""
    if request.options.offline:
        yield from pull_in_turn(request)
        return
    runner: TaskRunner[Any] = ThreadPoolTaskRunner(max_workers=_PULLS_AT_ONCE)
    with runner:
        submitted = (
            (batch, _submit_pull(runner, [entries[0].source for entries in batch]))
            for size, group in groupby(sources_of(request), _sources_per_task)
            for batch in batched(group, size)
        )
        for batch, future in read_ahead(submitted, 2 * _PULLS_AT_ONCE):
            try:
                answers = future.result()
            except NightcastError as error:
                answers = [error]
            yield list(zip(batch, answers, strict=True))
            answers.clear()


def fit(run: Run, series_ids: Sequence[str]) -> Iterator[list[FitResponse]]:
    """On threads, which hand large jobs to processes, or on a Dask cluster."""
    if not series_ids:
        return
    options, total, done = run.request.options, len(series_ids), 0
    _log.info("Forecasting %d series.", total, extra={"progress": (done, total)})
    with ExitStack() as stack:
        runner: TaskRunner[Any]
        if options.dask:
            workers, pool = options.workers or cluster_threads(options.dask), None
            runner = stack.enter_context(dask_runner(options.dask))
        else:
            workers = options.workers or default_workers()
            runner = stack.enter_context(ThreadPoolTaskRunner(max_workers=workers))
            announce = partial(_log.info, COMPILING)
            pool = stack.enter_context(WorkerPool(processes_for(total, workers), announce))
        size = min(math.ceil(total / (_BATCHES_PER_WORKER * workers)), _LARGEST_BATCH)
        batches = (deque(fit_requests(run, batch)) for batch in batched(series_ids, size))
        submitted = (
            (requests, runner.submit(fit_batch, {"requests": requests, "pool": pool}))
            for requests in batches
        )
        for requests, future in read_ahead(submitted, _BATCHES_AHEAD_PER_WORKER * workers):
            try:
                responses = future.result()
            except Exception as error:  # a worker was lost, and the other batches may yet succeed
                responses = [FitResponse(each.series_id, explain(error)) for each in requests]
            yield responses
            done += len(responses)
            _log.debug("Forecast %d of %d.", done, total, extra={"progress": (done, total)})
            requests.clear()
            responses.clear()


def _sources_per_task(entries: Sharing) -> int:
    """A provider's series is retried by itself, and a whole file can be large."""
    entry = entries[0]
    return _SERIES_PER_READ if is_local(entry.source) and not entry.is_wildcard else 1


def _submit_pull(runner: TaskRunner[Any], sources: list[SourceSpec]) -> Any:
    if is_local(sources[0]):
        return runner.submit(read_sources, {"sources": deque(sources)})
    codes = " ".join(value for value in sources[0].model_dump().values() if isinstance(value, str))
    return runner.submit(pull_source.with_options(task_run_name=codes), {"source": sources[0]})

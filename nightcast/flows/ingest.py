"""The flow that pulls every source and stores what is new."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from prefect import flow
from prefect.futures import PrefectFuture
from prefect.task_runners import ThreadPoolTaskRunner

from nightcast.config.sources import SourceSpec
from nightcast.errors import NightcastError, TransientSourceError
from nightcast.flows.streaming import read_ahead
from nightcast.pipeline.batches import batched
from nightcast.pipeline.deliveries import Delivery
from nightcast.pipeline.ingest import ingest
from nightcast.pipeline.night import Night
from nightcast.pipeline.plan import is_local
from nightcast.tasks.pull import pull_source, read_sources
from nightcast.tasks.sealed import Resident, Sealed

_PULLS_AT_ONCE = 8
_SERIES_PER_READ = 100
_FAILURES_THAT_MEAN_AN_OUTAGE = 8

_Submitted = tuple[str, PrefectFuture[Sealed[list[Delivery]]]]


# Pulls stay on this machine's threads even with Dask: the keys and the rate limits are here.
@flow(
    name="nightcast-ingest",
    task_runner=ThreadPoolTaskRunner(max_workers=_PULLS_AT_ONCE),
    validate_parameters=False,
    persist_result=False,
)
def ingest_flow(night: Resident[Night]) -> None:
    ingest(night.value, _deliver_in_tasks)


def _deliver_in_tasks(sources: Sequence[SourceSpec]) -> Iterator[Delivery]:
    failures_in_a_row: Counter[str] = Counter()
    for kind, future in read_ahead(_submit(sources, failures_in_a_row), 2 * _PULLS_AT_ONCE):
        try:
            deliveries = future.result().take()
        except NightcastError as error:
            failures_in_a_row[kind] += isinstance(error, TransientSourceError)
            yield error
        else:
            failures_in_a_row[kind] = 0
            yield from deliveries


def _submit(sources: Sequence[SourceSpec], failures_in_a_row: Counter[str]) -> Iterator[_Submitted]:
    for per_task, group in groupby(sources, _local_sources_per_task):
        if per_task:
            for batch in batched(group, per_task):
                yield "local", read_sources.submit(Sealed(batch))
            continue
        for source in group:
            # In an outage, a thousand series must not each sit out their own retries.
            is_down = failures_in_a_row[source.source] >= _FAILURES_THAT_MEAN_AN_OUTAGE
            pull = pull_source.with_options(
                task_run_name=_label(source), retries=0 if is_down else pull_source.retries
            )
            yield source.source, pull.submit(Sealed(source))


def _local_sources_per_task(source: SourceSpec) -> int:
    """0 for a provider. A whole file can be large, so it has a task to itself."""
    if not is_local(source):
        return 0
    return 1 if getattr(source, "column", None) == "*" else _SERIES_PER_READ


def _label(source: SourceSpec) -> str:
    """The source's codes, such as "fred UNRATE"."""
    return " ".join(value for value in source.model_dump().values() if isinstance(value, str))

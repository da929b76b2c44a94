"""Tasks that get series from their sources."""

from collections.abc import Iterable
from typing import Any

from prefect import State, Task, task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas import TaskRun

from nightcast.config.sources import SourceSpec
from nightcast.errors import NightcastError, TransientSourceError
from nightcast.pipeline.pull import Answer, pull_each

_SECONDS_BEFORE_RETRIES = [1.0, 2.0, 4.0]


def _may_pass(task: Task[..., Any], run: TaskRun, state: State[Any]) -> bool:
    return isinstance(state.result(raise_on_failure=False), TransientSourceError)


@task(
    name="pull",
    cache_policy=NO_CACHE,
    persist_result=False,
    retries=len(_SECONDS_BEFORE_RETRIES),
    retry_delay_seconds=_SECONDS_BEFORE_RETRIES,
    retry_jitter_factor=0.25,
    retry_condition_fn=_may_pass,
)
def pull_source(source: SourceSpec) -> list[Answer]:
    """One provider's series. A failure fails the task, so that Prefect can retry and show it."""
    [answer] = pull_each([source])
    if isinstance(answer, NightcastError):
        raise answer
    return [answer]


@task(name="read", cache_policy=NO_CACHE, persist_result=False)
def read_sources(sources: Iterable[SourceSpec]) -> list[Answer]:
    """Several local sources, each of which takes less time than a task does to record."""
    return pull_each(sources)

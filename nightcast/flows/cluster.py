"""Connects to a Dask cluster. Dask is an optional extra, so it is imported only here, on use."""

import asyncio
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

from nightcast.errors import ConfigError

if TYPE_CHECKING:
    from prefect.task_runners import TaskRunner

_SECONDS_TO_CONNECT = 10
_SECONDS_FOR_A_WORKER = 60
_SECONDS_TO_REPORT = 10
_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_log = logging.getLogger(__name__)


def check_cluster(address: str, *, is_server_local: bool) -> None:
    """Raise ConfigError unless the cluster can take the work."""
    hosts = {urlsplit(worker).hostname for worker in _workers(address)}
    if is_server_local and not hosts.issubset(_LOOPBACK):
        raise ConfigError(
            "The Dask workers do not listen on loopback, so they may not reach this run's own "
            "Prefect server. Set PREFECT_API_URL to a server that they can reach."
        )


def cluster_threads(address: str) -> int:
    return sum(_workers(address).values())


@contextmanager
def dask_runner(address: str) -> Iterator["TaskRunner[Any]"]:
    """A worker outlives a run's own Prefect server, and reports to the first that it met.

    Its events for later runs would queue for ever, each holding a whole batch in memory. So it is
    made to hang up after a run, and before one in case the last was killed.
    """
    from prefect_dask.task_runners import DaskTaskRunner

    with DaskTaskRunner(address=address) as runner:
        _hang_up_workers(runner.client)
        try:
            yield runner
        finally:
            _hang_up_workers(runner.client)


def _hang_up_workers(client: Any) -> None:
    try:
        client.run(_report_and_hang_up)
    except Exception as error:  # a lost cluster fails its series, and the run goes on to publish
        _log.debug("The Dask workers could not report to Prefect: %s", error)


async def _report_and_hang_up() -> None:
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    for service in EventsWorker, APILogWorker:
        await asyncio.to_thread(service.drain_all, timeout=_SECONDS_TO_REPORT)


def _workers(address: str) -> dict[str, int]:
    """Each worker's number of threads, by its address."""
    if find_spec("prefect_dask") is None:
        raise ConfigError(
            '--dask needs the dask extra. Install it from the clone: pip install ".[dask]"'
        )
    from distributed import Client

    try:
        client: Any = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError):
        raise ConfigError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, and give "
            "its address, such as tcp://127.0.0.1:8786."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_SECONDS_FOR_A_WORKER)
        except TimeoutError:
            raise ConfigError(
                f"The Dask cluster at {address} has no worker. Start one with `dask worker`."
            ) from None
        return dict(client.nthreads())

"""What a run is asked to do, checked before anything is touched.

The sources are imported only where a check needs them: the Prefect server starts after this, and
everything waits for that server.
"""

import datetime as dt
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Self

from nightcast.config import DEFAULT_CONFIG
from nightcast.config.dates import read_days
from nightcast.config.job import EVERY_SERIES, Job, SeriesEntry
from nightcast.config.links import linked_names
from nightcast.config.load import demo_job, load_job
from nightcast.config.sources import DerivedSource, FileSource, SampleSource, SourceSpec
from nightcast.config.spelling import nearest, shown
from nightcast.errors import ConfigError, NightcastError
from nightcast.storage.warehouse import check_usable
from nightcast.workers.sizing import check_workers


def utc_now() -> dt.datetime:
    return dt.datetime.now(dt.UTC).replace(tzinfo=None)


@dataclass(frozen=True)
class Options:
    """The options of `nightcast run` that the run's record keeps."""

    series: tuple[str, ...] = ()
    offline: bool = False
    force: bool = False
    accept_shrunk: bool = False
    as_of: dt.date | None = None
    workers: int | None = None
    dask: str | None = None

    @classmethod
    def read(
        cls,
        series: str | Iterable[str] | None,
        offline: bool,
        force: bool,
        accept_shrunk: bool,
        as_of: dt.date | str | None,
        workers: int | None,
        dask: str | None,
    ) -> Self:
        """As a user gave them. A month, quarter or year in `as_of` means its last day."""
        try:
            day = None if as_of is None else read_days(as_of).last
        except ValueError as error:
            raise ConfigError(f"--as-of: {error}") from None
        names = (series,) if isinstance(series, str) else tuple(series or ())
        return cls(names, offline, force, accept_shrunk, day, workers, dask)


@dataclass(frozen=True)
class Request:
    job: Job
    options: Options = Options()
    clock: Callable[[], dt.datetime] = utc_now

    @cached_property
    def entries(self) -> list[SeriesEntry]:
        """The config's entries that may hold a series to run."""
        may_be_in_a_file = bool(self._wanted - self._names)
        return [
            entry
            for entry in self.job.series
            if self.includes(entry, entry.name) or (entry.is_wildcard and may_be_in_a_file)
        ]

    @property
    def unnamed(self) -> set[str]:
        """The ids asked for that the config does not name, and that only a file can hold."""
        return set(self.options.series) - self._names

    @cached_property
    def named(self) -> dict[str, SeriesEntry]:
        """The entries that stand for one series each, by its id."""
        return {entry.name: entry for entry in self.job.series if not entry.is_wildcard}

    @cached_property
    def files(self) -> int:
        return len({entry.source for entry in self.entries if isinstance(entry.source, FileSource)})

    def includes(self, entry: SeriesEntry, series_id: str) -> bool:
        return not self._wanted.isdisjoint((EVERY_SERIES, series_id, entry.name, entry.table))

    @cached_property
    def _wanted(self) -> set[str]:
        asked = self.options.series
        return linked_names(self.job.series, asked) if asked else {EVERY_SERIES}

    @cached_property
    def _names(self) -> set[str]:
        return {name for entry in self.job.series for name in (entry.name, entry.table)}


def is_local(source: SourceSpec) -> bool:
    return isinstance(source, FileSource | SampleSource | DerivedSource)


def find_job(config: str | Path | None, database: str | Path | None = None) -> Job:
    """The job of `config`, else of nightcast.toml here, else the demo."""
    if config is None and DEFAULT_CONFIG.exists():
        config = DEFAULT_CONFIG
    job = demo_job() if config is None else load_job(config)
    if database is None:
        return job
    return job.model_copy(update={"database": Path(database).expanduser().absolute()})


def check(request: Request) -> None:
    """Raise ConfigError for whatever can be known to be wrong before the run starts."""
    _check_options(request)
    _check_selection(request)
    if not request.options.offline and not all(is_local(entry.source) for entry in request.entries):
        from nightcast.sources.registry import require_keys

        require_keys(request.job.model_copy(update={"series": tuple(request.entries)}))
    check_usable(request.job.database)


def unknown_series(series_id: str, known: list[str]) -> ConfigError:
    match = nearest(series_id, known)
    cure = f"Did you mean {shown(match)}?" if match else "`nightcast check` lists its series."
    return ConfigError(f"--series {shown(series_id)} is not in the config. {cure}")


def _check_options(request: Request) -> None:
    options = request.options
    check_workers(options.workers)
    if options.as_of and options.as_of > request.clock().date():
        raise ConfigError(f"--as-of {options.as_of} is in the future. Give a date up to today.")
    if options.accept_shrunk and (options.offline or options.as_of):
        raise ConfigError("--accept-shrunk has no effect with --offline or --as-of. Remove one.")


def _check_selection(request: Request) -> None:
    if not request.unnamed:
        return
    wildcards = [entry for entry in request.job.series if entry.is_wildcard]
    if wildcards and request.options.offline:
        return  # only the warehouse knows what the files held
    from nightcast.sources.registry import pull

    known = [entry.name for entry in request.job.series]
    try:
        known += [found.name for entry in wildcards for found in pull(entry.source)]
    except NightcastError:
        return  # the run reports a file that cannot be read
    if missing := request.unnamed - set(known):
        raise unknown_series(min(missing), known)

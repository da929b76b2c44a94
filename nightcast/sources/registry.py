"""The one way in to every source."""

from typing import assert_never

from nightcast.config.job import Job
from nightcast.config.sources import (
    CenstatdSource,
    CensusSource,
    DerivedSource,
    FileSource,
    FredSource,
    SampleSource,
    SourceSpec,
)
from nightcast.errors import ConfigError
from nightcast.sources.censtatd import pull_censtatd
from nightcast.sources.census import pull_census
from nightcast.sources.files.read import read_file
from nightcast.sources.fred import pull_fred
from nightcast.sources.keys import look_for_keys_in, missing_keys
from nightcast.sources.pulled import Pulled, Unreadable
from nightcast.sources.sample import pull_sample


def pull(source: SourceSpec) -> list[Pulled | Unreadable]:
    """The whole history of each series that `source` names, at the source's own frequency.

    Raises SourceError or DataError; only a TransientSourceError is worth another try.
    """
    match source:
        case FredSource():
            return [pull_fred(source)]
        case CensusSource():
            return [pull_census(source)]
        case CenstatdSource():
            return [pull_censtatd(source)]
        case FileSource():
            return read_file(source)
        case SampleSource():
            return list(pull_sample(source))
        case DerivedSource():
            return []  # it is made from other series, once they are in
        case _:
            assert_never(source)


def require_keys(job: Job) -> None:
    """Make the job's keys available to `pull`. Raises ConfigError if any is missing."""
    if missing := missing_keys(job):
        raise ConfigError("\n".join(missing))
    look_for_keys_in(job.folder)

"""Asks the sources for their series. A failure is a delivery too."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from nightcast.config.sources import FileSource, SampleSource, SourceSpec
from nightcast.errors import NightcastError, SourceError
from nightcast.sources.keys import hide_keys
from nightcast.sources.pulled import Pulled, Unreadable
from nightcast.sources.registry import pull

Delivery = list[Pulled | Unreadable] | NightcastError
# Delivers each source in the order given, however it spreads the work.
Deliverer = Callable[[Sequence[SourceSpec]], Iterator[Delivery]]


def is_local(source: SourceSpec) -> bool:
    return isinstance(source, FileSource | SampleSource)


def deliver(source: SourceSpec) -> Delivery:
    try:
        return pull(source)
    except NightcastError as error:
        return error
    except Exception as error:  # one series must not stop the rest, whatever broke
        return SourceError(unexpected(error))


def deliver_each(sources: Iterable[SourceSpec]) -> Iterator[Delivery]:
    return map(deliver, sources)


def unexpected(error: BaseException) -> str:
    """A message, safe to store, for a failure that no layer explained."""
    cause = hide_keys(str(error)).rstrip(".")
    return f"Unexpected {type(error).__name__}: {cause}. Please report it if it happens again."

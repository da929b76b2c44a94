"""Asks the sources for their series. A failure is a delivery too."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from nightcast.config.sources import SourceSpec
from nightcast.errors import NightcastError, SourceError
from nightcast.pipeline.failures import explain
from nightcast.sources.pulled import Pulled, Unreadable
from nightcast.sources.registry import pull

Delivery = list[Pulled | Unreadable] | NightcastError
# Delivers each source in the order given, however it spreads the work.
Deliverer = Callable[[Sequence[SourceSpec]], Iterator[Delivery]]


def deliver(source: SourceSpec) -> Delivery:
    try:
        return pull(source)
    except NightcastError as error:
        return error
    except Exception as error:  # one series must not stop the rest, whatever broke
        return SourceError(explain(error))


def deliver_each(sources: Iterable[SourceSpec]) -> Iterator[Delivery]:
    return map(deliver, sources)

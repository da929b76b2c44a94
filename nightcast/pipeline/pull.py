"""Asks the sources for their series. A failure is an answer too."""

from collections.abc import Iterable, Iterator, Sequence

from nightcast.config.job import SeriesEntry
from nightcast.config.sources import SourceSpec
from nightcast.errors import NightcastError, SourceError
from nightcast.pipeline.failures import explain
from nightcast.pipeline.request import Request, is_local
from nightcast.sources.pulled import Pulled, Unreadable
from nightcast.sources.registry import pull

# A source's series, or why it gave none. With --offline it is None, and the stored data stands.
Answer = list[Pulled | Unreadable] | NightcastError | None
# Config entries that have one source, and so share one pull.
Sharing = Sequence[SeriesEntry]


def sources_of(request: Request) -> list[Sharing]:
    """Providers come first, so that local sources lie together and can be read in batches."""
    sharing: dict[str, list[SeriesEntry]] = {}
    pulled = [entry for entry in request.entries if not entry.formula_names]
    for entry in sorted(pulled, key=lambda entry: is_local(entry.source)):
        sharing.setdefault(entry.source.model_dump_json(), []).append(entry)
    return list(sharing.values())


def pull_in_turn(request: Request) -> Iterator[list[tuple[Sharing, Answer]]]:
    """Each source's answer, without Prefect."""
    sources = sources_of(request)
    if request.options.offline:
        yield [(entries, None) for entries in sources]
    else:
        yield from ([(entries, _answer(entries[0].source))] for entries in sources)


def pull_each(sources: Iterable[SourceSpec]) -> list[Answer]:
    return [_answer(source) for source in sources]


def _answer(source: SourceSpec) -> Answer:
    try:
        return pull(source)
    except NightcastError as error:
        return error
    except Exception as error:  # one series must not stop the rest, whatever broke
        return SourceError(explain(error))

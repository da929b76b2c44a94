"""Matches what the sources delivered, or what is stored, to the config's series."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, replace

from nightcast.config.job import SeriesEntry
from nightcast.config.sources import FileSource
from nightcast.config.spelling import shown
from nightcast.errors import NightcastError
from nightcast.pipeline.deliveries import Deliverer
from nightcast.pipeline.identity import Feed, feed_of
from nightcast.pipeline.night import Night
from nightcast.pipeline.plan import is_local
from nightcast.pipeline.revisions import ACCEPT_CURE, is_most
from nightcast.sources.files.read import account
from nightcast.sources.pulled import Pulled, Unreadable
from nightcast.storage.editions import feed_names

_NOTHING_STORED = "No data is stored for it. Run once without --offline."
_MOST_FILES_DESCRIBED = 10
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Arrival:
    """A configured series and its data; `pulled` is None where the stored data stands."""

    entry: SeriesEntry
    series_id: str
    feed: Feed
    pulled: Pulled | None = None


def from_sources(night: Night, deliverer: Deliverer) -> Iterator[Arrival]:
    """Each series that was delivered. The others are marked as failed."""
    # Series that share a source share one pull.
    sharing: dict[str, list[SeriesEntry]] = {}
    for entry in _in_order(night):
        sharing.setdefault(entry.source.model_dump_json(), []).append(entry)
    sources = [entries[0].source for entries in sharing.values()]
    has_few_files = sum(isinstance(s, FileSource) for s in sources) <= _MOST_FILES_DESCRIBED
    names = _Names(night)
    for entries, delivery in zip(sharing.values(), deliverer(sources), strict=True):
        source = entries[0].source
        if has_few_files and isinstance(source, FileSource) and isinstance(delivery, list):
            _log.info("%s", account(source, delivery))
        for entry in entries:
            if isinstance(delivery, NightcastError):
                names.fail_entry(entry, str(delivery))
            else:
                yield from _unpack(night, names, entry, delivery)


def from_store(night: Night) -> Iterator[Arrival]:
    """Each series that has stored data. The others are marked as failed."""
    stored = feed_names(night.connection, night.run_id)
    names = _Names(night)
    for entry in _in_order(night):
        feed = feed_of(entry.source, night.plan.job.folder)
        found = _stored_names(night, entry, stored.get(feed.origin, []))
        if not found:
            names.fail_entry(entry, _NOTHING_STORED)
        for name in found:
            if series_id := names.claim(entry, name):
                yield Arrival(entry, series_id, replace(feed, name=name))


def _in_order(night: Night) -> list[SeriesEntry]:
    """Providers come first, so that local sources lie together and can be read in batches."""
    return sorted(night.plan.entries, key=lambda entry: is_local(entry.source))


def _stored_names(night: Night, entry: SeriesEntry, stored: list[str]) -> list[str]:
    column = getattr(entry.source, "column", None) or ""
    if entry.is_wildcard:
        # The file may since have dropped series that the warehouse still holds.
        last_seen = set(night.previous_ids.get(entry.name, []))
        return [name for name in stored if name in last_seen] or [*filter(None, stored)]
    if column in stored:
        return [column]
    return [name for name in stored if name.casefold() == column.strip().casefold()][-1:]


def _unpack(
    night: Night, names: "_Names", entry: SeriesEntry, delivery: list[Pulled | Unreadable]
) -> Iterator[Arrival]:
    feed = feed_of(entry.source, night.plan.job.folder)
    has_column = getattr(entry.source, "column", None) is not None
    for found in delivery:
        series_id = names.claim(entry, found.name)
        if series_id and isinstance(found, Unreadable):
            night.fail_to_get(entry, series_id, found.message)
        elif series_id and isinstance(found, Pulled):
            name = found.name if has_column else ""
            yield Arrival(entry, series_id, replace(feed, name=name), found)
    if entry.is_wildcard and not night.plan.options.accept_shrunk:
        _keep_if_most_are_missing(night, names, entry, {found.name for found in delivery})


def _keep_if_most_are_missing(
    night: Night, names: "_Names", entry: SeriesEntry, delivered: set[str]
) -> None:
    feed = feed_of(entry.source, night.plan.job.folder)
    before = [
        series_id
        for series_id in night.previous_ids.get(entry.name, [])
        if night.previous[series_id].source_feed == replace(feed, name=series_id).id
    ]
    missing = [series_id for series_id in before if series_id not in delivered]
    if is_most(len(missing), len(before)):
        cause = f"The file lacks {len(missing)} of its {len(before)} series, which is suspect."
        for name in missing:
            names.fail(entry, name, f"{cause} {ACCEPT_CURE}")


class _Names:
    """Hands out series ids. A name in the config outranks the same name in a file."""

    def __init__(self, night: Night) -> None:
        self._night = night
        self._owners = {e.name: e.name for e in night.plan.job.series if not e.is_wildcard}

    def claim(self, entry: SeriesEntry, name: str) -> str | None:
        """The id for the source's series `name`, or None if it is not to be run."""
        series_id = name if entry.is_wildcard else entry.name
        if not self._night.plan.includes(entry.name, series_id):
            return None
        owner = self._owners.setdefault(series_id, entry.name)
        if owner == entry.name:
            return series_id
        self._night.fail_to_get(
            entry,
            f"{entry.name}.{name}",
            f"The series_id {shown(name)} is taken by [series.{owner}]. Rename one of them.",
        )
        return None

    def fail(self, entry: SeriesEntry, name: str, message: str) -> None:
        if series_id := self.claim(entry, name):
            self._night.fail_to_get(entry, series_id, message)

    def fail_entry(self, entry: SeriesEntry, message: str) -> None:
        """Mark every series that `entry` is known to stand for, or else the entry itself."""
        known = self._night.previous_ids.get(entry.name, []) if entry.is_wildcard else []
        for name in known:
            self.fail(entry, name, message)
        if not known:
            self._night.fail_to_get(entry, entry.name, message)

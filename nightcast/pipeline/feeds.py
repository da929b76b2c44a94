"""A batch of feeds, held in memory while deliveries are compared with what is stored."""

import datetime as dt
from collections.abc import Collection
from dataclasses import replace

from nightcast.config.job import Shape
from nightcast.history import History
from nightcast.pipeline.identity import Feed, digest, pull_digest
from nightcast.pipeline.revisions import refuse_if_shrunken, revised
from nightcast.sources.pulled import Pulled
from nightcast.sources.shaping import reshape_vintages
from nightcast.sources.weekdays import redated
from nightcast.storage import editions
from nightcast.storage.connection import Connection, transaction
from nightcast.storage.editions import Edition


class FeedBatch:
    """The latest edition of some feeds. New editions reach the warehouse only through `save`."""

    def __init__(self, connection: Connection, run_id: int, feed_ids: Collection[str]) -> None:
        self._connection = connection
        self._run_id = run_id
        self._editions = editions.latest_editions(connection, run_id, feed_ids)
        self._histories = editions.load_histories(connection, self._editions.values())
        self._next_id = editions.next_edition_id(connection)
        self._unsaved: dict[Edition, History] = {}

    def history(self, edition: Edition) -> History:
        return self._histories[edition.edition_id]

    def stored(self, feed: Feed) -> Edition:
        return self._editions[feed.id]

    def accept(self, feed: Feed, pulled: Pulled, moment: dt.datetime, trust: bool) -> Edition:
        """The feed's edition with `pulled` in it. Without `trust`, one that shrank is refused."""
        old, content = self._editions.get(feed.id), pull_digest(pulled)
        if old and old.digest == content:
            return old
        history = redated(self.history(old), pulled.series) if old else None
        if history and not trust:
            refuse_if_shrunken(history, pulled)
        calendar = pulled.series.calendar
        if history and history.calendar != calendar:
            history = editions.history_on(self._connection, self._run_id, feed.id, calendar)
        edition = Edition(
            edition_id=self._next_id,
            feed=feed.id,
            origin=feed.origin,
            name=feed.name,
            digest=content,
            title=pulled.info.title,
            units=pulled.info.units,
            notes=pulled.info.notes,
            frequency=calendar.frequency.value,
            weekday=calendar.weekday,
            is_adjusted=pulled.series.is_adjusted,
        )
        return self._add(edition, revised(history, pulled, moment))

    def shaped(self, source: Edition, feed_id: str, shape: Shape) -> Edition:
        """The edition of `source` converted and cut, which is derived again only if it changed."""
        if feed_id == source.feed:
            return source
        old, content = self._editions.get(feed_id), digest(source.edition_id, source.digest)
        if old and old.digest == content:
            return old
        history = reshape_vintages(self.history(source), shape)
        edition = replace(
            source,
            edition_id=self._next_id,
            feed=feed_id,
            origin=None,
            name=None,
            digest=content,
            frequency=history.calendar.frequency.value,
            weekday=history.calendar.weekday,
        )
        return self._add(edition, history)

    def save(self) -> None:
        with transaction(self._connection):
            editions.save_editions(self._connection, self._run_id, self._unsaved)

    def _add(self, edition: Edition, history: History) -> Edition:
        self._next_id += 1
        self._editions[edition.feed] = edition
        self._histories[edition.edition_id] = self._unsaved[edition] = history
        return edition

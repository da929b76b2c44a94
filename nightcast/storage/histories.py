"""Each feed's observations with their revisions. A feed is one series of one source."""

import datetime as dt
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from nightcast.alerts import Alert
from nightcast.history import History
from nightcast.periods import Calendar, Frequency
from nightcast.series import SeriesInfo
from nightcast.storage.connection import (
    Connection,
    append_records,
    append_rows,
    select_records,
    transaction,
)
from nightcast.storage.runs import STANDING_RUNS

SERIES_PER_BATCH = 250

_STANDING = f"histories WHERE run_id IN ({STANDING_RUNS})"


@dataclass(frozen=True, slots=True)
class StoredHistory:
    """Where a feed's history is, and what is known of it without reading it.

    `key` says what it was made from. Only a feed that was pulled has a `source` and a `name`, and
    only one that carries on another has a `first_source` and a `first_name`.
    """

    history_id: int
    feed: str
    key: str
    title: str
    units: str | None
    notes: str | None
    frequency: str
    weekday: int
    is_adjusted: bool | None
    source: str | None = None
    name: str | None = None
    first_source: str | None = None
    first_name: str | None = None
    filled: tuple[dt.date, ...] = ()
    alerts: tuple[Alert, ...] = ()

    @property
    def calendar(self) -> Calendar:
        return Calendar(Frequency(self.frequency), self.weekday)

    @property
    def lineage(self) -> tuple[str | None, str | None]:
        """The source and name under which these observations were first stored."""
        return (
            (self.first_source, self.first_name) if self.first_source else (self.source, self.name)
        )


class HistoryBatch:
    """The latest history of some feeds. New ones reach the warehouse only through `save`."""

    def __init__(
        self,
        connection: Connection,
        run_id: int,
        feeds: Collection[str],
        others: Collection[StoredHistory] = (),
    ) -> None:
        self._connection, self._run_id = connection, run_id
        source = (
            f"{_STANDING} AND feed IN (SELECT unnest(?::VARCHAR[])) "
            "QUALIFY history_id = max(history_id) OVER (PARTITION BY feed)"
        )
        found = select_records(connection, StoredHistory, source, [run_id, list(feeds)])
        self.stored = {stored.feed: stored for stored in found}
        self._unread = {*found, *others}
        self._read: dict[int, History] = {}
        self._unsaved: dict[StoredHistory, History] = {}
        [(self._last_id,)] = connection.execute("SELECT max(history_id) FROM histories").fetchall()

    def load(self, stored: StoredHistory) -> History:
        """The first call reads them all, and a batch in which nothing changed need make none."""
        if stored.history_id not in self._read:
            self._read |= load_histories(self._connection, self._unread)
        return self._read[stored.history_id]

    def add(self, history: History, info: SeriesInfo, **fields: Any) -> StoredHistory:
        self._last_id = (self._last_id or 0) + 1
        calendar = history.calendar
        stored = StoredHistory(
            history_id=self._last_id,
            frequency=calendar.frequency.value,
            weekday=calendar.weekday,
            is_adjusted=history.is_adjusted,
            **vars(info),
            **fields,
        )
        self.stored[stored.feed] = stored
        self._read[stored.history_id] = self._unsaved[stored] = history
        return stored

    def save(self) -> None:
        with transaction(self._connection):
            _save_histories(self._connection, self._run_id, self._unsaved)


def stored_names(connection: Connection, run_id: int) -> dict[str, list[str]]:
    """The names of the feeds stored from each source, oldest first."""
    rows = connection.execute(
        f"SELECT source, name FROM {_STANDING} AND source IS NOT NULL "
        "GROUP BY source, name ORDER BY max(history_id)",
        [run_id],
    ).fetchall()
    names: dict[str, list[str]] = {}
    for source, name in rows:
        names.setdefault(source, []).append(name)
    return names


def history_on(connection: Connection, run_id: int, feed: str, calendar: Calendar) -> History:
    """The feed's history from when it last had this calendar; empty if it never did."""
    source = (
        f"{_STANDING} AND feed = ? AND frequency = ? AND weekday = ? "
        "ORDER BY history_id DESC LIMIT 1"
    )
    parameters = [run_id, feed, calendar.frequency.value, calendar.weekday]
    found = load_histories(
        connection, select_records(connection, StoredHistory, source, parameters)
    )
    return next(iter(found.values()), History.from_vintages([], calendar))


def load_histories(connection: Connection, wanted: Collection[StoredHistory]) -> dict[int, History]:
    """Each history, by its id."""
    if not wanted:
        return {}
    listed = ", ".join(str(stored.history_id) for stored in wanted)
    spans = connection.sql(
        f"SELECT * FROM spans WHERE history_id IN ({listed}) ORDER BY history_id, date, valid_from"
    ).to_arrow_table()
    ids, dates, values, valid_from, valid_to = (column.to_numpy() for column in spans.columns)
    histories = {}
    for stored in wanted:
        rows = slice(*np.searchsorted(ids, [stored.history_id, stored.history_id + 1]))
        periods = stored.calendar.periods(dates[rows])
        columns = (values[rows], valid_from[rows], valid_to[rows])
        histories[stored.history_id] = History(
            stored.calendar, periods, *columns, stored.is_adjusted
        )
    return histories


def _save_histories(
    connection: Connection, run_id: int, histories: Mapping[StoredHistory, History]
) -> None:
    append_records(connection, "histories", histories, run_id=run_id)
    spans = [
        {
            "history_id": np.full(len(history.values), stored.history_id),
            "date": history.calendar.dates(history.periods),
            "value": history.values,
            "valid_from": history.valid_from.astype("datetime64[us]"),
            "valid_to": history.valid_to.astype("datetime64[us]"),
        }
        for stored, history in histories.items()
    ]
    append_rows(connection, "spans", spans)

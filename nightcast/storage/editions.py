"""Each feed's observations with their revisions."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from nightcast.history import History
from nightcast.periods import Calendar, Frequency
from nightcast.storage.connection import Connection, append_frame, append_records, select_records
from nightcast.storage.runs import STANDING_RUNS

_STANDING = f"editions WHERE run_id IN ({STANDING_RUNS})"


@dataclass(frozen=True)
class Edition:
    """A feed's whole history as one run left it. `digest` tells whether a pull is news."""

    edition_id: int
    feed: str
    origin: str | None
    name: str | None
    digest: str
    title: str
    units: str | None
    notes: str | None
    frequency: str
    weekday: int
    is_adjusted: bool | None

    @property
    def calendar(self) -> Calendar:
        return Calendar(Frequency(self.frequency), self.weekday)


def next_edition_id(connection: Connection) -> int:
    query = "SELECT coalesce(max(edition_id), 0) + 1 FROM editions"
    return int(connection.execute(query).fetchall()[0][0])


def latest_editions(
    connection: Connection, run_id: int, feeds: Collection[str]
) -> dict[str, Edition]:
    source = (
        f"{_STANDING} AND feed IN (SELECT unnest(?::VARCHAR[])) "
        "QUALIFY edition_id = max(edition_id) OVER (PARTITION BY feed)"
    )
    found = select_records(connection, Edition, source, [run_id, list(feeds)])
    return {edition.feed: edition for edition in found}


def feed_names(connection: Connection, run_id: int) -> dict[str, list[str]]:
    """The names of the feeds stored from each origin, oldest first."""
    rows = connection.execute(
        f"SELECT origin, name FROM {_STANDING} AND origin IS NOT NULL "
        "GROUP BY origin, name ORDER BY max(edition_id)",
        [run_id],
    ).fetchall()
    names: dict[str, list[str]] = {}
    for origin, name in rows:
        names.setdefault(origin, []).append(name)
    return names


def history_on(
    connection: Connection, run_id: int, feed: str, calendar: Calendar
) -> History | None:
    """The feed's history from when it last had this calendar, if it ever did."""
    source = (
        f"{_STANDING} AND feed = ? AND frequency = ? AND weekday = ? "
        "ORDER BY edition_id DESC LIMIT 1"
    )
    parameters = [run_id, feed, calendar.frequency.value, calendar.weekday]
    found = select_records(connection, Edition, source, parameters)
    return next(iter(load_histories(connection, found).values()), None)


def load_histories(connection: Connection, editions: Collection[Edition]) -> dict[int, History]:
    """Each edition's history, by its id."""
    if not editions:
        return {}
    wanted = ", ".join(str(edition.edition_id) for edition in editions)
    spans = connection.execute(
        f"SELECT * FROM spans WHERE edition_id IN ({wanted}) ORDER BY edition_id, date, valid_from"
    ).df()
    ids, dates, values, valid_from, valid_to = (spans[column].to_numpy() for column in spans)
    histories = {}
    for edition in editions:
        rows = slice(*np.searchsorted(ids, [edition.edition_id, edition.edition_id + 1]))
        histories[edition.edition_id] = History(
            edition.calendar,
            edition.calendar.periods(dates[rows]),
            values[rows],
            valid_from[rows],
            valid_to[rows],
            edition.is_adjusted,
        )
    return histories


def save_editions(
    connection: Connection, run_id: int, histories: Mapping[Edition, History]
) -> None:
    if not histories:
        return
    append_records(connection, "editions", histories, run_id=run_id)
    parts = list(histories.values())
    spans = {
        "edition_id": np.repeat([e.edition_id for e in histories], [len(h.values) for h in parts]),
        "date": np.concatenate([part.calendar.dates(part.periods) for part in parts]),
        "value": np.concatenate([part.values for part in parts]),
        "valid_from": np.concatenate([part.valid_from for part in parts]),
        "valid_to": np.concatenate([part.valid_to for part in parts]),
    }
    append_frame(connection, "spans", pd.DataFrame(spans))

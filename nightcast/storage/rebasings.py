"""Records in the snapshot where each history was rebased, so that views can compare across that."""

import numpy as np

from nightcast.batches import batched
from nightcast.history import FEWEST_TO_SPLICE
from nightcast.storage.connection import Connection, append_rows, select_records
from nightcast.storage.histories import SERIES_PER_BATCH, StoredHistory, load_histories

_BASES = "snapshot._store.bases"
# Histories that are new to the snapshot, and had enough values revised at one moment.
_CANDIDATES = f"""
    histories WHERE history_id NOT IN (SELECT history_id FROM {_BASES}) AND history_id IN (
        SELECT history_id FROM snapshot._store.spans WHERE valid_to IS NOT NULL
        GROUP BY history_id, valid_to HAVING count(*) >= {FEWEST_TO_SPLICE}
    )"""


def add_bases(connection: Connection) -> None:
    """`base` is how many times larger a history's numbers are, `since` a moment, than at first."""
    connection.execute(
        f"CREATE TABLE IF NOT EXISTS {_BASES} (history_id BIGINT, since TIMESTAMP, base DOUBLE);"
        f"DELETE FROM {_BASES} WHERE history_id NOT IN "
        "(SELECT history_id FROM snapshot._store.histories)"
    )
    candidates = select_records(connection, StoredHistory, _CANDIDATES)
    for batch in batched(candidates, SERIES_PER_BATCH):
        parts = []
        for history_id, history in load_histories(connection, batch).items():
            since, bases = history.bases()
            parts.append(
                {"history_id": np.full(len(since), history_id), "since": since, "base": bases}
            )
        append_rows(connection, _BASES, parts)

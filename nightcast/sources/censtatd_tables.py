"""Downloads whole C&SD tables, once for all the series of a run that need one."""

import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass, field

from nightcast.config.sources import CenstatdSource
from nightcast.errors import SourceError
from nightcast.sources.provider import Provider

CENSTATD = Provider("C&SD", "NIGHTCAST_CENSTATD", "https://www.censtatd.gov.hk/api", 60)

Record = Mapping[str, str]

_SECONDS_SHARED = 30.0


@dataclass(frozen=True)
class CenstatdTable:
    """Every field of a record is text: C&SD gives codes as numbers, but a total as ""."""

    title: str
    notes: str | None
    records: tuple[Record, ...]


@dataclass
class _Download:
    table: CenstatdTable
    expires_at: float
    served: list[CenstatdSource] = field(default_factory=list)


_lock = threading.Lock()
_downloads: dict[tuple[str, str], _Download] = {}


def table_for(source: CenstatdSource) -> CenstatdTable:
    """The source's table. A series that asks again is in a new run, and gets a new download."""
    address = (CENSTATD.url, source.table)
    with _lock:
        for expired in [
            key for key, old in _downloads.items() if old.expires_at < time.monotonic()
        ]:
            del _downloads[expired]
        download = _downloads.pop(address, None)
        if download is None or source in download.served:
            download = _Download(_fetch(source.table), time.monotonic() + _SECONDS_SHARED)
        download.served.append(source)
        _downloads[address] = download
        return download.table


def _fetch(table_id: str) -> CenstatdTable:
    reply = CENSTATD.get("get.php", {"id": table_id, "lang": "en", "full_series": "1"})
    match CENSTATD.json(reply):
        # A refusal arrives with status 200.
        case {"header": {"status": {"name": "Fail"} as status} as header}:
            cause = _joined(
                status.get("message") or header.get("message") or status.get("description")
            )
            raise SourceError(
                f'C&SD refused the table "{table_id}" ({CENSTATD.excerpt(cause)}). '
                "Check its id on C&SD's website."
            )
        case {"header": dict(header), "dataSet": list(rows)} if rows and all(
            isinstance(row, dict) for row in rows
        ):
            _check_count(header, len(rows))
            records = tuple({name: _joined(cell) for name, cell in row.items()} for row in rows)
            title = _joined(header.get("title")) or table_id
            return CenstatdTable(title, _joined(header.get("tablenote")) or None, records)
    raise CENSTATD.garbled("JSON with no records")


def _check_count(header: Mapping[str, object], n_records: int) -> None:
    match header.get("count"):
        case {"noOfRecords": int(promised)} if n_records < promised:
            raise CENSTATD.truncated(f"it has {n_records:,} of {promised:,} records")


def _joined(value: object) -> str:
    if isinstance(value, list):
        return " ".join(map(str, value))
    return "" if value is None else str(value)

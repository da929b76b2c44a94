"""Remembers the last few files, as a config may name a thousand columns of one."""

import threading
import time
from collections import OrderedDict
from dataclasses import dataclass
from pathlib import Path

from nightcast.config.files import FileSource
from nightcast.errors import DataError
from nightcast.sources.files import limits
from nightcast.sources.files.contents import Entry, read_contents

_FILES_KEPT = 3
# Within this time a second edit can keep a file's time stamp, on the coarsest file systems.
_SETTLING_SECONDS = 2.0

_Stamp = tuple[int, ...]


@dataclass(frozen=True)
class _Reading:
    stamp: _Stamp | None
    data: bytes
    entries: list[Entry]


_recent: OrderedDict[FileSource, _Reading] = OrderedDict()
_lock = threading.Lock()


def contents_of(source: FileSource) -> list[Entry]:
    """The file's series as it is now. It is parsed again only if its bytes have changed."""
    with _lock:
        known = _recent.pop(source, None)
        try:
            _recent[source] = reading = _up_to_date(known, source)
        except FileNotFoundError:
            raise DataError("There is no such file. Check the path.") from None
        except OSError as error:
            raise DataError(f"{error.strerror}. Name a data file that you may read.") from None
        if len(_recent) > _FILES_KEPT:
            _recent.popitem(last=False)
    return reading.entries


def _up_to_date(known: _Reading | None, source: FileSource) -> _Reading:
    stamp = _settled_stamp(source.path)
    if known and stamp and known.stamp == stamp:
        return known
    data = _load(source.path)
    entries = known.entries if known and known.data == data else read_contents(data, source)
    return _Reading(stamp, data, entries)


def _settled_stamp(path: Path) -> _Stamp | None:
    status = path.stat()
    age = time.time() - max(status.st_mtime, status.st_ctime)
    if age < _SETTLING_SECONDS or not status.st_size:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _load(path: Path) -> bytes:
    size = path.stat().st_size
    limits.check_limit(size, limits.MAX_BYTES, "bytes")
    with path.open("rb") as file:
        # A pipe has no size, so it is read up to the limit.
        data = file.read() if size else file.read(limits.MAX_BYTES + 1)
    limits.check_limit(len(data), limits.MAX_BYTES, "bytes")
    return data

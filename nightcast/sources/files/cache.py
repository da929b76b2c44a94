"""Remembers the last few files, as a config may name a thousand columns of one."""

import threading
import time
from collections import OrderedDict
from dataclasses import dataclass
from pathlib import Path

from nightcast.config.files import FileSource
from nightcast.errors import DataError
from nightcast.sources.files.contents import read_contents
from nightcast.sources.files.entry import Entry
from nightcast.sources.files.formats.archives import files_in, load, members_of, members_of_folder

_FILES_KEPT = 3
# Within this time a second edit can keep a file's time stamp, on the coarsest file systems.
_SETTLING_SECONDS = 2.0

_Stamp = list[tuple[int, ...]]


@dataclass(frozen=True)
class _Reading:
    stamp: _Stamp | None
    data: bytes | None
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
    is_folder = source.path.is_dir()
    if is_folder and not source.vintages:
        raise DataError("It is a directory. Name a file, or for vintages set vintages = true.")
    stamp = _settled_stamp([source.path, *(files_in(source.path) if is_folder else [])])
    if known and stamp and known.stamp == stamp:
        return known
    if is_folder:
        return _Reading(stamp, None, read_contents(members_of_folder(source.path), source))
    data = load(source.path)
    if known and known.data == data:
        return _Reading(stamp, data, known.entries)
    return _Reading(stamp, data, read_contents(members_of(data), source))


def _settled_stamp(paths: list[Path]) -> _Stamp | None:
    statuses = [path.stat() for path in paths]
    age = time.time() - max(max(status.st_mtime, status.st_ctime) for status in statuses)
    if age < _SETTLING_SECONDS or not statuses[0].st_size:
        return None
    return [(s.st_ino, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for s in statuses]

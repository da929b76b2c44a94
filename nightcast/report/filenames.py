"""A file name for each series that is safe in any file system and any URL."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

_LONGEST = 60
_PLAIN = re.compile(rf"[A-Za-z0-9_][A-Za-z0-9_-]{{0,{_LONGEST}}}")
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


def page_names(series_ids: Sequence[str]) -> dict[str, str]:
    """A plain id is its own name. Others get a digest, after a dot that no plain id has."""
    spellings = Counter(series_id.lower() for series_id in series_ids)
    return {
        series_id: series_id
        if _is_plain(series_id) and spellings[series_id.lower()] == 1
        else _coded(series_id)
        for series_id in series_ids
    }


def _is_plain(series_id: str) -> bool:
    return bool(_PLAIN.fullmatch(series_id)) and not _WINDOWS_DEVICE.fullmatch(series_id.lower())


def _coded(series_id: str) -> str:
    letters = unicodedata.normalize("NFKD", series_id).encode("ascii", "ignore").decode()
    stem = "-".join(re.findall("[a-z0-9]+", letters.lower()))[:_LONGEST]
    digest = hashlib.sha256(series_id.encode()).hexdigest()[:12]
    return f"{stem if _is_plain(stem) else 'series'}.{digest}"

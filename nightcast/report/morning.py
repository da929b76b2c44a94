"""The morning digest, as the overview opens with it."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from nightcast.digest.build import read_digest
from nightcast.digest.content import Digest, Line

# Fewer than on a terminal, so that the table of series starts on the first screen.
_MOST_LINES = 15


def opening_digest(database: Path, wanted: Collection[str]) -> Digest:
    """Of the `wanted` series, or of all. The headline counts all, so a part goes without it."""
    digest = read_digest(database)
    if wanted:
        sections = (
            replace(each, lines=tuple(filter(None, (_about(line, wanted) for line in each.lines))))
            for each in digest.sections
        )
        digest = replace(digest, headline="", sections=tuple(s for s in sections if s.lines))
    return digest.shortened(_MOST_LINES)


def _about(line: Line, wanted: Collection[str]) -> Line | None:
    ids = [series_id for series_id in (line.series_id, *line.others) if series_id in wanted]
    return replace(line, series_id=ids[0], others=tuple(ids[1:])) if ids else None

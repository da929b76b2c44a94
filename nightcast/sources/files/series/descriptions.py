"""Takes titles, units and seasonal adjustment from the text around a publisher's table."""

import re
from collections.abc import Sequence
from dataclasses import replace

from nightcast.series import SeriesInfo
from nightcast.sources.files import headings
from nightcast.sources.files.grid import Grid
from nightcast.sources.files.series.cut import RawSeries

_TOP_ROWS = 500
_FIELD = re.compile(r"(?:series )?(title|id|units|seasonal adjustment): +(.+)", re.IGNORECASE)
_ADJUSTED = re.compile(r"(not )?seasonally adjusted", re.IGNORECASE)
_FRED_CAPTION = re.compile(
    r"(?P<title>.+), (?P<units>[^,]+), (?:Annual|Quarterly|Monthly|Weekly|Daily)\b.*Adjusted.*"
)
_CENSUS_UNITS = re.compile(r".*\[(.+)\]")


def with_captions(found: Sequence[RawSeries], surroundings: Sequence[Grid]) -> list[RawSeries]:
    """The series, described by the title blocks and sheets of notes that surround them."""
    rows = [list(filter(None, row)) for grid in surroundings for row in grid.cells[:_TOP_ROWS]]
    by_name = {row[0]: row[1] for row in rows if len(row) > 1}
    described = [_from_fred_workbook(raw, by_name.get(raw.name, "")) for raw in found]
    if len(found) == 1 and described[0].info is None:
        return [_from_title_block(found[0], [" ".join(row) for row in rows])]
    return described


def _from_fred_workbook(raw: RawSeries, caption: str) -> RawSeries:
    """FRED puts "title, units, frequency, adjustment" beside each id."""
    found = _FRED_CAPTION.fullmatch(caption[:1000])
    if not found:
        return raw
    info = SeriesInfo(found["title"], found["units"])
    return replace(raw, info=info, is_adjusted=_adjustment([caption]))


def _from_title_block(raw: RawSeries, lines: Sequence[str]) -> RawSeries:
    """FRED's text has lines such as "Units: Percent". Census has a fixed order of lines."""
    fields = {found[1].lower(): found[2] for found in map(_FIELD.fullmatch, lines) if found}
    if len(lines) > 3 and lines[0] == "U.S. Census Bureau":
        units = _CENSUS_UNITS.fullmatch(lines[3])
        fields = {"title": lines[2], "units": units[1] if units else ""}
    is_generic = not raw.name or raw.name in headings.VALUE
    name = fields.get("id", raw.name) if is_generic else raw.name
    info = SeriesInfo(fields.get("title", ""), fields.get("units") or None)
    stated = fields.get("seasonal adjustment")
    return replace(
        raw, name=name, info=info, is_adjusted=_adjustment([stated] if stated else lines)
    )


def _adjustment(lines: Sequence[str]) -> bool | None:
    """What the text says about seasonal adjustment, unless it says both."""
    claims = {not found[1] for line in lines for found in _ADJUSTED.finditer(line)}
    return claims.pop() if len(claims) == 1 else None

"""The US Census Bureau's economic indicators (EITS)."""

import math
import re
from collections.abc import Mapping
from http import HTTPStatus

from nightcast.config.sources import CensusSource
from nightcast.errors import SourceError
from nightcast.periods import Frequency
from nightcast.series import SeriesInfo
from nightcast.sources.assembly import assemble
from nightcast.sources.cells import number_or_gap
from nightcast.sources.census_codes import title_of, units_of
from nightcast.sources.download import Reply
from nightcast.sources.keys import CENSUS_KEY
from nightcast.sources.provider import Provider
from nightcast.sources.pulled import Pulled

CENSUS = Provider(
    "Census", "NIGHTCAST_CENSUS", "https://api.census.gov/data", per_minute=300, key=CENSUS_KEY
)

Row = Mapping[str, str]

_FIELDS = (
    *("cell_value", "data_type_code", "category_code", "seasonally_adj", "time_slot_id"),
    *("error_data", "geo_level_code"),
)
# The programs that require a `for` clause, with the one that brings places other than the nation.
_REGIONAL_FOR = {"bfs": "us:*", "mhs2": "us:*", "qtax": "state:*"}
_UPPER_CASE_PROGRAMS = ("qtax",)
_TIME = re.compile(r"(?P<year>\d{4})(?:-(?P<month>0[1-9]|1[0-2])|-Q(?P<quarter>[1-4]))?")
_MOST_MARKERS_NOTED = 12


def pull_census(source: CensusSource) -> Pulled:
    codes = {
        "category_code": source.category,
        "data_type_code": source.data_type,
        "seasonally_adj": "yes" if source.adjusted else "no",
    }
    with CENSUS.breaker.watching():
        reply = CENSUS.get(f"timeseries/eits/{source.program}", _query(source, codes))
        _raise_refusal(reply, source)
        rows = _wanted(_rows(reply), codes, source)
    dates, frequencies = zip(*(_period(row["time"]) for row in rows), strict=True)
    if len(set(frequencies)) > 1:
        raise CENSUS.garbled("a mixture of frequencies")
    values = [number_or_gap(row["cell_value"]) for row in rows]
    series = assemble(dates, values, frequencies[0], source.adjusted)
    info = SeriesInfo(title_of(source), units_of(source), _markers(rows))
    return Pulled(f"{source.program}/{source.category}/{source.data_type}", info, series)


def _query(source: CensusSource, codes: Row) -> dict[str, str]:
    spelt = str.upper if source.program in _UPPER_CASE_PROGRAMS else str.lower
    filters = {spelt(name): code for name, code in codes.items()}
    query = {"get": spelt(",".join(_FIELDS)), "time": "from 1900", **filters}
    # Without `for`, every region comes back.
    places = "us:*" if source.geo == "US" else _REGIONAL_FOR.get(source.program)
    return {**query, "for": places} if places else query


def _raise_refusal(reply: Reply, source: CensusSource) -> None:
    # A bad key is redirected to a page that is served with status 200.
    is_key_page = reply.is_html and re.search(r"(invalid|missing) key", reply.text, re.IGNORECASE)
    if is_key_page or reply.path.endswith("_key.html"):
        raise SourceError(
            "Census rejected the API key, and sent an HTML page instead of data. A new key must "
            f"be activated from its email. {CENSUS_KEY.cure}"
        )
    if reply.status == HTTPStatus.NO_CONTENT:
        raise _no_such_series(source, "an empty reply, HTTP 204")
    if reply.status == HTTPStatus.NOT_FOUND:
        raise SourceError(
            f'Census has no program "{source.program}" (HTTP 404). '
            'Use a code such as "marts" or "resconst".'
        )


def _no_such_series(source: CensusSource, evidence: str) -> SourceError:
    return SourceError(
        f'Census has no rows in "{source.program}" for category "{source.category}", data_type '
        f'"{source.data_type}" and adjusted = {str(source.adjusted).lower()} ({evidence}). '
        "Check the codes: some categories exist only adjusted, or only not."
    )


def _rows(reply: Reply) -> list[Row]:
    """The reply's table. Filters come back as extra columns, which repeat names and values."""
    match CENSUS.json(reply):
        case [list(header), *body] if all(
            isinstance(row, list) and len(row) == len(header) for row in body
        ):
            names = [str(name).lower() for name in header]
            if "cell_value" in names and "time" in names:
                return [dict(zip(names, map(str, row), strict=True)) for row in body]
    raise CENSUS.garbled("JSON that is not a table of values")


def _wanted(rows: list[Row], codes: Row, source: CensusSource) -> list[Row]:
    """The rows of the series, without its sampling errors or other regions."""
    is_error = "yes" if source.data_type.startswith("E_") else "no"
    wanted = {**codes, "error_data": is_error}.items()
    rows = [row for row in rows if all(row.get(name, code) == code for name, code in wanted)]
    if not rows:
        raise _no_such_series(source, "none in its reply")
    regions = sorted({row.get("geo_level_code", "US") for row in rows})
    if source.geo not in regions:
        known = CENSUS.excerpt(", ".join(regions))
        raise SourceError(f'Census has no geo "{source.geo}" for this series. Use one of: {known}.')
    return [row for row in rows if row.get("geo_level_code", "US") == source.geo]


def _period(time: str) -> tuple[str, Frequency]:
    """The first day and the frequency of "2025", "2025-03" or "2025-Q1"."""
    match = _TIME.fullmatch(time)
    if match is None:
        raise CENSUS.garbled(f'the unreadable period "{CENSUS.excerpt(time)}"')
    if match["quarter"]:
        return f"{match['year']}-{3 * int(match['quarter']) - 2:02}-01", Frequency.QUARTERLY
    if match["month"]:
        return f"{time}-01", Frequency.MONTHLY
    return f"{time}-01-01", Frequency.ANNUAL


def _markers(rows: list[Row]) -> str | None:
    marked = sorted(
        f"{row['time']} {CENSUS.excerpt(row['cell_value'])}"
        for row in rows
        if math.isnan(number_or_gap(row["cell_value"]))
    )
    if not marked:
        return None
    latest = ", ".join(marked[-_MOST_MARKERS_NOTED:])
    return f"Periods that Census marks instead of giving a value: {len(marked)}. Latest: {latest}."

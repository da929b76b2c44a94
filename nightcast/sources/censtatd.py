"""Tables from Hong Kong's Census and Statistics Department (C&SD)."""

import math
import re
from collections.abc import Mapping

from nightcast.config.sources import CenstatdSource
from nightcast.config.spelling import nearest
from nightcast.errors import SourceError
from nightcast.periods import Frequency
from nightcast.series import SeriesInfo
from nightcast.sources.assembly import assemble
from nightcast.sources.cells import number_or_gap
from nightcast.sources.censtatd_tables import CENSTATD, Record, table_for
from nightcast.sources.pulled import Pulled

# Finest first. A quarter is dated by its last month, so only `freq` tells it from a month.
# M3M is the three months to each month. They overlap, so true quarters are preferred.
_FREQUENCIES = {
    "M": Frequency.MONTHLY,
    "Q": Frequency.QUARTERLY,
    "M3M": Frequency.MONTHLY,
    "Y": Frequency.ANNUAL,
}
_PERIOD = re.compile(r"(\d{4})(0[1-9]|1[0-2])?")
_TOTAL = ""


def pull_censtatd(source: CenstatdSource) -> Pulled:
    with CENSTATD.breaker.watching():
        table = table_for(source)
    records = _having(list(table.records), "sv", source.variable)
    dimensions = _dimensions(records)
    for name, code in _selection(source.filters, dimensions).items():
        records = _having(records, name, code)
    code = _finest_frequency(records)
    records = _having(records, "freq", code)
    units = _presentation(records)
    dates, values = [_date(record) for record in records], [_figure(record) for record in records]
    parts = [records[0].get(f"{name}Desc", "") for name in dimensions]
    if code == "M3M":
        parts.append("moving three months")
    title = f"{table.title}: {', '.join(filter(None, [source.variable, *parts]))}"
    series = assemble(dates, values, _FREQUENCIES[code])
    return Pulled(source.variable, SeriesInfo(title, units, table.notes), series)


def _dimensions(records: list[Record]) -> list[str]:
    """The fields that classify a variable: each has a description beside its code."""
    names = {name for record in records for name in record}
    return sorted(name for name in names if f"{name}Desc" in names and name != "sv")


def _selection(filters: Mapping[str, str], dimensions: list[str]) -> dict[str, str]:
    """The code to take in each field: the user's, or else the total."""
    fields = {name.casefold(): name for name in (*dimensions, "svDesc", "freq")}
    selection = dict.fromkeys(dimensions, _TOTAL)
    for name, code in filters.items():
        if name.casefold() not in fields:
            known = CENSTATD.excerpt(", ".join(fields.values()))
            raise SourceError(f'C&SD has no filter "{name}" for this variable. Use: {known}.')
        selection[fields[name.casefold()]] = code
    return selection


def _having(records: list[Record], name: str, code: str) -> list[Record]:
    if found := [row for row in records if row.get(name, _TOTAL).casefold() == code.casefold()]:
        return found
    labels = {row.get(name, _TOTAL): row.get(f"{name}Desc") for row in records}
    known = ", ".join(
        f'"{one}" ({label})' if label else f'"{one}"' for one, label in labels.items()
    )
    match = nearest(code, labels)
    cure = f'Did you mean "{match}"' if match else f"Choose from {known}"
    subject = f'variable "{code}"' if name == "sv" else f'filters.{name} = "{code}"'
    missing = f"total, so filters.{name} must be set" if code == _TOTAL else subject
    raise SourceError(
        f"The C&SD table has no {missing}. {CENSTATD.excerpt(cure)}{'?' if match else '.'}"
    )


def _finest_frequency(records: list[Record]) -> str:
    with_figures = {record.get("freq") for record in records if not math.isnan(_figure(record))}
    for code in _FREQUENCIES:
        if code in with_figures:
            return code
    raise SourceError(
        "The C&SD table has no monthly, quarterly or annual figures for this variable. "
        "Check `variable` and `filters`."
    )


def _presentation(records: list[Record]) -> str | None:
    """How the variable is expressed, which serves as its units. It must be expressed one way."""
    first, *others = dict.fromkeys(record.get("svDesc", "") for record in records)
    if others:
        known = CENSTATD.excerpt(", ".join(f'"{name}"' for name in (first, *others)))
        raise SourceError(
            f"C&SD gives this variable in several forms. Set filters.svDesc to one of: {known}."
        )
    return first or None


def _date(record: Record) -> str:
    period = record.get("period", "")
    match = _PERIOD.fullmatch(period)
    if match is None:
        raise CENSTATD.garbled(f'the unreadable period "{CENSTATD.excerpt(period)}"')
    return f"{match[1]}-{match[2] or '01'}-01"


def _figure(record: Record) -> float:
    return number_or_gap(record.get("figure", ""))

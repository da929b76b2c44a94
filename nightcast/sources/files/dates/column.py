"""Reads a column of dates, deciding from all of it what no single cell can tell."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from nightcast.arrays import Dates, Ints
from nightcast.config.files import FileSource
from nightcast.date_spellings import (
    FIELD_ORDERS,
    FieldOrder,
    RawDate,
    needs_order,
    parse_date,
)
from nightcast.errors import DataError
from nightcast.periods import Frequency
from nightcast.sources.files.dates.bare_numbers import is_bare_number, read_bare_numbers
from nightcast.sources.files.dates.numbered_periods import respell
from nightcast.sources.files.dates.periods import (
    GRAINS,
    YEAR_TOTAL,
    ReadDates,
    calendar_fill,
    give_same_periods,
)
from nightcast.sources.files.grid import Cells, StoredDate, factorize
from nightcast.sources.files.quoting import quoted

_NOT_A_DATE = RawDate(0, 0, 0)
_YEARS_AHEAD = 10
_CLEARLY_FULLER = 1.5
# Such a time is often the next day's midnight somewhere else.
_UTC_EVENING = re.compile(r"[T ](?:1[2-9]|2[0-3]):[\d:.]+ ?(?:Z|UTC|\+00:?00)$")
_ANNUAL = re.compile(r"^(?:(\d{4})\s+annual|annual\s+(\d{4}))$", re.IGNORECASE)
_ORDER_WORDS = {"mdy": "month first", "dmy": "day first", "ymd": "year first"}


def read_dates(labels: Cells, source: FileSource, are_years: bool = False) -> ReadDates:
    """`are_years` says that the header calls this column a year."""
    codes, texts = factorize(labels)
    if source.date_format:
        return _compose([parse_with_format(text, source.date_format) for text in texts], codes)

    texts = [_ANNUAL.sub(lambda found: f"{found[1] or found[2]}M13", text) for text in texts]
    texts, remark = respell(texts, may_be_quarters=source.file_frequency is not Frequency.MONTHLY)
    bare = [text for text in texts if is_bare_number(text)]
    numbers = dict(zip(bare, read_bare_numbers(bare, are_years), strict=True))
    spelt = [text for text in texts if text not in numbers]
    if any(map(_UTC_EVENING.search, spelt)):
        remark = "UTC dates taken as written, without their times"
    has_order = any(map(needs_order, spelt))
    readings = []
    for order in _orders_to_try(source.day_first) if has_order else FIELD_ORDERS[:1]:
        written = [numbers[text] if text in numbers else parse_date(text, order) for text in texts]
        _refuse_days_without_years(written, texts)
        written = _without_stray_month_13(written, texts)
        said = f"dates read {_ORDER_WORDS[order]}" if has_order else remark
        readings.append(replace(_compose(written, codes), remark=said))
    return _choose(readings, labels)


def parse_with_format(text: str, date_format: str) -> RawDate | None:
    try:
        date = dt.datetime.strptime(text, date_format)
    except ValueError:
        return parse_date(text, "ymd") if isinstance(text, StoredDate) else None
    return RawDate(date.year, date.month, date.day, lacks_century="%y" in date_format)


def _orders_to_try(day_first: bool | None) -> tuple[FieldOrder, ...]:
    if day_first is None:
        return FIELD_ORDERS
    return ("dmy",) if day_first else ("mdy",)


def _refuse_days_without_years(written: Sequence[RawDate | None], texts: Sequence[str]) -> None:
    """Jan-05, Jan-06, ... Feb-01 are days, which would pass for months of 2005, 2006 and 2001."""
    months = [w.month for w in written if w and w.lacks_century and w.grain is Frequency.MONTHLY]
    if len(set(months)) > 1 and np.mean(np.diff(months) == 0) > 0.5:
        raise DataError(
            f"Dates such as {quoted(texts[0])} seem to be days without a year. Add the year, "
            'or if they are months of two-digit years, say so, as in date_format = "%b-%y".'
        )


def _without_stray_month_13(
    written: list[RawDate | None], texts: Sequence[str]
) -> list[RawDate | None]:
    """Month 13 is a mistake unless it is coded M13, or is the only odd month in several years."""
    odd = {i: w for i, w in enumerate(written) if w and w.month > 12}
    if len(odd) > 1 and all(w.month == 13 and not w.lacks_century for w in odd.values()):
        return written
    return [None if i in odd and texts[i][-3:] != "M13" else w for i, w in enumerate(written)]


def _compose(written: Sequence[RawDate | None], codes: Ints) -> ReadDates:
    """The date of each row, from the distinct dates and each row's index among them."""
    fields = [
        (date.year, date.month, date.day, GRAINS.index(date.grain), date.lacks_century)
        for date in (date or _NOT_A_DATE for date in written)
    ]
    distinct = np.array(fields, np.int64).reshape(-1, 5)
    # Without centuries the same text may stand for two dates, so each row is worked out.
    by_row = distinct[:, 4].any()
    year, month, day, grain, lacks_century = (distinct[codes] if by_row else distinct).T
    is_total = (month == 13) & (grain == GRAINS.index(Frequency.MONTHLY))
    month[is_total], grain[is_total] = 1, YEAR_TOTAL
    is_plausible = (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    short = lacks_century.astype(bool) & is_plausible
    if short.any():
        year[short] = _add_centuries(year[short])

    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1)
    days[~is_plausible | (year < 1) | (days.astype("datetime64[M]") != months)] = "NaT"
    return ReadDates(days, grain) if by_row else ReadDates(days[codes], grain[codes])


def _add_centuries(years: Ints) -> Ints:
    """Keep two-digit years in one unbroken run, ending as late as is believable."""
    run = np.unwrap(years, period=100).astype(np.int64)
    steps = np.diff(run)
    used = np.unique(years)
    starts_again = np.ptp(run) >= 100 > len(used)
    if starts_again or ((steps > 0).any() and (steps < 0).any()):
        # The rows are not one ordered series, so the run starts after the most unused years.
        first = used[np.argmax(np.diff(used, prepend=used[-1] - 100))]
        run = first + (years - first) % 100
    latest = dt.date.today().year + _YEARS_AHEAD
    return run + (latest - int(run.max())) // 100 * 100


def _choose(readings: Sequence[ReadDates], labels: Cells) -> ReadDates:
    """Of the readings as month-, day- and year-first, the one that makes a regular series."""
    if len(readings) == 1:
        return readings[0]
    valid = [int(reading.is_valid.sum()) for reading in readings]
    fills = {
        reading: calendar_fill(reading.days)
        for reading, count in zip(readings, valid, strict=True)
        if count >= 0.9 * max(valid)
    }
    complete = [r for r, count in zip(readings, valid, strict=True) if count == max(valid)]
    best = max(complete, key=lambda reading: (fills[reading], _marks_months(reading.days)))
    # One mistyped date must be reported, and not turn all the others around.
    fullest = max(fills, key=fills.__getitem__)
    if fills[fullest] > _CLEARLY_FULLER * fills[best]:
        return fullest

    for rival in complete:
        is_beaten = fills[best] > _CLEARLY_FULLER * fills[rival] or (
            _marks_months(best.days) and not _marks_months(rival.days)
        )
        if not is_beaten and not give_same_periods(best.days, rival.days):
            row = np.flatnonzero(best.is_valid & (best.days != rival.days))[0]
            raise DataError(
                f"The date {quoted(labels[row])} may be {best.days[row]} or {rival.days[row]}, "
                "and the other dates do not settle it. Set day_first = true or false, "
                "or give a date_format."
            )
    return best


def _marks_months(days: Dates) -> bool:
    """Whether all are first days of months, or all are last days."""
    days = days[~np.isnat(days)]
    return any(bool((edge == edge.astype("datetime64[M]")).all()) for edge in (days, days + 1))

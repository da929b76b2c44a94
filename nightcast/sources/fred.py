"""Series, their ALFRED history, and search, from the Federal Reserve Bank of St. Louis."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from nightcast.arrays import Dates
from nightcast.config.sources import FredSource
from nightcast.errors import NightcastError, SourceError
from nightcast.history import History
from nightcast.periods import Frequency
from nightcast.series import SeriesInfo, TimeSeries
from nightcast.sources.assembly import assemble
from nightcast.sources.fred_client import FRED, FredClient, no_vintages
from nightcast.sources.pulled import Pulled
from nightcast.sources.weekdays import remark_on_dates, weeks_among

# FRED's terms prescribe these words.
FRED_NOTICE = (
    "This product uses the FRED® API but is not endorsed or certified by the "
    "Federal Reserve Bank of St. Louis."
)

# FRED refuses over 2,000 a request. The margin allows for the ends of a window and a new release.
VINTAGES_PER_REQUEST = 1_900

# FRED calls both kinds of daily data "D", so the dates decide.
_FREQUENCIES = {
    "A": Frequency.ANNUAL,
    "Q": Frequency.QUARTERLY,
    "M": Frequency.MONTHLY,
    "W": Frequency.WEEKLY,
    "D": None,
}
_IS_ADJUSTED = {"SA": True, "SAAR": True, "SSA": True, "NSA": False, "NSAAR": False}
# FRED's names for the fields of a Match.
_MATCH_FIELDS = (
    *("id", "frequency_short", "seasonal_adjustment_short", "observation_start"),
    *("observation_end", "title", "units"),
)


@dataclass(frozen=True)
class Match:
    """A series that a search found."""

    id: str
    frequency: str | None
    adjustment: str | None
    start: dt.date | None
    end: dt.date | None
    title: str | None
    units: str | None


def pull_fred(source: FredSource) -> Pulled:
    client = FredClient()
    with FRED.breaker.watching(), _reading():
        about = client.get_series_info(source.id).to_dict()
        frequency = _frequency(about, source.id)
        values = client.get_series(source.id)
        if values.isna().all():
            raise SourceError(f"FRED has no values for {source.id}. Check it on FRED's website.")
        is_adjusted = _IS_ADJUSTED.get(about.get("seasonal_adjustment_short"))
        dates, numbers = np.array(values.index, "datetime64[D]"), values.to_numpy(np.float64)
        series = assemble(dates, numbers, frequency, is_adjusted)
        days = np.unique(dates[~np.isnan(numbers)])
        vintages = _history(client, source.id, series, days) if source.vintages else None
    notes = about.get("notes")
    if remark := remark_on_dates(dates, numbers, series):
        notes = f"As read by Nightcast: {remark}. {notes or ''}".rstrip()
    info = SeriesInfo(about.get("title") or source.id, about.get("units"), notes)
    return Pulled(source.id, info, series, vintages)


def search_fred(words: str, limit: int) -> list[Match]:
    """The series that best match `words`."""
    with _reading():
        found = FredClient().search(words, limit=limit)
    if found is None:
        return []
    found = found[list(_MATCH_FIELDS)].astype(object)
    return [Match(*row) for row in found.where(found.notna(), None).to_numpy().tolist()]


@contextmanager
def _reading() -> Iterator[None]:
    """Report well-formed XML that lacks a field, or has rubbish in one, as a bad reply."""
    try:
        yield
    except NightcastError:
        raise
    except (ValueError, TypeError, KeyError):
        raise FRED.garbled("a reply with missing or malformed fields") from None


def _frequency(about: Mapping[str, str], series_id: str) -> Frequency | None:
    code = about.get("frequency_short", "D")
    if code not in _FREQUENCIES:
        raise SourceError(
            f"{series_id} has the frequency {FRED.excerpt(about.get('frequency', code))}. "
            "Choose a series that is daily, weekly, monthly, quarterly or annual."
        )
    return _FREQUENCIES[code]


def _history(client: FredClient, series_id: str, latest: TimeSeries, days: Dates) -> History:
    """Every value that ALFRED holds, placed as the values of `latest` were from their `days`.

    It clips spans to each window, so they are joined again.
    """
    windows = _windows(client.get_series_vintage_dates(series_id))
    rows = [
        row
        for first, last in windows
        for row in client.get_validity_spans(series_id, first, last)
        if row["value"] != client.nan_char
    ]
    if not rows:
        raise no_vintages(series_id)
    dates, first_days, last_days = (
        np.array([row[name] for row in rows], "datetime64[D]")
        for name in ("date", "realtime_start", "realtime_end")
    )
    is_current = last_days == np.datetime64(client.latest_realtime_end)
    is_weekly = latest.frequency is Frequency.WEEKLY
    history = History(
        calendar=latest.calendar,
        periods=weeks_among(dates, days) if is_weekly else latest.calendar.periods(dates),
        values=np.array([float(row["value"]) for row in rows]),
        valid_from=first_days,
        valid_to=np.where(
            is_current, np.datetime64("NaT", "D"), last_days + np.timedelta64(1, "D")
        ),
        is_adjusted=latest.is_adjusted,
    )
    if latest.frequency is Frequency.BUSINESS_DAILY:
        history = history.rows(np.is_busday(dates))
    return history.joined()


def _windows(vintage_dates: Sequence[dt.date]) -> list[tuple[str, str]]:
    """First and last days that cover all time, each pair spanning few enough vintages.

    The last window ends on FRED's "for ever". Our today could be ahead of FRED's, and be refused.
    """
    joins = sorted(vintage_dates)[VINTAGES_PER_REQUEST::VINTAGES_PER_REQUEST]
    firsts = [FredClient.earliest_realtime_start, *map(str, joins)]
    lasts = [*(str(day - dt.timedelta(days=1)) for day in joins), FredClient.latest_realtime_end]
    return list(zip(firsts, lasts, strict=True))

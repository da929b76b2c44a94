"""What the stand-in FRED holds: each series with its whole history of releases."""

import csv
import datetime as dt
import json
from dataclasses import dataclass, field

import pandas as pd

from tests.support.stand_in.synthetic import synthetic_values

FOR_EVER = "9999-12-31"
MISSING = "."

# Title, frequency and adjustment. Any other id is monthly, and adjusted unless it says NSA.
CATALOGUE = {
    "CPIAUCNS": ("Consumer Price Index: All Items", "M", "NSA"),
    "CPIAUCSL": ("Consumer Price Index: All Items", "M", "SA"),
    "DGS10": ("10-Year Treasury Yield", "D", "NSA"),
    "GDP": ("Gross Domestic Product", "Q", "SAAR"),
    "GDPA": ("Gross Domestic Product", "A", "NSA"),
    "GDPC1": ("Real Gross Domestic Product", "Q", "SAAR"),
    "HOUST": ("Housing Starts", "M", "SAAR"),
    "HOUSTNSA": ("Housing Starts", "M", "NSA"),
    "ICNSA": ("Initial Claims", "W", "NSA"),
    "ICSA": ("Initial Claims", "W", "SA"),
    "INDPRO": ("Industrial Production", "M", "SA"),
    "NA000335Q": ("Gross Private Domestic Investment", "Q", "NSA"),
    "ND000334Q": ("Real Gross Domestic Product", "Q", "NSA"),
    "PAYEMS": ("All Employees, Total Nonfarm", "M", "SA"),
    "RSXFSN": ("Advance Retail Sales", "M", "NSA"),
    "UNRATE": ("Unemployment Rate", "M", "SA"),
    "UNRATENSA": ("Unemployment Rate", "M", "NSA"),
}
_SYNTHETIC_RELEASES = 40


@dataclass
class FredSeries:
    """`releases` maps each vintage date to the values, as text, that it added or changed."""

    title: str
    frequency: str = "M"
    adjustment: str = "SA"
    releases: dict[str, dict[str, str]] = field(default_factory=dict)

    def spans(self):
        """Each value as (date, first day, last day, value), by date and then by release."""
        changes = {}
        for day, values in sorted(self.releases.items()):
            for date, value in values.items():
                changes.setdefault(date, []).append((day, value))
        for date, steps in sorted(changes.items()):
            last_days = [*(_day_before(day) for day, _ in steps[1:]), FOR_EVER]
            for (first, value), last in zip(steps, last_days, strict=True):
                yield date, first, last, value

    @property
    def latest(self):
        """The current values by date, with None for a blank."""
        current = ((date, value) for date, _, last, value in self.spans() if last == FOR_EVER)
        return {date: None if value == MISSING else float(value) for date, value in current}


def load_series(series_id, data):
    """The real series if the folder `data` has it, else a synthetic one."""
    usual = (f"Series {series_id}", "M", "NSA" if "NSA" in series_id else "SA")
    series = FredSeries(*CATALOGUE.get(series_id, usual))
    series.releases = (data and _real(series_id, data)) or _synthetic(series_id, series)
    return series


def _real(series_id, data):
    if series_id == "GDP":
        recording = json.loads((data / "http/fred/observations_GDP_all_releases.json").read_text())
        releases = {}
        for row in recording["observations"]:
            releases.setdefault(row["realtime_start"], {})[row["date"]] = row["value"]
        return releases
    if (download := data / "fred" / f"{series_id}.csv").exists():
        _, *rows = csv.reader(download.read_text().splitlines())
    else:
        panel = pd.read_csv(data / "fredmd/2026-02-MD.csv", skiprows=[1], dtype=str).fillna("")
        if series_id not in panel:
            return None
        rows = list(zip(pd.to_datetime(panel.sasdate).astype(str), panel[series_id], strict=True))
    return {rows[-1][0]: {date: value or MISSING for date, value in rows}}


def _synthetic(series_id, series):
    """Each recent release adds a value that is 1 too low, and corrects the one before."""
    values = synthetic_values(series_id, series.frequency, series.adjustment != "NSA")
    dates = list(values)
    first = len(dates) - _SYNTHETIC_RELEASES
    releases = {dates[first]: {date: str(values[date]) for date in dates[:first]}}
    days = [*dates[first + 1 :], _day_before(str(dt.date.today()))]
    for place, day in enumerate(days, first):
        new, old = dates[place], dates[place - 1]
        changes = releases.setdefault(day, {})
        changes[new] = f"{values[new] - 1:.1f}"
        if place > first:
            changes[old] = str(values[old])
    return releases


def _day_before(day):
    return str(dt.date.fromisoformat(day) - dt.timedelta(days=1))

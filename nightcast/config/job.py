"""A whole config, resolved: defaults merged, id lists expanded and paths made absolute."""

import datetime as dt
from pathlib import Path
from typing import Literal

from nightcast.config.models import Table
from nightcast.config.settings import ForecastSettings
from nightcast.config.sources import SourceSpec
from nightcast.periods import Frequency


class Shape(Table):
    """Which part of a source's series is used, and at what frequency."""

    frequency: Frequency | None = None
    aggregate: Literal["mean", "sum", "last"] = "mean"
    start: dt.date | None = None
    end: dt.date | None = None


class SeriesEntry(Table):
    """One configured series, or with `column = "*"` every series of a file."""

    name: str
    source: SourceSpec
    shape: Shape = Shape()
    settings: ForecastSettings = ForecastSettings()
    stale_after: int | None = None


class Schedule(Table):
    cron: str = "0 2 * * *"
    timezone: str = "UTC"


class Job(Table):
    """Everything that a run is asked to do. `text` is the config as it was written."""

    database: Path
    series: tuple[SeriesEntry, ...]
    schedule: Schedule = Schedule()
    report: Path | None = None
    text: str = ""

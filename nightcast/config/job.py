"""A whole config, resolved: defaults merged, id lists expanded and paths made absolute."""

import datetime as dt
from functools import cached_property
from pathlib import Path
from typing import Annotated, Literal, get_args

from pydantic import SecretStr, ValidationInfo, field_validator

from nightcast.config.dates import FirstDay, LastDay, SpeltFrequency
from nightcast.config.limits import MAX_LOOKBACK
from nightcast.config.schedule import Schedule
from nightcast.config.settings import ForecastSettings
from nightcast.config.sources import SampleSource, SourceSpec
from nightcast.config.table import Table
from nightcast.config.values import choice, whole

_Aggregate = Literal["mean", "sum", "last"]
_AGGREGATE_ALIASES = {"avg": "mean", "average": "mean", "total": "sum", "eop": "last"}

StaleAfter = Annotated[int, whole(1, MAX_LOOKBACK)]


class Shape(Table):
    """Which part of a source's series is used, and at what frequency."""

    frequency: SpeltFrequency | None = None
    """A coarser frequency to convert to. By default the source's own is kept."""
    aggregate: Annotated[_Aggregate, choice(get_args(_Aggregate), **_AGGREGATE_ALIASES)] = "mean"
    """How values are combined for `frequency`. Incomplete periods are left out."""
    start: FirstDay | None = None
    """The first day, month, quarter or year to use."""
    end: LastDay | None = None
    """The last day, month, quarter or year to use."""
    fill_gaps: Annotated[int, whole(0, MAX_LOOKBACK)] = 0
    """The longest gap to bridge with a straight line before converting to `frequency`."""

    @field_validator("end")
    @classmethod
    def _follows_start(cls, end: dt.date | None, info: ValidationInfo) -> dt.date | None:
        start = info.data.get("start")
        if start and end and end < start:
            raise ValueError(f"{end} is before the start, {start}.")
        return end


class SeriesEntry(Table):
    """One configured series, or with `column = "*"` every series of a file.

    `table` is the config's name for it, which the members of a list of ids share.
    """

    name: str
    table: str
    source: SourceSpec
    shape: Shape = Shape()
    settings: ForecastSettings = ForecastSettings()
    stale_after: StaleAfter | None = None

    @property
    def can_go_stale(self) -> bool:
        """False for a series that is not expected to get new values."""
        return self.shape.end is None and not isinstance(self.source, SampleSource)

    @property
    def has_vintages(self) -> bool:
        """Whether its history goes back before Nightcast saw it, for backtests in real time."""
        return bool(getattr(self.source, "vintages", False))

    @cached_property
    def shape_json(self) -> str:
        return self.shape.model_dump_json()

    @cached_property
    def settings_json(self) -> str:
        return self.settings.canonical_json()

    def idle_keys(self) -> dict[str, str]:
        idle = self.settings.idle_keys()
        if self.stale_after and not self.can_go_stale:
            idle["stale_after"] = "has no effect with `end`, or on sample data. Remove it."
        return idle

    @property
    def is_wildcard(self) -> bool:
        """Whether it stands for all of its source's series, each under the source's name."""
        return getattr(self.source, "column", None) == "*"


class Job(Table):
    """Everything that a run is asked to do.

    `text` is the config as it was written, less secrets, and `folder` is where it lies.
    """

    database: Path
    series: tuple[SeriesEntry, ...]
    schedule: Schedule = Schedule()
    report: Path | None = None
    webhook: SecretStr | None = None
    text: str = ""
    folder: Path | None = None
    warnings: tuple[str, ...] = ()

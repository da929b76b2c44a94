"""A whole config, resolved: defaults merged, id lists expanded and paths made absolute."""

import datetime as dt
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, SecretStr, ValidationInfo, field_validator

from nightcast.config.dates import FirstDay, LastDay, SpeltFrequency
from nightcast.config.limits import MAX_LOOKBACK
from nightcast.config.scenarios import Scenario
from nightcast.config.schedule import Schedule
from nightcast.config.settings import Aggregate, ForecastSettings
from nightcast.config.sources import DerivedSource, SampleSource, SourceSpec
from nightcast.config.table import Table
from nightcast.config.values import as_list, choice, read_name, whole
from nightcast.measures import OTHER_NAMES, Measure

EVERY_SERIES = "*"

_Name = Annotated[str, BeforeValidator(read_name)]


class Shape(Table):
    """Which part of a source's series is used, and at what frequency."""

    frequency: SpeltFrequency | None = None
    """A coarser frequency to convert to. By default the source's own is kept."""
    aggregate: Aggregate = "mean"
    start: FirstDay | None = None
    """The first day, month, quarter or year to use."""
    end: LastDay | None = None
    """The last day, month, quarter or year to use."""
    fill_gaps: Annotated[int, whole(0, MAX_LOOKBACK)] = 0
    """The longest gap to bridge with a straight line before converting to `frequency`."""
    adjusted: bool | None = None
    """Whether the series is seasonally adjusted. By default, what its source says."""

    def keeps(self, day: dt.date) -> bool:
        return (self.start or day) <= day <= (self.end or day)

    @field_validator("end")
    @classmethod
    def _follows_start(cls, end: dt.date | None, info: ValidationInfo) -> dt.date | None:
        start = info.data.get("start")
        if start and end and end < start:
            raise ValueError(f"{end} is before the start, {start}.")
        return end


class Role(Table):
    """What a series is for, and how it is shown."""

    forecast: bool = True
    """Whether to forecast it. If not, it is stored, and other series can use it."""
    related: Annotated[
        tuple[_Name, ...], BeforeValidator(as_list, json_schema_input_type=str | list[str])
    ] = ()
    """Series ids or table names that may help to forecast it. "*" is every other series."""
    stale_after: Annotated[int, whole(1, MAX_LOOKBACK)] | None = None
    """How many periods may pass with no new value. The default depends on the frequency."""
    title: _Name | None = None
    """What people call it. By default, what its source says."""
    units: _Name | None = None
    """Its units. By default, what its source says."""
    headline: Annotated[str, choice([each.value for each in Measure], **OTHER_NAMES)] | None = None
    """The measure that the report and the digest lead with."""
    overrides: dict[str, Any] = Field(default_factory=dict)
    """Keys for single members of a list of ids or of column = "*", by series id."""


class SeriesEntry(Role):
    """One configured series, or with `column = "*"` every series of a file.

    `table` is the config's name for it, which the members of a list of ids share.
    """

    name: str
    table: str
    source: SourceSpec
    shape: Shape = Shape()
    settings: ForecastSettings = ForecastSettings()
    overrides: dict[str, "SeriesEntry"] = Field(default_factory=dict)

    @property
    def can_go_stale(self) -> bool:
        """False for a series that is not expected to get new values."""
        return self.shape.end is None and not isinstance(self.source, SampleSource)

    @property
    def has_vintages(self) -> bool:
        """Whether its history goes back before Nightcast saw it, for backtests in real time."""
        return bool(getattr(self.source, "vintages", False))

    @property
    def formula_names(self) -> list[str]:
        return self.source.parsed.names if isinstance(self.source, DerivedSource) else []

    @property
    def predictor_names(self) -> list[str]:
        return [predictor.series for predictor in self.settings.predictors]

    def for_member(self, series_id: str) -> "SeriesEntry":
        """With its overrides. A predictor that many series share passes by itself."""
        entry = self.overrides.get(series_id, self)
        if series_id not in entry.predictor_names:
            return entry
        others = tuple(each for each in entry.settings.predictors if each.series != series_id)
        settings = entry.settings.model_copy(update={"predictors": others})
        keys = {key: getattr(entry, key) for key in SeriesEntry.model_fields}
        return SeriesEntry.model_validate(keys | {"settings": settings})

    @property
    def with_overrides(self) -> list["SeriesEntry"]:
        return [self, *self.overrides.values()]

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
    scenarios: dict[str, Scenario] = Field(default_factory=dict)
    schedule: Schedule = Schedule()
    report: Path | None = None
    webhook: SecretStr | None = None
    posts_digest: bool = False
    text: str = ""
    folder: Path | None = None
    warnings: tuple[str, ...] = ()

"""The keys of a config file that are outside its series, and those that only the file has."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import urlsplit

from pydantic import BeforeValidator, Field, SecretStr, field_validator

from nightcast.config import DEFAULT_DATABASE
from nightcast.config.job import Role, Shape
from nightcast.config.scenarios import Scenario
from nightcast.config.schedule import Schedule
from nightcast.config.settings import ForecastSettings
from nightcast.config.table import Table
from nightcast.config.values import read_path

_Path = Annotated[Path, BeforeValidator(read_path)]


class Notify(Table):
    """Where failed and stale series are reported."""

    webhook: SecretStr | None = None
    """An address to post to. NIGHTCAST_WEBHOOK_URL keeps it out of the config."""
    digest: bool = False
    """Post the digest after every run, and not only word of trouble."""

    @field_validator("webhook")
    @classmethod
    def _is_an_address(cls, webhook: SecretStr) -> SecretStr:
        with suppress(ValueError):  # urlsplit's complaint would quote the secret
            address = urlsplit(webhook.get_secret_value())
            if address.scheme in ("http", "https") and address.hostname:
                return webhook
        raise ValueError("must be an address that starts with https:// or http://.")


class Document(Table):
    """A Nightcast config."""

    database: _Path = DEFAULT_DATABASE
    """The published database. Like every path, it is relative to the config."""
    report: _Path | None = None
    """A folder in which each run refreshes the HTML report."""
    schedule: Schedule = Schedule()
    """When `nightcast schedule` runs the config."""
    notify: Notify = Notify()
    """Where failed and stale series are reported."""
    defaults: dict[str, Any] = Field(default_factory=dict)
    """Series keys for every series that they fit and that does not set them."""
    series: dict[str, Any] = Field(default_factory=dict)
    """One table for each series. The table's name is the series_id."""
    scenarios: dict[str, Scenario] = Field(default_factory=dict)
    """One table for each scenario: the values that some series are supposed to take, by date."""

    @field_validator("series", mode="before")
    @classmethod
    def _are_named(cls, series: object) -> object:
        if isinstance(series, list):
            raise ValueError("each series needs a name. Write [series.NAME], not [[series]].")
        return series


# Beside its source's keys, a series' table holds the keys of these.
SERIES_PARTS: tuple[type[Table], ...] = (Shape, ForecastSettings, Role)

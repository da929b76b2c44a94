"""The series keys that decide its results, given its data."""

import datetime as dt
from typing import Literal

from pydantic import Field

from nightcast.config.models import ArmaSpec, AutoSpec, ModelSpec, Table


class Event(Table):
    """Something that the user knows moved the series.

    A `pulse` lasts from `date` to `end` (one period by default); a `step` lasts from `date` on.
    """

    name: str
    date: dt.date
    end: dt.date | None = None
    kind: Literal["pulse", "step"] = "pulse"


class Treatment(Table):
    """What every model of a series is told about it."""

    transform: Literal["auto", "log", "none"] = "auto"
    events: tuple[Event, ...] = ()


def _default_models() -> dict[str, ModelSpec]:
    return {"auto": AutoSpec(), "arma": ArmaSpec()}


class ForecastSettings(Treatment):
    """How a series is modelled, tested and published. None stands for the default."""

    horizon: int | None = None
    holdout: int | None = None
    levels: tuple[float, ...] = (80.0, 95.0)
    refit: Literal["none", "estimate", "select"] = "estimate"
    window: int | None = None
    publish: str | None = None
    models: dict[str, ModelSpec] = Field(default_factory=_default_models)

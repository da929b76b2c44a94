"""The series keys that decide its results, given its data."""

import datetime as dt
import json
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from nightcast import information
from nightcast.config.country import read_country
from nightcast.config.dates import FirstDay, LastDay, read_days
from nightcast.config.limits import MAX_EVENTS, MAX_HOLDOUT, MAX_HORIZON, MAX_LOOKBACK, MAX_MODELS
from nightcast.config.models import ArmaSpec, AutoSpec, ModelSpec
from nightcast.config.spelling import plain_word, shown, suggestion
from nightcast.config.table import Table
from nightcast.config.values import (
    AGGREGATE_NAMES,
    as_list,
    choice,
    read_levels,
    read_name,
    read_whole,
    whole,
)
from nightcast.series import TimeSeries

if TYPE_CHECKING:
    from nightcast.models.model import Model

BEST = "best"
_SHORTEST_WINDOW = 3
_KINDS_THAT_USE_RELATED = {"auto", "bvar", "combination"}

_EventKind = Literal["pulse", "step"]
_Transform = Literal["auto", "log", "none"]
_Aggregate = Literal["mean", "sum", "last"]
Aggregate = Annotated[_Aggregate, choice(get_args(_Aggregate), **AGGREGATE_NAMES)]
_Refit = Literal["none", "estimate", "select"]


class Event(Table):
    """Something that the user knows moved the series.

    A `pulse` lasts from `date` to `end` (one period by default); a `step` lasts from `date` on.
    """

    name: Annotated[str, BeforeValidator(read_name)]
    """What the event is called in the results."""
    date: FirstDay
    """When it began. A pulse dated by a month, quarter or year lasts for all of it."""
    kind: Annotated[_EventKind, choice(get_args(_EventKind))] = "pulse"
    """Whether the effect passes ("pulse") or stays ("step")."""
    end: LastDay | None = None
    """When a pulse ended."""

    @model_validator(mode="before")
    @classmethod
    def _pulse_fills_its_period(cls, keys: Any) -> Any:
        if isinstance(keys, dict) and plain_word(keys.get("kind", "pulse")) == "pulse":
            with suppress(ValueError):  # the date's own validation reports it
                days = read_days(keys.get("date"))
                return keys if days.first == days.last else {"end": days.last, **keys}
        return keys

    @field_validator("end")
    @classmethod
    def _ends_a_pulse(cls, end: dt.date | None, info: ValidationInfo) -> dt.date | None:
        if end and info.data.get("kind") == "step":
            raise ValueError('a step has no end. Remove it, or set kind = "pulse".')
        if end and end < info.data.get("date", end):
            raise ValueError(f"{end} is before the event's date, {info.data['date']}.")
        return end


def _read_window(value: object) -> int | None:
    if value is None or plain_word(value) == "expanding":
        return None
    return read_whole(value, _SHORTEST_WINDOW, MAX_LOOKBACK)


def _default_models() -> dict[str, ModelSpec]:
    return {"auto": AutoSpec(), "arma": ArmaSpec()}


class ForecastSettings(Table):
    """How a series is modelled, tested and published. None stands for the default."""

    transform: Annotated[_Transform, choice(get_args(_Transform), false="none")] = "auto"
    """Whether models work on logs. "auto" decides from the data."""
    events: Annotated[tuple[Event, ...], BeforeValidator(as_list)] = ()
    """Dated events, for the models that have "events" among their regressors."""
    country: Annotated[
        str | None, BeforeValidator(read_country, json_schema_input_type=str | Literal[False])
    ] = None
    """Whose holidays the series keeps, as "US" or "US-TX". Default the source's country, if any."""
    aggregate: Aggregate = "mean"
    """How values combine into coarser periods: for `frequency`, and in the measures."""
    horizon: Annotated[int, whole(1, MAX_HORIZON)] | None = None
    """How many periods ahead to forecast. The default depends on the frequency."""
    holdout: Annotated[int, whole(0, MAX_HOLDOUT)] | None = None
    """How many final periods the backtest holds out. 0 turns it off."""
    levels: Annotated[
        tuple[float, ...],
        BeforeValidator(read_levels, json_schema_input_type=list[float | str] | float | str),
    ] = (80.0, 95.0)
    """The levels in `forecast_intervals`, as 95 or 0.95."""
    refit: Annotated[_Refit, choice(get_args(_Refit), false="none")] = "estimate"
    """What is redone at each origin of the backtest: nothing, the estimates, or the choice too."""
    window: Annotated[
        int | None, BeforeValidator(_read_window, json_schema_input_type=int | Literal["expanding"])
    ] = None
    """The length of a rolling sample, in periods. Default "expanding"."""
    models: dict[str, ModelSpec] = Field(default_factory=_default_models)
    """The models to fit, by name. Default "auto" and "arma"."""
    publish: str | None = None
    """The model that `forecasts` shows, or "best" to choose by backtest. Default the first."""

    @field_validator("events")
    @classmethod
    def _are_distinct(cls, events: tuple[Event, ...]) -> tuple[Event, ...]:
        if len(events) > MAX_EVENTS:
            raise ValueError(f"has {len(events)} events, and the limit is {MAX_EVENTS}.")
        names = [event.name for event in events]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"two events are called {shown(repeated[0])}. Rename one.")
        return tuple(sorted(events, key=lambda event: (event.date, event.name)))

    @field_validator("models")
    @classmethod
    def _are_usable(cls, models: dict[str, ModelSpec]) -> dict[str, ModelSpec]:
        if not 1 <= len(models) <= MAX_MODELS:
            raise ValueError(f"must hold from 1 to {MAX_MODELS} models, not {len(models)}.")
        if BEST in map(read_name, models):
            raise ValueError(f'no model can be called "{BEST}", which `publish` reserves.')
        return models

    @field_validator("publish")
    @classmethod
    def _names_a_model(cls, publish: str | None, info: ValidationInfo) -> str | None:
        if publish is None or "models" not in info.data or publish in info.data["models"]:
            return publish
        if plain_word(publish) in info.data["models"]:
            return plain_word(publish)
        if plain_word(publish) != BEST:
            options = [*info.data["models"], BEST]
            raise ValueError(f"no model is called {shown(publish)}. {suggestion(publish, options)}")
        if info.data.get("holdout") == 0:
            raise ValueError('"best" needs the backtest that holdout = 0 turns off. Name a model.')
        return BEST

    @property
    def to_publish(self) -> str:
        """The name of the model to publish, or `BEST`."""
        return self.publish or next(iter(self.models))

    def idle_keys(self) -> dict[str, str]:
        """Keys that are set to no effect, and why. They have always been accepted, so they warn."""
        is_set = {"refit": self.refit != "estimate", "window": self.window is not None}
        why = "has no effect, as holdout = 0 turns the backtest off. Remove one."
        return {key: why for key in is_set if is_set[key] and self.holdout == 0}

    def fault_with_related(self, has_related: bool) -> str | None:
        kinds = {spec.kind for spec in self.models.values()}
        if has_related and not kinds & _KINDS_THAT_USE_RELATED:
            return 'no model uses them. Add an "auto" or "bvar" model.'
        return 'is missing, and "bvar" needs some.' if "bvar" in kinds and not has_related else None

    def model(self, name: str) -> "Model":
        return self.models[name].model(self.transform)

    def information(self, series: TimeSeries) -> information.InformationSet:
        """The series, with what these keys tell every model about it."""
        events = tuple(information.Event(**dict(event)) for event in self.events)
        return information.InformationSet(series, events, country=self.country)

    def canonical_json(self) -> str:
        """Text that is the same for the same settings, however they were spelt or ordered."""
        keys = self.model_dump(mode="json") | {"publish": self.to_publish}
        return json.dumps(keys, sort_keys=True)

"""The series keys that decide its results, given its data."""

import json
from math import inf
from typing import TYPE_CHECKING, Annotated, Literal, get_args

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from nightcast.config.country import read_country
from nightcast.config.events import Event
from nightcast.config.limits import MAX_EVENTS, MAX_HOLDOUT, MAX_HORIZON, MAX_LOOKBACK, MAX_MODELS
from nightcast.config.models import ArmaSpec, AutoSpec, ModelSpec
from nightcast.config.predictors import Predictors
from nightcast.config.spelling import plain_word, shown, suggestion
from nightcast.config.table import Table
from nightcast.config.values import (
    AGGREGATE_NAMES,
    as_list,
    choice,
    read_choice,
    read_levels,
    read_name,
    read_real,
    read_whole,
    whole,
)
from nightcast.information import SHAPES, InformationSet, ShapeName
from nightcast.series import TimeSeries

if TYPE_CHECKING:
    from nightcast.models.model import Model

BEST = "best"
_SHORTEST_WINDOW = 3
_KINDS_THAT_USE_RELATED = {"auto", "bvar", "combination"}

_Transform = Literal["auto", "log", "none"]
_Aggregate = Literal["mean", "sum", "last"]
Aggregate = Annotated[_Aggregate, choice(get_args(_Aggregate), **AGGREGATE_NAMES)]
_Refit = Literal["none", "estimate", "select"]


def _read_bounds(value: object) -> tuple[float | None, float | None] | None:
    """An open side is None, since JSON has no infinity."""
    if value is None or value is False:
        return None
    if len(ends := as_list(value)) != 2:
        raise ValueError(f"must be a lowest and a highest value, as [0, inf], not {shown(value)}.")
    low = -inf if ends[0] is None else read_real(ends[0])
    high = inf if ends[1] is None else read_real(ends[1])
    if not low < high:
        raise ValueError(f"must rise from the lowest value to the highest, not {shown(value)}.")
    return (None if low == -inf else low, None if high == inf else high)


def _read_shapes(value: object) -> tuple[str, ...]:
    if isinstance(value, bool):
        return SHAPES if value else ()
    wanted = {read_choice(name, SHAPES) for name in as_list(value)}
    return tuple(shape for shape in SHAPES if shape in wanted)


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
    """Dated events. One with no stated effect needs a model with "events" among its regressors."""
    predictors: Predictors = ()
    """Series to regress on: ids, or tables with `series`, `lags` and `known_ahead`."""
    country: Annotated[
        str | None, BeforeValidator(read_country, json_schema_input_type=str | Literal[False])
    ] = None
    """Whose holidays the series keeps, as "US" or "US-TX". Default the source's country, if any."""
    aggregate: Aggregate = "mean"
    """How values combine into coarser periods: for `frequency`, and in the measures."""
    bounds: Annotated[
        tuple[float | None, float | None] | None,
        BeforeValidator(
            _read_bounds, json_schema_input_type=tuple[float | str, float | str] | Literal[False]
        ),
    ] = None
    """The lowest and highest value that any forecast or quantile may take, as [0, inf]."""
    detect: Annotated[
        tuple[ShapeName, ...],
        BeforeValidator(_read_shapes, json_schema_input_type=bool | ShapeName | list[ShapeName]),
    ] = SHAPES
    """The shapes to look for, such as a launch or a running total, or false. Default all."""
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
            raise ValueError(
                f"two events are called {shown(repeated[0])}. Rename one, or give one its dates."
            )
        return tuple(sorted(events, key=lambda event: (event.first_day, event.name)))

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
        idle = {key: why for key in is_set if is_set[key] and self.holdout == 0}
        if self.predictors and (unmoved := self._published_without_predictors()):
            idle["predictors"] = (
                f"has no effect on {unmoved}, whose forecast may be published. "
                'Publish an "auto", "sarima" or "arma" model.'
            )
        return idle

    def _published_without_predictors(self) -> str:
        specs = [spec for name, spec in self.models.items() if self.to_publish in (name, BEST)]
        members = [member for spec in specs for member in getattr(spec, "of", [spec])]
        return " or ".join(dict.fromkeys(m.kind for m in members if not m.uses_predictors))

    def fault_with_related(self, has_related: bool) -> str | None:
        kinds = {spec.kind for spec in self.models.values()}
        if has_related and not kinds & _KINDS_THAT_USE_RELATED:
            return 'no model uses them. Add an "auto" or "bvar" model.'
        return 'is missing, and "bvar" needs some.' if "bvar" in kinds and not has_related else None

    def model(self, name: str) -> "Model":
        return self.models[name].model(self.transform)

    def information(self, series: TimeSeries) -> InformationSet:
        """The series, with what these keys tell every model about it."""
        low, high = self.bounds or (None, None)
        return InformationSet(
            series,
            tuple(event.information() for event in self.events),
            country=self.country,
            bounds=(-inf if low is None else low, inf if high is None else high),
            detect=self.detect,
            predictors=tuple(predictor.information() for predictor in self.predictors),
        )

    def canonical_json(self) -> str:
        """Text that is the same for the same settings, however they were spelt or ordered."""
        keys = self.model_dump(mode="json") | {"publish": self.to_publish}
        return json.dumps(keys, sort_keys=True)

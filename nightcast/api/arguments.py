"""Reads keyword arguments by the config's rules, and names a bad one as it was typed."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from nightcast.config.job import Shape
from nightcast.config.limits import MAX_ORDER
from nightcast.config.load import settings_from
from nightcast.config.models import MODEL_KINDS
from nightcast.config.problems import validated
from nightcast.config.settings import ForecastSettings
from nightcast.config.spelling import suggestion
from nightcast.config.values import read_choice, read_whole
from nightcast.errors import ConfigError
from nightcast.periods import Frequency

_Value = TypeVar("_Value")


def one_model(model: str, model_keys: Mapping[str, Any], **series_keys: Any) -> ForecastSettings:
    """Settings with a single model, named for its kind. None leaves a key at its default."""
    kind = read_argument("model", read_choice, model, list(MODEL_KINDS))
    _refuse_foreign_keys(kind, model_keys, series_keys)
    try:
        return settings_from({**_given(series_keys), "models": {kind: _given(model_keys)}})
    except ConfigError as error:
        raise ConfigError(str(error).replace(f"models.{kind}.", "")) from None


def read_argument(name: str, reader: Callable[..., _Value], *arguments: Any) -> _Value:
    try:
        return reader(*arguments)
    except ValueError as error:
        raise ConfigError(f"{name}: {error}") from None


def read_frequency(frequency: str | None) -> Frequency | None:
    return validated(Shape, {"frequency": frequency}).frequency


def orders_up_to(name: str, largest: int) -> range:
    return range(read_argument(name, read_whole, largest, 0, MAX_ORDER) + 1)


def _given(keys: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value is not None}


def _refuse_foreign_keys(kind: str, keys: Iterable[str], series_keys: Iterable[str]) -> None:
    own = [key for key in MODEL_KINDS[kind].model_fields if key != "kind"]
    for key in keys:
        if key in own:
            continue
        if key == "kind":
            raise ConfigError("kind: is called model here.")
        if owners := [name for name, table in MODEL_KINDS.items() if key in table.model_fields]:
            options = " or ".join(f'model="{owner}"' for owner in owners)
            raise ConfigError(f"{key}: is not a key of {kind}. It needs {options}.")
        known = ["model", *series_keys, "frequency", "adjusted", *own]
        raise ConfigError(f"{key}: is not a known argument. {suggestion(key, known)}")

"""Reads the argument `predictors`."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from nightcast.api.inputs import named_series
from nightcast.errors import ConfigError
from nightcast.series import TimeSeries


def read_predictors(
    data: object, target: str
) -> tuple[list[dict[str, Any]], dict[str, TimeSeries]]:
    """The tables that a config would have, and the series that they name."""
    tables, found = [], dict[str, TimeSeries]()
    listed = data if isinstance(data, list | tuple) else [data]
    for item in () if data is None else listed:
        keys = item if isinstance(item, Mapping) and "series" in item else {"series": item}
        if isinstance(keys["series"], str):
            raise ConfigError(
                f"predictors: needs the data, as in frame[{keys['series']!r}], and not its name."
            )
        series = named_series("predictors", keys["series"])
        for name in _names_in(keys["series"]):
            if name not in series:
                raise ConfigError(f"predictors: {name} has no values. Remove it.")
        tables += [{**keys, "series": name} for name in series]
        found |= series
    if target in found:
        raise ConfigError(
            f"predictors: {target} is the series itself, whose past is in the model. Remove it."
        )
    return tables, found


def _names_in(data: Any) -> list[str]:
    if isinstance(data, list | tuple):
        return [name for each in data for name in _names_in(each)]
    return [str(name) for name in ([data.name] if isinstance(data, pd.Series) else data)]

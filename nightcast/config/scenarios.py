"""A scenario: future values that some series are supposed to take."""

import datetime as dt
from itertools import pairwise
from typing import Annotated

from pydantic import BeforeValidator

from nightcast.config.dates import read_days
from nightcast.config.values import read_real

# The first and last day for which a value is stated, and the value.
StatedValue = tuple[dt.date, dt.date, float]


def _read_path(values: object) -> object:
    if isinstance(values, tuple):
        return values
    if not isinstance(values, dict) or not values:
        raise ValueError('must give values by date, as in { "2027-01" = 6.0, "2027-02" = 6.25 }.')
    days = [(read_days(day), read_real(value)) for day, value in values.items()]
    stated = sorted((span.first, span.last, value) for span, value in days)
    for (_, last, _), (first, _, _) in pairwise(stated):
        if first <= last:
            raise ValueError(f"has two values for {first}. Remove one.")
    return tuple(stated)


Scenario = dict[
    str,
    Annotated[
        tuple[StatedValue, ...],
        BeforeValidator(_read_path, json_schema_input_type=dict[str, float]),
    ],
]

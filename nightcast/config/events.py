"""Reads the `events` key."""

import datetime as dt
from contextlib import suppress
from math import isfinite
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, ValidationInfo, field_validator, model_validator

from nightcast import information
from nightcast.config.dates import FirstDay, LastDay, read_days
from nightcast.config.limits import MAX_EVENT_DATES
from nightcast.config.spelling import plain_word, shown
from nightcast.config.table import Table
from nightcast.config.values import as_list, choice, read_name, read_real

_Kind = Literal["pulse", "step"]
_Spans = tuple[tuple[dt.date, dt.date], ...]


def _read_spans(value: object) -> _Spans:
    """The first and last day of each date, or of each pair of dates."""
    spans = set()
    for item in as_list(list(value) if hasattr(value, "dtype") else value):  # type: ignore[call-overload]
        ends = [read_days(end) for end in as_list(item)]
        if not 1 <= len(ends) <= 2 or ends[-1].last < ends[0].first:
            raise ValueError(f"{shown(item)} is not a date, or a first date and a later last one.")
        spans.add((ends[0].first, ends[-1].last))
    if len(spans) > MAX_EVENT_DATES:
        raise ValueError(f"has {len(spans):,} dates, and the limit is {MAX_EVENT_DATES:,}.")
    return tuple(sorted(spans))


def _read_effect(value: object) -> str | float | None:
    if value is None:
        return None
    text = value.strip().replace("−", "-") if isinstance(value, str) else ""
    with suppress(ValueError):
        number = read_real(text.removesuffix("%") or value)
        if isfinite(number) and not (text.endswith("%") and number < -100):
            return f"{number!r}%" if text.endswith("%") else number
    raise ValueError(
        f'must be a percentage from "-100%" up, or a number in the series\' units, '
        f"not {shown(value)}."
    )


class Event(Table):
    """Something that the user knows moved the series, or will.

    A `pulse` lasts from `date` to `end` (one period by default); a `step` lasts from `date` on.
    """

    name: Annotated[str, BeforeValidator(read_name)]
    """What the event is called in the results."""
    date: FirstDay | None = None
    """When it began. A pulse dated by a month, quarter or year lasts for all of it."""
    kind: Annotated[_Kind, choice(get_args(_Kind))] = "pulse"
    """Whether the effect passes ("pulse") or stays ("step")."""
    end: LastDay | None = None
    """When a pulse ended."""
    dates: Annotated[
        _Spans,
        BeforeValidator(_read_spans, json_schema_input_type=list[str | int | list[str | int]]),
    ] = ()
    """In place of `date`, each time that a pulse recurs: a date, or a first and a last one."""
    effect: Annotated[
        str | float | None, BeforeValidator(_read_effect, json_schema_input_type=str | float)
    ] = None
    """Its size in each period, as "-40%" or in the series' units. By default it is estimated."""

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
        if end and end < (info.data.get("date") or end):
            raise ValueError(f"{end} is before the event's date, {info.data['date']}.")
        return end

    @model_validator(mode="after")
    def _is_dated_one_way(self) -> Self:
        if not (self.date or self.dates):
            raise ValueError("needs a date, or dates if it recurs.")
        if self.dates and (self.date or self.end or self.kind == "step"):
            raise ValueError('has dates, so it takes no date, no end and no kind = "step".')
        return self

    @property
    def first_day(self) -> dt.date:
        return self.date or self.dates[0][0]

    def information(self) -> information.Event:
        size = None
        if isinstance(self.effect, str):
            size = information.Size(factor=1 + float(self.effect.removesuffix("%")) / 100)
        elif self.effect is not None:
            size = information.Size(offset=self.effect)
        return information.Event(self.name, self.first_day, self.kind, self.end, self.dates, size)

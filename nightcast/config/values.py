"""Values as people type them, each read into one canonical form.

A reader raises ValueError with the end of a sentence that starts with the key's place.
"""

import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field, WithJsonSchema

from nightcast.config.limits import MAX_LEVELS, MAX_NAME_LENGTH
from nightcast.config.spelling import plain_word, shown, suggestion
from nightcast.measures import OTHER_NAMES, Measure

_RANGE = re.compile(r"(\d{1,9})\s*(?:\.\.|-|–|:|to)\s*(\d{1,9})")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
AGGREGATE_NAMES = {"avg": "mean", "average": "mean", "total": "sum", "eop": "last"}


def as_list(value: object) -> list[Any]:
    """The items of a list, where a lone value stands for a list of one."""
    if isinstance(value, np.ndarray):
        return list(value.ravel().tolist())
    return list(value) if isinstance(value, list | tuple | range | set | frozenset) else [value]


def read_choice(
    value: object, options: Sequence[str], aliases: Mapping[str, str] | None = None
) -> str:
    """One of `options`, in any letter case and with spaces or hyphens for underscores."""
    word = plain_word(value)
    word = (aliases or {}).get(word, word)
    if word not in options:
        raise ValueError(f"{shown(value)} is not known. {suggestion(word, options)}")
    return word


def read_measure(value: object) -> Measure:
    return Measure(read_choice(value, list(Measure), OTHER_NAMES))


def read_whole(value: object, low: int, high: int) -> int:
    number = _read_number(value)
    if number is None or not number.is_integer():
        raise ValueError(f"must be a whole number, not {shown(value)}.")
    if not low <= number <= high:
        raise ValueError(f"must be from {low} to {high:,}, not {shown(value)}.")
    return int(number)


def read_real(value: object) -> float:
    number = _read_number(value)
    if number is None:
        raise ValueError(f"must be a number, not {shown(value)}.")
    return number


def read_range(value: object, low: int, high: int) -> tuple[int, ...]:
    """Ascending whole numbers, from a number, a range such as "0..8", or a list of either."""
    parts = value.split(",") if isinstance(value, str) else as_list(value)
    if not parts:
        raise ValueError(f'is empty. Give a number, a list or a range such as "{low}..{low + 2}".')
    return tuple(sorted({number for part in parts for number in _read_span(part, low, high)}))


def _read_span(part: object, low: int, high: int) -> range:
    span = _RANGE.fullmatch(part.strip()) if isinstance(part, str) else None
    if span is None and _read_number(part) is None:
        example = f'"{low}..{low + 2}"'
        raise ValueError(f"must be a number, a list or a range like {example}, not {shown(part)}.")
    ends = (int(span[1]), int(span[2])) if span else (part, part)
    first, last = (read_whole(end, low, high) for end in ends)
    if first > last:
        raise ValueError(f'{shown(part)} runs backwards. Write "{last}..{first}".')
    return range(first, last + 1)


def read_levels(value: object) -> tuple[float, ...]:
    """Ascending percentages, from any of 95, 0.95 and "95%"."""
    parts = value.split(",") if isinstance(value, str) else as_list(value)
    if not 1 <= len(parts) <= MAX_LEVELS:
        raise ValueError(f"must hold from 1 to {MAX_LEVELS} levels, such as [80, 95].")
    return tuple(sorted({_read_level(part) for part in parts}))


def _read_level(value: object) -> float:
    number = _read_number(value.strip().removesuffix("%") if isinstance(value, str) else value)
    if number is not None and number < 1 and "%" not in str(value):
        number = round(100 * number, 10)
    if number is None or not 1 < number < 100:
        raise ValueError(
            f"{shown(value)} is not a level. Give a percentage above 1 and below 100, "
            "as 95 or 0.95."
        )
    return number


def read_name(value: object) -> str:
    """The name of a series, a model or an event: any short line of text."""
    if not isinstance(value, str) or not value.strip():
        raise ValueError("a name must be text, and not blank.")
    if len(value) > MAX_NAME_LENGTH or _CONTROL.search(value):
        raise ValueError(f"a name must be one line of at most {MAX_NAME_LENGTH} characters.")
    return value


def read_path(value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise ValueError("must be a path in quotes.")
    # TOML reads the \n of "data\new.csv" as a line break.
    if _CONTROL.search(value):
        raise ValueError(
            "holds a control character. Write a path with / or in single quotes, "
            "as 'data\\new.csv'."
        )
    return value


def _read_number(value: object) -> float | None:
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real):
        return None
    try:
        return float(value)
    except (ValueError, OverflowError):
        return None


def choice(options: Sequence[str], **aliases: str) -> BeforeValidator:
    """Annotates a key that takes one of `options`."""
    return BeforeValidator(
        lambda value: read_choice(value, options, aliases),
        json_schema_input_type=Annotated[str, WithJsonSchema(choice_schema(options, aliases))],
    )


def choice_schema(options: Sequence[str], aliases: Iterable[str] = ()) -> dict[str, Any]:
    """JSON Schema that offers `options`, and accepts their other spellings too."""
    # Its patterns have no flag for letter case.
    words = re.sub("[a-z]", lambda c: f"[{c[0]}{c[0].upper()}]", "|".join([*options, *aliases]))
    spellings = {"type": "string", "pattern": f"^({words.replace('_', '[ _-]')})$"}
    off = [{"const": False}] if "false" in aliases else []
    return {"anyOf": [{"enum": list(options)}, spellings, *off]}


def whole(low: int, high: int) -> BeforeValidator:
    """Annotates a key that takes a whole number from `low` to `high`."""
    return BeforeValidator(
        lambda value: read_whole(value, low, high),
        json_schema_input_type=Annotated[int, Field(ge=low, le=high)],
    )


def whole_range(low: int, high: int) -> BeforeValidator:
    """Annotates a key that takes whole numbers from `low` to `high`."""
    return BeforeValidator(
        lambda value: read_range(value, low, high),
        json_schema_input_type=int | str | list[int | str],
    )

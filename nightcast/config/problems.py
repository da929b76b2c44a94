"""Collects everything that is wrong with a config, so that it is reported at once."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from pydantic import ValidationError

from nightcast.config.explanations import explain_error
from nightcast.config.spelling import shown
from nightcast.config.table import Table
from nightcast.errors import ConfigError

Place = tuple[str | int, ...]
T = TypeVar("T", bound=Table)

_MOST_SHOWN = 50


@dataclass(frozen=True)
class Problem:
    place: Place
    message: str

    def __str__(self) -> str:
        place = "".join(map(_step, self.place)).removeprefix(".")
        return f"{place}: {self.message}" if place else self.message


@dataclass
class Problems:
    """The problems found so far, in order."""

    found: list[Problem] = field(default_factory=list)

    def add(self, place: Place, message: str) -> None:
        self.found.append(Problem(place, message))

    def read(self, reader: Callable[[object], str], value: object, place: Place) -> str | None:
        """What `reader` makes of `value`, or None with its complaint noted."""
        try:
            return reader(value)
        except ValueError as error:
            self.add(place, str(error))
            return None

    def validate(self, table: type[T], keys: object, place: Place) -> T | None:
        """`keys` as a `table`, or None with its problems noted."""
        try:
            return table.model_validate(keys)
        except ValidationError as failure:
            for error in failure.errors():
                # Pydantic also lists each default that an earlier error kept it from computing.
                if error["type"] != "default_factory_not_called":
                    self.add((*place, *error["loc"]), explain_error(error, table))
            return None

    def raise_if_any(self, subject: str | None = None) -> None:
        """Raise one ConfigError that lists each distinct problem."""
        lines = list(dict.fromkeys(map(str, self.found)))
        if len(lines) == 1:
            raise ConfigError(f"{subject}: {lines[0]}" if subject else lines[0])
        if lines:
            heading = f"{subject} has" if subject else "There are"
            rest = [f"… and {len(lines) - _MOST_SHOWN:,} more."] if lines[_MOST_SHOWN:] else []
            listed = "".join(f"\n  {line}" for line in lines[:_MOST_SHOWN] + rest)
            raise ConfigError(f"{heading} {len(lines):,} problems:{listed}")


def validated(table: type[T], keys: object) -> T:
    """`keys` as a `table`. Raises ConfigError with every problem."""
    problems = Problems()
    record = problems.validate(table, keys, ())
    problems.raise_if_any()
    assert record is not None
    return record


def _step(step: str | int) -> str:
    if isinstance(step, int):
        return f"[{step + 1}]"
    return f".{step}" if re.fullmatch(r"[\w-]{1,60}", step) else f".{shown(step)}"

"""Says why a key or a value is refused, and what to write instead."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import get_args

from pydantic_core import ErrorDetails

from nightcast.config.document import SERIES_PARTS, Document
from nightcast.config.models import MODEL_KINDS
from nightcast.config.sources import SOURCES
from nightcast.config.spelling import nearest, shown
from nightcast.config.table import Table

_SECRET_KEY = re.compile(r"(.*[_-])?(api[_-]?)?(key|token)s?", re.IGNORECASE)
_EXPECTED = {
    "bool": "true or false",
    "dict": "a table",
    "finite": "a finite number",
    "float": "a number",
    "int": "a whole number",
    "model": "a table",
    "path": "a path in quotes",
    "string": "text in quotes",
    "tuple": "a list",
}


def unknown_key(key: str, value: object, valid: Sequence[str]) -> str:
    """Why `key` is refused among the keys `valid`, and what to write. Never quotes the value."""
    if any(_SECRET_KEY.fullmatch(str(name)) for name in (key, *_keys_of(value))):
        return (
            "API keys never go in the config. Set FRED_API_KEY or CENSUS_API_KEY in the "
            "environment or in .env."
        )
    if "source" in _keys_of(value) and not nearest(key, valid):
        return 'looks like a series. Write [series.NAME], or [series."A.B"] for a name with a dot.'
    if home := _home_of(key):
        return f"does not apply here. It {home}."
    if match := nearest(key, valid):
        return f'is not a known key. Did you mean "{match}"?'
    return f"is not a known key. The keys here are: {', '.join(valid)}."


def _keys_of(value: object) -> list[str]:
    return list(value) if isinstance(value, Mapping) else []


def _home_of(key: str) -> str | None:
    """Where a key that is spelt correctly belongs."""
    if sources := _having(key, SOURCES):
        return (
            f"is a key of series with source = {sources}" if key != "source" else "is a series key"
        )
    if kinds := _having(key, MODEL_KINDS):
        table = "a model's table, [series.NAME.models.NAME]"
        return f"belongs in {table}" + (f", with kind = {kinds}" if key != "kind" else "")
    if any(key in part.model_fields for part in SERIES_PARTS):
        return "belongs directly under [series.NAME] or [defaults]"
    if key in ("database", "report"):
        return "belongs at the top of the file, above the first [table]"
    for name, outer in Document.model_fields.items():
        if any(key in table.model_fields for table in _tables_in(outer.annotation)):
            return f"belongs under [{name}]"
    return None


def _having(key: str, tables: Mapping[str, type[Table]]) -> str:
    return " or ".join(f'"{name}"' for name, table in tables.items() if key in table.model_fields)


def explain_error(error: ErrorDetails, root: type[Table]) -> str:
    """One of pydantic's errors in validating a `root`, in plain words."""
    kind, value = error["type"], error["input"]
    if kind == "value_error":
        return str(error["ctx"]["error"])
    if kind in ("extra_forbidden", "missing"):
        key, fields = str(error["loc"][-1]), _table_at(root, error["loc"][:-1]).model_fields
        if kind == "missing":
            return f"is missing. {fields[key].description or ''}".rstrip()
        return unknown_key(key, value, list(fields))
    if kind == "literal_error":
        expected = error["ctx"]["expected"].replace("'", '"')
        match = nearest(value, re.findall(r'"(.*?)"', expected))
        return f"must be {expected}, not {shown(value)}." + (
            f' Did you mean "{match}"?' if match else ""
        )
    if expected := _EXPECTED.get(kind.partition("_")[0]):
        # A table or a list could hold a secret, as could anything under [notify].
        is_quotable = not isinstance(value, dict | list) and "notify" not in error["loc"]
        return f"must be {expected}" + (f", not {shown(value)}." if is_quotable else ".")
    return f"{error['msg'].replace('Input should', 'must')}, not {shown(value)}."


def _table_at(root: type[Table], place: Sequence[str | int]) -> type[Table]:
    table = root
    for step in place:
        if isinstance(step, str) and step in table.model_fields:
            table = next(_tables_in(table.model_fields[step].annotation), table)
    return table


def _tables_in(annotation: object) -> Iterator[type[Table]]:
    if isinstance(annotation, type) and issubclass(annotation, Table):
        yield annotation
    for argument in get_args(annotation):
        yield from _tables_in(argument)

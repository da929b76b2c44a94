"""The JSON Schema of a config file, for editors.

It describes each key alone. Rules that span keys are left to `nightcast check`.
"""

import json
from collections.abc import Mapping
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema

from nightcast.config.document import SERIES_PARTS, Document
from nightcast.config.models import MODEL_KINDS
from nightcast.config.sources import SOURCES
from nightcast.config.table import Table
from nightcast.config.values import choice_schema

Schema = dict[str, Any]


class _ForToml(GenerateJsonSchema):
    """TOML has no null, and a key's name needs no title."""

    def nullable_schema(self, schema: Any) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> JsonSchemaValue:
        described = super().default_schema(schema)
        if not isinstance(described.get("default"), str | int | float | list):
            described.pop("default", None)
        return described

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def config_schema() -> str:
    """The schema, as JSON text."""
    tables: set[type[Table]] = {Document, *SERIES_PARTS, *SOURCES.values(), *MODEL_KINDS.values()}
    _, generated = models_json_schema(
        [(table, "validation") for table in tables], schema_generator=_ForToml
    )
    definitions = generated["$defs"]
    own = {table: definitions.pop(table.__name__) for table in tables}
    keys = {table: described["properties"] for table, described in own.items()}

    shared = {name: key for part in SERIES_PARTS for name, key in keys[part].items()}
    series = _table_of_any("source", "Where the series comes from.", SOURCES, keys, shared)
    model = _table_of_any("kind", "The kind of model. Default its name.", MODEL_KINDS, keys, {})
    _allow_shorthands(series["properties"])
    definitions |= {"Series": series, "Model": model}

    document = own[Document]
    document["properties"]["defaults"] |= _reference("Series")
    document["properties"]["series"]["additionalProperties"] = _reference("Series")
    document |= {"title": "Nightcast config", "required": ["series"], "$defs": definitions}
    schema = {"$schema": _ForToml.schema_dialect, **document}
    return json.dumps(schema, indent=2, ensure_ascii=False)


def _table_of_any(
    selector: str,
    description: str,
    variants: Mapping[str, type[Table]],
    keys: Mapping[type[Table], Schema],
    shared: Schema,
) -> Schema:
    """A table whose `selector` key picks a variant. No key is required: any may be inherited."""
    meanings: dict[str, list[Schema]] = {}
    for table in variants.values():
        for name, key in keys[table].items():
            if key not in meanings.setdefault(name, []):
                meanings[name].append(key)
    properties = {name: {"anyOf": each} if each[1:] else each[0] for name, each in meanings.items()}
    properties[selector] = {"description": description, **choice_schema(list(variants))}
    rules = [
        {
            "if": {"properties": {selector: {"const": name}}, "required": [selector]},
            "then": {"propertyNames": {"enum": [*keys[table], *shared]}},
        }
        for name, table in variants.items()
    ]
    return {
        "type": "object",
        "properties": properties | shared,
        "additionalProperties": False,
        "allOf": rules,
    }


def _allow_shorthands(series: Schema) -> None:
    """Add the forms that are expanded before a table is validated."""
    kind = choice_schema(list(MODEL_KINDS))
    models = {"type": "object", "additionalProperties": _reference("Model")}
    forms = {
        "id": [{"type": "string"}, _list_of({"type": "string"})],
        "models": [models, _list_of(kind), kind],
        "events": [_reference("Event"), {"type": "array", "items": _reference("Event")}],
    }
    for name, options in forms.items():
        series[name] = {"description": series[name]["description"], "anyOf": options}


def _list_of(item: Schema) -> Schema:
    return {"type": "array", "items": item, "minItems": 1}


def _reference(name: str) -> Schema:
    return {"$ref": f"#/$defs/{name}"}

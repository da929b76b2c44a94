"""The base of every config record."""

from pydantic import BaseModel, ConfigDict


class Table(BaseModel):
    """A TOML table: immutable, and strict about unknown keys.

    The docstring under a field is that key's description in the JSON Schema.
    """

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True
    )

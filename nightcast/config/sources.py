"""The keys that say where a series comes from."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from nightcast.config.models import Table


class FredSource(Table):
    source: Literal["fred"] = "fred"
    id: str
    vintages: bool = False


class CensusSource(Table):
    source: Literal["census"] = "census"
    program: str
    category: str
    data_type: str
    adjusted: bool
    geo: str = "US"


class CenstatdSource(Table):
    source: Literal["censtatd"] = "censtatd"
    table: str
    variable: str
    filters: dict[str, str] = Field(default_factory=dict)


class FileSource(Table):
    source: Literal["file"] = "file"
    path: Path
    column: str | None = None


class SampleSource(Table):
    """A series that ships with statsmodels."""

    source: Literal["sample"] = "sample"
    dataset: Literal["macrodata", "elec_equip", "co2"]
    column: str | None = None


SourceSpec = Annotated[
    FredSource | CensusSource | CenstatdSource | FileSource | SampleSource,
    Field(discriminator="source"),
]

"""The keys that say where a series comes from."""

import re
from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Literal, get_args

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from nightcast.config.files import FileSource as FileSource
from nightcast.config.spelling import shown
from nightcast.config.table import Table
from nightcast.config.values import choice, read_choice
from nightcast.formulas import Formula, parse

_Dataset = Literal["macrodata", "elec_equip", "co2"]
_MACRODATA_COLUMNS = (
    *("realgdp", "realcons", "realinv", "realgovt", "realdpi", "cpi", "m1", "tbilrate"),
    *("unemp", "pop", "infl", "realint"),
)


def _code(example: str, *, is_upper: bool = True) -> BeforeValidator:
    """Annotates a provider's code, which goes into an address."""

    def read(value: object) -> str:
        text = str(value).strip()
        if type(value) not in (str, int) or not re.fullmatch(
            r"[A-Za-z0-9][\w.-]{0,99}", text, re.A
        ):
            raise ValueError(
                f'{shown(value)} is not a code such as "{example}": letters and digits, '
                "with no spaces."
            )
        return text.upper() if is_upper else text.lower()

    return BeforeValidator(read, json_schema_input_type=str | int)


class FredSource(Table):
    """A series from FRED."""

    source: Literal["fred"] = "fred"
    id: Annotated[str, _code("UNRATE")]
    """FRED's id for the series. A list of ids makes one series of each, named by its id."""
    vintages: bool = False
    """Whether to load ALFRED's history of revisions and to backtest in real time."""


class CensusSource(Table):
    """A series from the US Census Bureau's economic indicators."""

    source: Literal["census"] = "census"
    program: Annotated[str, _code("marts", is_upper=False)]
    """The survey, such as "marts" or "resconst"."""
    category: Annotated[str, _code("44X72")]
    """The category code, such as "44X72" or "STARTS"."""
    data_type: Annotated[str, _code("SM")]
    """The data type code, such as "SM" or "TOTAL"."""
    adjusted: bool
    """Whether to take the seasonally adjusted series."""
    geo: Annotated[str, _code("US")] = "US"
    """The geography code, such as "US" or "MW"."""


class CenstatdSource(Table):
    """A series from Hong Kong's Census and Statistics Department."""

    source: Literal["censtatd"] = "censtatd"
    table: Annotated[str, _code("915-91201")]
    """The table's id, such as "915-91201"."""
    variable: Annotated[str, _code("ELEC_LOCAL")]
    """The variable's code, such as "ELEC_LOCAL"."""
    filters: dict[str, str] = Field(default_factory=dict)
    """Codes that pick a part, such as { USER_TYPE = "1" }. By default the total is taken."""

    @field_validator("filters", mode="before", json_schema_input_type=dict[str, str | int])
    @classmethod
    def _read_filters(cls, filters: object) -> object:
        if not isinstance(filters, dict):
            return filters
        return {
            name: str(code) if type(code) is int else code for name, code in sorted(filters.items())
        }


class SampleSource(Table):
    """A series that ships with statsmodels."""

    source: Literal["sample"] = "sample"
    dataset: Annotated[_Dataset, choice(get_args(_Dataset))]
    """The statsmodels data set."""
    column: str | None = Field(default=None, validate_default=True)
    """The series to take from "macrodata", or "*" for all of them."""

    @field_validator("column")
    @classmethod
    def _is_in_the_dataset(cls, column: str | None, info: ValidationInfo) -> str | None:
        dataset = info.data.get("dataset")
        if dataset == "macrodata" and column is None:
            raise ValueError(f'is missing. Use "*" or one of: {", ".join(_MACRODATA_COLUMNS)}.')
        if column is None or column == "*" or dataset is None:
            return column
        return read_choice(column, _MACRODATA_COLUMNS if dataset == "macrodata" else [dataset])


class DerivedSource(Table):
    """A series that a formula makes from others."""

    source: Literal["derived"] = "derived"
    formula: str
    """Series ids, numbers, + - * / ^, log, exp, lag(x, n) and measures such as growth_yoy(x)."""

    @field_validator("formula")
    @classmethod
    def _parses(cls, formula: str) -> str:
        parse(formula)
        return formula

    @cached_property
    def parsed(self) -> Formula:
        return parse(self.formula)


SourceSpec = Annotated[
    FredSource | CensusSource | CenstatdSource | FileSource | SampleSource | DerivedSource,
    Field(discriminator="source"),
]
SOURCES: Mapping[str, type[Table]] = {
    "fred": FredSource,
    "census": CensusSource,
    "censtatd": CenstatdSource,
    "file": FileSource,
    "sample": SampleSource,
    "derived": DerivedSource,
}

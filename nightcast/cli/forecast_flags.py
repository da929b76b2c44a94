"""The flags of `nightcast forecast`, in groups. Most are config keys, and are read as those are."""

from dataclasses import asdict, dataclass
from typing import Annotated, Any

from cyclopts import Parameter


@Parameter(name="*", group="The data")
@dataclass(frozen=True, kw_only=True)
class DataOptions:
    """Which part of each series is used.

    Parameters
    ----------
    start
        The first day, month, quarter or year to use.
    end
        The last one.
    frequency
        Convert to this coarser frequency before fitting. See also --per.
    aggregate
        How values combine for --frequency and --per: mean, sum or last. For --per, also max or min.
    fill_gaps
        The longest gap to bridge with a straight line before converting.
    adjusted
        Whether the series is seasonally adjusted.
    """

    start: str | None = None
    end: str | None = None
    frequency: str | None = None
    aggregate: str | None = None
    fill_gaps: int | None = None
    adjusted: Annotated[bool | None, Parameter(negative="--unadjusted")] = None


@Parameter(name="*", group="The model")
@dataclass(frozen=True, kw_only=True)
class ModelOptions:
    """How each series is forecast.

    Parameters
    ----------
    set
        One of the model's own keys, as p=0..2. Repeat it for more.
    transform
        log, none or auto.
    country
        Whose holidays the series keeps, as US or US-TX.
    event
        As strike,2019-10 and then any other keys: lockdown,2020-03,end=2020-05. Repeat it for more.
    bounds
        The lowest and highest value that a forecast may take, as 0,inf.
    detect
        The shapes to look for, as launch,running_total, or false.
    related
        A series that may help: a column, "*" for all, a FILE or FILE:COLUMN. Repeat it for more.
    """

    set: list[str] | None = None
    transform: str | None = None
    country: str | None = None
    event: list[str] | None = None
    bounds: Annotated[str | None, Parameter(allow_leading_hyphen=True)] = None
    detect: str | None = None
    related: list[str] | None = None


@Parameter(name="*", group="The backtest")
@dataclass(frozen=True, kw_only=True)
class BacktestOptions:
    """Any of these runs a backtest.

    Parameters
    ----------
    holdout
        Score the model on this many final periods, and say how it did.
    refit
        What is redone at each origin: none, estimate or select.
    window
        Fit each origin to only this many periods.
    scores
        Print the scores by horizon, in place of the forecasts.
    """

    holdout: int | None = None
    refit: str | None = None
    window: int | None = None
    scores: bool = False


@Parameter(name="*", group="Only if the file is ambiguous")
@dataclass(frozen=True, kw_only=True)
class FileOptions:
    """The keys of the `file` source, as flags.

    Parameters
    ----------
    vintages
        The file holds several vintages of each series. The latest is forecast.
    sheet
        The only sheet to read from a workbook.
    encoding
        A text file's encoding, such as cp1250.
    delimiter
        What separates the cells: one character, tab or space.
    decimal
        The decimal mark.
    missing
        A cell that marks a gap. Repeat it for more.
    date_column
        The heading of the dates.
    date_format
        How dates are written, such as %d/%m/%Y.
    day_first
        Whether 01/02/2024 is the first of February.
    id_column
        In a long file, the heading of the series' names.
    value_column
        In a long file, the heading of the values.
    file_frequency
        The rows' frequency, where the dates are too sparse to show it.
    """

    vintages: Annotated[bool | None, Parameter(negative="")] = None
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    missing: Annotated[list[str] | None, Parameter(allow_leading_hyphen=True)] = None
    date_column: str | None = None
    date_format: str | None = None
    day_first: Annotated[bool | None, Parameter(negative="--month-first")] = None
    id_column: list[str] | None = None
    value_column: str | None = None
    file_frequency: str | None = None


def given(options: DataOptions | BacktestOptions | FileOptions) -> dict[str, Any]:
    return {key: value for key, value in asdict(options).items() if value is not None}

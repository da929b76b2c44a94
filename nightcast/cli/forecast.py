"""`nightcast forecast`: a data file in and forecasts out, with no flow and no database."""

import datetime as dt
import re
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from nightcast.cli.output import Format, note, print_frame, warn
from nightcast.errors import ConfigError, DataError
from nightcast.workers.sizing import check_workers, default_workers

if TYPE_CHECKING:
    import pandas as pd

    from nightcast.config.settings import ForecastSettings
    from nightcast.sources.pulled import Pulled, Unreadable

_SOME_FAILED = 1
_LABELS = ["specification", "is_fallback", "note"]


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


def forecast(
    file: Path,
    /,
    *,
    column: str | None = None,
    horizon: int | None = None,
    model: str = "auto",
    format: Format = "table",
    workers: int | None = None,
    options: FileOptions | None = None,
) -> int:
    """Forecast the series in a data file, with no config and no database.

    Examples

    ```
    nightcast forecast sales.csv
    nightcast forecast regions.xlsx --column North --horizon 12
    nightcast forecast sales.csv --model ets --format csv > forecasts.csv
    ```

    Parameters
    ----------
    file
        A CSV, text, Excel or Parquet file.
    column
        The one series to forecast. Default: all of them.
    horizon
        Periods ahead. Default: by frequency, 24 for monthly data.
    model
        auto, arma, arfima, sarima, ets, theta, naive, seasonal_naive or drift.
    format
        How to print the forecasts.
    workers
        The most series to fit at once. Default: one for each core, up to 8.
    """
    import pandas as pd

    from nightcast.api.arguments import one_model

    check_workers(workers)
    try:
        settings = one_model(model, {}, horizon=horizon)
        found = _read(file, column, options or FileOptions())
    except (ConfigError, DataError) as error:
        raise type(error)(_with_flags(str(error))) from None
    tables = _forecast_all(
        found, settings, workers or default_workers(), says_what_was_fitted=format == "table"
    )
    table = pd.concat(tables, ignore_index=True)
    print_frame(table.drop(columns=_LABELS) if format == "table" else table, format)
    return 0 if len(tables) == len(found) else _SOME_FAILED


def _read(file: Path, column: str | None, options: FileOptions) -> "list[Pulled | Unreadable]":
    from nightcast.config.files import FileSource
    from nightcast.config.problems import validated
    from nightcast.sources.files.read import account, read_file

    keys = {key: value for key, value in asdict(options).items() if value is not None}
    keys |= {"path": file.expanduser(), "column": column or "*"}
    source = validated(FileSource, keys)
    found = read_file(source)
    note(account(source, found))
    _warn_of_dates(found)
    return found


def _warn_of_dates(found: "list[Pulled | Unreadable]") -> None:
    from nightcast.alerts import future_dates, overdue
    from nightcast.sources.pulled import Pulled

    today = dt.date.today()
    read = [one for one in found if isinstance(one, Pulled)]
    if ahead := [(one.name, why) for one in read if (why := future_dates(one.series, today))]:
        others = f", like {len(ahead) - 1} more" if len(ahead) > 1 else ""
        warn(f"{ahead[0][0]}{others}: {ahead[0][1]}")
    if stale := [one for one in read if overdue(one.series, today)]:
        others = f", like {len(stale) - 1} more" if len(stale) > 1 else ""
        last = stale[0].series.dates[-1]
        warn(f"{stale[0].name} is stale{others}: its forecast follows on from {last}.")


def _forecast_all(
    found: "list[Pulled | Unreadable]",
    settings: "ForecastSettings",
    workers: int,
    says_what_was_fitted: bool,
) -> "list[pd.DataFrame]":
    """The table of each series that has a forecast. Raises DataError if none has."""
    from nightcast.api.summary import heading
    from nightcast.cli.forecast_batch import Failure, forecast_each

    tables = []
    for outcome in forecast_each(found, settings, workers):
        if isinstance(outcome, Failure):
            message = f"{outcome.name}: {_with_flags(outcome.message)}"
            if len(found) == 1:
                raise DataError(message)
            note(f"error: {message}")
            continue
        tables.append(outcome)
        if outcome["is_fallback"].any() or outcome["note"].str.contains("is suspect").any():
            warn(heading(outcome))
        elif says_what_was_fitted:
            note(heading(outcome))
    if not tables:
        raise DataError(f"None of the {len(found):,} series could be forecast.")
    return tables


def _with_flags(message: str) -> str:
    """The reader's advice names config keys, which are flags here."""
    keys = "|".join(["column", "horizon", "model", *(field.name for field in fields(FileOptions))])

    def flag(match: re.Match[str]) -> str:
        name = match["quoted"] or match["set"] or match["place"]
        return f"--{name.replace('_', '-')}{'=' if match['set'] else ''}"

    pattern = rf"`(?P<quoted>{keys})`|\b(?P<set>{keys}) = |^(?P<place>{keys})(?=:)"
    return re.sub(pattern, flag, message)

"""`nightcast forecast`: a data file in and forecasts out, with no flow and no database."""

import re
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING

from nightcast.cli.forecast_flags import BacktestOptions, DataOptions, FileOptions, ModelOptions
from nightcast.cli.output import Format, note, print_frame, warn
from nightcast.errors import ConfigError, DataError
from nightcast.workers.sizing import check_workers, default_workers

if TYPE_CHECKING:
    from nightcast.cli.forecast_answer import Answer
    from nightcast.cli.forecast_batch import Failure

_SOME_FAILED = 1
_LABELS = ["specification", "is_fallback", "note"]
_FLAG_OF_KEY = {"events": "event", "predictors": "predictor"}


def forecast(
    file: Path,
    /,
    *,
    column: str | None = None,
    horizon: int | None = None,
    model: str = "auto",
    measure: str | None = None,
    per: str | None = None,
    levels: str | None = None,
    chart: Path | None = None,
    format: Format = "table",
    workers: int | None = None,
    data: DataOptions | None = None,
    modelling: ModelOptions | None = None,
    backtest: BacktestOptions | None = None,
    options: FileOptions | None = None,
) -> int:
    """Forecast the series in a data file, with no config and no database.

    Examples

    ```
    nightcast forecast sales.csv --chart sales.html
    nightcast forecast sales.csv --per year --aggregate sum
    nightcast forecast cpi.csv --per year --measure growth
    nightcast forecast regions.xlsx --column North --related "*" --horizon 12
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
        auto, arma, arfima, sarima, bvar, ets, theta, naive, seasonal_naive, drift, combination
        or chronos.
    measure
        level, change, change_yoy, growth, growth_yoy or growth_annualised.
    per
        Give figures for each month, quarter or year, in which what is observed counts as known.
    levels
        The intervals to give, as 50,90. Default: 80,95.
    chart
        Save the chart in this .html file.
    format
        How to print the forecasts.
    workers
        The most series to fit at once. Default: one for each core, up to 8.
    """
    import pandas as pd

    from nightcast.cli.forecast_batch import forecast_each
    from nightcast.cli.forecast_chart import check_chart, save_chart
    from nightcast.cli.forecast_inputs import read_others, read_targets
    from nightcast.cli.forecast_question import read_question

    check_workers(workers)
    check_chart(chart)
    data, modelling, options = (
        data or DataOptions(),
        modelling or ModelOptions(),
        options or FileOptions(),
    )
    try:
        question = read_question(
            model,
            horizon,
            measure,
            per,
            levels,
            chart is not None,
            data,
            modelling,
            backtest or BacktestOptions(),
        )
        found = read_targets(file, column, options, question.shape)
        question = read_others(question, file, options, modelling)
    except (ConfigError, DataError) as error:
        raise type(error)(_with_flags(str(error))) from None
    outcomes = forecast_each(found, question, workers or default_workers())
    answers = _answers(outcomes, len(found), says_what_was_fitted=format == "table")
    table = pd.concat([answer.table for answer in answers], ignore_index=True)
    if chart:
        save_chart(chart, [answer.chart for answer in answers])
    print_frame(
        table.drop(columns=_LABELS, errors="ignore") if format == "table" else table, format
    )
    return 0 if len(answers) == len(found) else _SOME_FAILED


def _answers(
    outcomes: "Iterable[Answer | Failure]", count: int, says_what_was_fitted: bool
) -> "list[Answer]":
    """Of each series that has a forecast. Raises DataError if none has."""
    from nightcast.cli.forecast_batch import Failure

    answers = []
    for outcome in outcomes:
        if isinstance(outcome, Failure):
            message = f"{outcome.name}: {_with_flags(outcome.message)}"
            if count == 1:
                raise DataError(message)
            note(f"error: {message}")
            continue
        answers.append(outcome)
        if outcome.is_doubtful:
            warn(outcome.heading)
        elif says_what_was_fitted:
            note(outcome.heading)
        for remark in outcome.remarks:
            note(remark)
    if not answers:
        raise DataError(f"None of the {count:,} series could be forecast.")
    return answers


def _with_flags(message: str) -> str:
    """The advice names config keys, which are flags here."""
    groups = (DataOptions, ModelOptions, BacktestOptions, FileOptions)
    names = [field.name for group in groups for field in fields(group)]
    keys = "|".join(
        ["column", "horizon", "model", "measure", "per", "levels", *names, *_FLAG_OF_KEY]
    )

    def flag(match: re.Match[str]) -> str:
        name = match["quoted"] or match["set"] or match["place"]
        return f"--{_FLAG_OF_KEY.get(name, name).replace('_', '-')}{'=' if match['set'] else ''}"

    pattern = rf"`(?P<quoted>{keys})`|\b(?P<set>{keys}) = |^(?P<place>{keys})(?=[:.[])"
    return re.sub(pattern, flag, message)

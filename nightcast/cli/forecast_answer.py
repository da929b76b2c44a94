"""One series' answer to what `nightcast forecast` was asked."""

from dataclasses import dataclass

import pandas as pd

from nightcast.api.forecasting import forecast_series
from nightcast.api.result import Forecast
from nightcast.api.summary import aligned, heading
from nightcast.cli.forecast_chart import chart_of
from nightcast.cli.forecast_question import Question
from nightcast.errors import ConfigError
from nightcast.measures import frequencies_for
from nightcast.sources.pulled import Pulled

_INTERVALS = ["lower_80", "upper_80", "lower_95", "upper_95"]
_SCORES = ["model", "n", "rmse", "mase", "skill_vs_simple", "coverage_80", "coverage_95"]


@dataclass(frozen=True, eq=False)
class Answer:
    """`chart` is a piece of HTML, and empty unless it was asked for."""

    table: pd.DataFrame
    heading: str
    is_doubtful: bool
    remarks: list[str]
    chart: str


def answer(one: Pulled, question: Question) -> Answer:
    own = one.series.frequency
    if question.per not in (None, *frequencies_for(own)):
        raise ConfigError(f"per: the series is {own}, so use: {', '.join(frequencies_for(own))}.")
    related = {name: series for name, series in question.related.items() if name != one.name}
    result = forecast_series(one.name, one.series, question.settings, related)
    plain = table = result.table
    remarks = []
    if question.measure:
        table = result.measure(question.measure, question.per, question.aggregate)
        labels = {"series_id": one.name, "measure": question.measure.value}
        table = pd.DataFrame(
            labels | {"frequency": str(question.per or own), **dict(table.items())}
        )
        for text, rows in table.groupby("note"):
            remarks.append(f"{one.name}: {rows['target_date'].iloc[0]:%Y-%m-%d} {text}.")
    chart = chart_of(one, table, question) if question.has_chart else ""
    if question.shows_scores:
        table = _scores(result)
    elif question.has_levels:
        table = _with_levels(table, result, question)
    if question.is_backtested and not question.shows_scores:
        overall = _scores(result).query("horizon.isna()")[_SCORES]
        remarks.append(f"Backtest of {one.name}, all horizons:\n{aligned(overall)}\n")
    is_doubtful = plain["is_fallback"].any() or plain["note"].str.contains("is suspect").any()
    return Answer(table, heading(plain), bool(is_doubtful), remarks, chart)


def _scores(result: Forecast) -> pd.DataFrame:
    if result.accuracy.empty:
        raise ConfigError(
            "holdout: the series is too short for a backtest. Hold out fewer periods."
        )
    return result.accuracy


def _with_levels(table: pd.DataFrame, result: Forecast, question: Question) -> pd.DataFrame:
    """The wanted intervals, in place of the usual ones."""
    ends = {
        f"{side}_{level:g}": 0.5 + sign * level / 200
        for level in question.settings.levels
        for side, sign in (("lower", -1), ("upper", 1))
    }
    asked = (question.measure or "level", question.per, question.aggregate)
    bounds = result.quantiles(list(ends.values()), *asked).set_axis(list(ends), axis=1)
    columns = [name for name in table if name not in _INTERVALS]
    place = list(table).index(_INTERVALS[0])
    return table[columns].join(bounds, on="target_date")[
        [*columns[:place], *ends, *columns[place:]]
    ]

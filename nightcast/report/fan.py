"""The fan chart: a series, its forecast, and the intervals that spread from its last value."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from nightcast.periods import Frequency
from nightcast.report import figures, wording
from nightcast.report.figures import Spec
from nightcast.series import TimeSeries

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_EXACT = ",.7~r"
_HORIZONS_OF_HISTORY = 3
_FEWEST_SHOWN = 24


def fan_chart(
    series: TimeSeries, forecasts: pd.DataFrame, title: str, units: str | None = None
) -> "Figure":
    """A Plotly figure of `forecasts`, which has the columns of the view of that name.

    It opens on the recent past; a double click shows the whole history.
    """
    from plotly.graph_objects import Figure  # slow to import, and a report does not need it

    history = pd.DataFrame({"date": series.dates, "value": series.values})
    spec = fan_figure(history, forecasts, series.frequency)
    font = {"size": 17, "color": figures.INK, "weight": 600}
    spec["layout"]["yaxis"]["title"] = {"text": figures.label(units or "")}
    spec["layout"] |= {
        "template": figures.TEMPLATE,
        "title": {"text": figures.label(title), "font": font, "xref": "paper", "x": 0}
        | {"y": 1, "yanchor": "top", "pad": {"t": 20}},
        "margin": {"t": 76, "l": 64, "r": 24, "b": 40},
    }
    return Figure(spec)


def fan_figure(
    history: pd.DataFrame, forecasts: pd.DataFrame, frequency: Frequency, *, is_whole: bool = False
) -> Spec:
    """`history` has a date and a value for each period. All of it is drawn, if not in view."""
    style = wording.forecast_format(forecasts)
    traces = [*fan_traces(history, forecasts, "Forecast", style), actual_line(history)]
    xaxis, yaxis = figures.date_axis(frequency), dict[str, object]()
    if not is_whole:
        shown = recent(history, len(forecasts))
        dates = pd.concat([shown["date"], forecasts["target_date"]])
        values = pd.concat([shown["value"], forecasts["lower_95"], forecasts["upper_95"]])
        margin = 0.06 * (values.max() - values.min()) or 0.1 * abs(values.max()) or 1.0
        xaxis["range"] = [dates.min().date().isoformat(), dates.max().date().isoformat()]
        yaxis["range"] = [float(values.min() - margin), float(values.max() + margin)]
    return figures.figure(traces, xaxis=xaxis, yaxis=yaxis)


def recent(history: pd.DataFrame, horizon: int) -> pd.DataFrame:
    """Enough of the past to judge a forecast by."""
    return history.tail(max(_HORIZONS_OF_HISTORY * horizon, _FEWEST_SHOWN))


def actual_line(history: pd.DataFrame) -> Spec:
    dates, values = history["date"], history["value"]
    return figures.line("Actual", dates, values, figures.ACTUAL, yhoverformat=_EXACT, legendrank=1)


def fan_traces(history: pd.DataFrame, forecasts: pd.DataFrame, name: str, style: str) -> list[Spec]:
    """The intervals and the median, joined to the value at their origin."""
    origin = history[history["date"] == forecasts["origin_date"].iloc[0]].dropna()
    return [*_stem(origin, forecasts.iloc[0], name), *interval_traces(forecasts, name, style)]


def interval_traces(forecasts: pd.DataFrame, name: str, style: str) -> list[Spec]:
    dates = forecasts["target_date"]
    traces = []
    for level, fill in ((95, figures.BAND_95), (80, figures.BAND_80)):
        lower, upper = forecasts[f"lower_{level}"], forecasts[f"upper_{level}"]
        traces += figures.band(f"{level}% interval", dates, lower, upper, fill, style)
    median = figures.line(name, dates, forecasts["forecast"], figures.PUBLISHED, yhoverformat=style)
    return [*traces, median]


def _stem(origin: pd.DataFrame, first: "pd.Series[float]", name: str) -> list[Spec]:
    """The step from the last value to the first forecast. It is silent, being no forecast."""
    if origin.empty:
        return []
    dates = np.array([origin["date"].iloc[0], first["target_date"]], "datetime64[D]")
    columns = ("forecast", "lower_80", "upper_80", "lower_95", "upper_95")
    step = pd.DataFrame({column: [origin["value"].iloc[0], first[column]] for column in columns})
    silence = {"showlegend": False, "hoverinfo": "skip", "hovertemplate": None}
    return [trace | silence for trace in interval_traces(step.assign(target_date=dates), name, "")]

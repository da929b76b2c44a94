"""The fan chart: a series, its forecast, and the intervals that spread from its last value."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from nightcast.periods import Frequency
from nightcast.report import figures, wording
from nightcast.report.figures import Spec
from nightcast.report.scale import scale_of
from nightcast.series import TimeSeries

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_EXACT = ",.7~r"
_FAN_COLUMNS = ("forecast", "lower_80", "upper_80", "lower_95", "upper_95")
_HORIZONS_OF_HISTORY = 3
_FEWEST_SHOWN = 24
# With no forecast to go by, the past that a default one would bring.
_YEARS_SHOWN, _MOST_SHOWN = 6, 120


def fan_chart(
    series: TimeSeries, forecasts: pd.DataFrame, title: str, units: str | None = None
) -> "Figure":
    """A Plotly figure of `forecasts`, which has the columns of the view of that name.

    It opens on the recent past; a double click shows the whole history.
    """
    from plotly.graph_objects import Figure  # slow to import, and a report does not need it

    history = pd.DataFrame({"date": series.dates, "value": series.values})
    spec = fan_figure(history, forecasts, series.frequency, wording.forecast_format(forecasts))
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
    history: pd.DataFrame, forecasts: pd.DataFrame, frequency: Frequency, style: str
) -> Spec:
    """`history` has a date and a value for each period. All of it is drawn, if not in view."""
    fan = fan_traces(history, forecasts, "Forecast", style) if len(forecasts) else []
    layout = recent_layout(history, forecasts, frequency, style)
    return figures.figure([*fan, actual_line(history)], **layout)


def recent_layout(
    history: pd.DataFrame, forecasts: pd.DataFrame, frequency: Frequency, style: str
) -> Spec:
    """Axes for the recent past and any forecast. A label points to each peak that they leave out.

    `meta` tells the page's script whether there is more to see.
    """
    shown = recent(history, len(forecasts), frequency)
    dates, values = shown["date"].to_numpy("datetime64[D]"), shown["value"].to_numpy(float)
    if len(forecasts):
        end = max(dates[-1], forecasts["target_date"].to_numpy("datetime64[D]")[-1])
        essential = np.append(forecasts["lower_95"], forecasts["upper_95"])
    else:  # the last season stands in, so that a peak which recurs stays in view
        end, essential = dates[-1], values[-round(frequency.season) :]
    scale = scale_of(values, essential)
    margin = (0.1 if scale.peaks else 0.06) * (scale.high - scale.low)
    margin = margin or 0.1 * abs(scale.high) or 1.0
    low, high = scale.low - margin, scale.high + margin
    labels = []
    for side, excess in ((1, values - high), (0, low - values)):
        peaks = sorted((p for p in scale.peaks if excess[p] > 0), key=lambda p: -excess[p])
        labels += [
            _off_scale(str(dates[peak]), wording.number(values[peak], style), side)
            for peak in _spaced(peaks, len(values) // 5)
        ]
    return {
        "xaxis": figures.date_axis(frequency) | {"range": [str(dates[0]), str(end)]},
        "yaxis": {"range": [low, high]},
        "annotations": labels,
        "meta": {"has_more": len(shown) < len(history) or bool(labels)},
    }


def _spaced(places: list[int], gap: int) -> list[int]:
    """Those that are not within `gap` of an earlier one, so that labels do not collide."""
    kept: list[int] = []
    for place in places:
        if all(abs(place - other) > gap for other in kept):
            kept.append(place)
    return kept


def _off_scale(date: str, value: str, side: int) -> Spec:
    """At the top if `side` is 1, and at the bottom if 0."""
    return {
        "text": f"{'▼▲'[side]} {value}",
        "hovertext": "Off the scale",
        "x": date,
        "y": side,
        "yref": "paper",
        "yanchor": ("bottom", "top")[side],
        "xanchor": "left",
        "xshift": 4,
        "showarrow": False,
        "bgcolor": "rgba(255, 255, 255, 0.85)",
        "font": {"color": figures.ORANGE},
    }


def recent(history: pd.DataFrame, horizon: int, frequency: Frequency) -> pd.DataFrame:
    """Enough of the past to judge a forecast by."""
    wanted = _HORIZONS_OF_HISTORY * horizon or min(_YEARS_SHOWN * frequency.per_year, _MOST_SHOWN)
    return history.tail(max(round(wanted), _FEWEST_SHOWN))


def actual_line(history: pd.DataFrame) -> Spec:
    dates, values = history["date"], history["value"]
    return figures.line("Actual", dates, values, figures.ACTUAL, yhoverformat=_EXACT, legendrank=1)


def fan_traces(history: pd.DataFrame, forecasts: pd.DataFrame, name: str, style: str) -> list[Spec]:
    """The intervals and the median, joined to the value at their origin."""
    first = forecasts.iloc[0]
    origin = history.iloc[: history["date"].searchsorted(first.target_date)].tail(1)
    return [*_stem(origin, first, name), *interval_traces(forecasts, name, style)]


def interval_traces(
    forecasts: pd.DataFrame | Mapping[str, Any], name: str, style: str
) -> list[Spec]:
    dates = forecasts["target_date"]
    traces = []
    for level, fill in ((95, figures.BAND_95), (80, figures.BAND_80)):
        lower, upper = forecasts[f"lower_{level}"], forecasts[f"upper_{level}"]
        traces += figures.band(f"{level}% interval", dates, lower, upper, fill, style)
    median = figures.line(name, dates, forecasts["forecast"], figures.PUBLISHED, yhoverformat=style)
    return [*traces, median]


def _stem(origin: pd.DataFrame, first: "pd.Series[float]", name: str) -> list[Spec]:
    """The step from the last value to the first forecast. It is silent, being no forecast."""
    if not origin["value"].count():
        return []
    start = origin["value"].iloc[0]
    step = {column: np.array([start, first[column]]) for column in _FAN_COLUMNS}
    step["target_date"] = np.array([origin["date"].iloc[0], first["target_date"]], "datetime64[D]")
    silence = {"showlegend": False, "hoverinfo": "skip", "hovertemplate": None}
    return [trace | silence for trace in interval_traces(step, name, "")]

"""The look that all charts share, and the marks that they are made of.

A figure is a plain dict in Plotly's schema: Plotly's own classes check every value, which takes
longer than all the rest of a report. The tests pass each figure through those classes instead.
"""

import html
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nightcast.periods import Frequency

Spec = dict[str, Any]

INK = "#1b2433"
MUTED = "#5b6576"
GREY = "#98a1b0"
BLUE = "#0b62b0"
ORANGE = "#d55e00"
GREEN = "#009e73"
BAND_95 = "rgba(11, 98, 176, 0.13)"
BAND_80 = "rgba(11, 98, 176, 0.24)"

_RULE = "#e8ebf0"
_AXIS = {"automargin": True, "zeroline": False, "title": {"standoff": 8, "font": {"size": 12}}}

TEMPLATE: Spec = {
    "layout": {
        "font": {
            "family": "-apple-system, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif",
            "size": 12,
            "color": MUTED,
        },
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 8, "r": 20, "t": 8, "b": 8},
        "hovermode": "x unified",
        "hoverlabel": {
            "bgcolor": "white",
            "bordercolor": GREY,
            "font": {"color": INK},
            "namelength": -1,
        },
        "legend": {
            "orientation": "h",
            "traceorder": "normal",
            "x": 0,
            "y": 1.02,
            "yanchor": "bottom",
        },
        "xaxis": _AXIS
        | {
            "showgrid": False,
            "showline": True,
            "linecolor": GREY,
            "ticks": "outside",
            "tickcolor": GREY,
            "tickangle": 0,
            "spikecolor": GREY,
            "spikethickness": -2,
        },
        "yaxis": _AXIS
        | {
            "gridcolor": _RULE,
            "zerolinecolor": GREY,
            "separatethousands": True,
            "exponentformat": "B",
            "minexponent": 5,
            "ticklabelstandoff": 6,
            "hoverformat": ",.4~r",
        },
    }
}


@dataclass(frozen=True)
class Pen:
    colour: str
    dash: str = "solid"
    width: float = 2


ACTUAL = Pen(INK, width=1.6)
PUBLISHED = Pen(BLUE, width=2.4)
BENCHMARK = Pen(GREY, "2px,3px")
# Okabe and Ito's colour-blind-safe hues. Each has its own dash, so colour is never the only cue.
RIVALS = (
    Pen(ORANGE, "6px,3px"),
    Pen(GREEN, "9px,3px,2px,3px"),
    Pen("#cc79a7", "12px,4px"),
    Pen("#e69f00", "3px,3px"),
    Pen("#56b4e9", "12px,3px,2px,3px,2px,3px"),
)
# Likewise a colour and a pattern for each of the bars in a stack.
FILLS = (
    *((BLUE, ""), (ORANGE, "/"), (GREEN, "."), ("#cc79a7", "\\")),
    *(("#e69f00", "x"), ("#56b4e9", "-"), (GREY, "")),
)

_DATE_FORMATS = {Frequency.ANNUAL: "%Y", Frequency.QUARTERLY: "%Y Q%q", Frequency.MONTHLY: "%b %Y"}


def label(text: str) -> str:
    """Text that Plotly will not read as a tag, a %{template} or $mathematics$."""
    return html.escape(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def figure(traces: list[Spec], **layout: Any) -> Spec:
    return {"data": traces, "layout": layout}


def date_axis(frequency: Frequency) -> Spec:
    axis: Spec = {"type": "date", "hoverformat": _DATE_FORMATS.get(frequency, "%-d %b %Y")}
    if frequency is Frequency.QUARTERLY:  # ticks less than a year apart would be named as months
        axis["tickformatstops"] = [{"dtickrange": [None, "M6"], "value": axis["hoverformat"]}]
    return axis


def count_axis(title: str, most: int) -> Spec:
    """An axis of whole numbers from 1, such as lags."""
    axis = {"title": {"text": title}, "unifiedhovertitle": {"text": title + ": %{x}"}}
    return axis | ({"dtick": 1} if most <= 12 else {})


def line(name: str, x: ArrayLike, y: ArrayLike, pen: Pen, **settings: Any) -> Spec:
    """A line that breaks at gaps. If that would hide a lone value, every value gets a dot."""
    values = np.asarray(y, float)
    is_known = np.pad(~np.isnan(values), 1)
    has_lone_value = (is_known[1:-1] & ~is_known[:-2] & ~is_known[2:]).any()
    return {
        "type": "scatter",
        "name": label(name),
        "legendgroup": label(name),
        "x": np.asarray(x),
        "y": values,
        "mode": "lines+markers" if has_lone_value else "lines",
        "line": {"color": pen.colour, "dash": pen.dash, "width": pen.width},
        "marker": {"size": 7 if len(values) < 100 else 2},
        **settings,
    }


def bars(name: str, x: ArrayLike, y: ArrayLike, colour: str, **settings: Any) -> Spec:
    return {
        "type": "bar",
        "name": label(name),
        "x": np.asarray(x),
        "y": np.asarray(y, float),
        "marker": {"color": colour},
        **settings,
    }


def stacked_bars(name: str, x: ArrayLike, y: ArrayLike, place: int, **settings: Any) -> Spec:
    colour, shape = FILLS[place]
    pattern = {"shape": shape, "fillmode": "overlay", "fgcolor": "white", "solidity": 0.2}
    return bars(name, x, y, colour, marker={"color": colour, "pattern": pattern}, **settings)


def band(
    name: str, x: ArrayLike, lower: ArrayLike, upper: ArrayLike, fill: str, style: str
) -> list[Spec]:
    """A shaded interval, whose ends show on hover in the number format `style`."""
    lows, highs = np.asarray(lower, float), np.asarray(upper, float)
    edge: Spec = {"type": "scatter", "x": np.asarray(x), "mode": "lines", "line": {"width": 0}}
    edge |= {"name": label(name), "legendgroup": name, "legendrank": 2000}
    shading: Spec = {
        "fill": "tonexty",
        "fillcolor": fill,
        "customdata": lows,
        "hovertemplate": f"%{{customdata:{style}}} to %{{y:{style}}}",
    }
    if len(lows) == 1:  # one period has no width to shade
        bar = {"array": [0], "arrayminus": highs - lows, "thickness": 14, "width": 0}
        shading["error_y"] = bar | {"color": fill}
    return [
        edge | {"y": lows, "showlegend": False, "hoverinfo": "skip"},
        edge | {"y": highs} | shading,
    ]


def rule(y: float, dash: str = "dash") -> Spec:
    """A level line across the whole chart."""
    across = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": y, "y1": y}
    return across | {"line": {"color": MUTED, "width": 1, "dash": dash}}

"""The series taken apart: trend, season, special effects and cycle."""

import math

import numpy as np
import pandas as pd

from nightcast.arrays import Floats
from nightcast.report import figures
from nightcast.report.blocks import Chart
from nightcast.report.fan import actual_line
from nightcast.report.figures import Pen, Spec
from nightcast.report.sections.fitted import Fitted

PART = Pen(figures.BLUE, width=1.4)
_SEASONS_SHOWN = 4
_EFFECTS = (
    ("calendar", "Calendar", PART),
    ("outliers", "Outliers and shifts", Pen(figures.ORANGE, "4px,2px", 1.6)),
    ("events", "Events", Pen(figures.GREEN, "2px,2px", 1.8)),
)


def parts(model: Fitted) -> list[Chart | None]:
    """A part that is zero throughout is left out."""
    if model.components.empty:
        return []
    return [_trend(model), _season(model), _effects(model), _cycle(model)]


def _trend(model: Fitted) -> Chart:
    rows = model.components
    shifts = _shifts(model)
    trend = model.transform.invert(rows["trend"].to_numpy() + shifts)
    traces = [
        actual_line(model.subject.history) | {"line": {"color": figures.GREY, "width": 1.2}},
        figures.line(
            "Trend", rows["date"], trend, figures.PUBLISHED, yhoverformat=model.subject.style
        ),
    ]
    caption = "In the series' units."
    if shifts.any():
        caption += " It follows the level shifts, but not the special effects that pass."
    return Chart("Trend", caption, {"": model.subject.over_time(traces)})


def _shifts(model: Fitted) -> Floats:
    """The sum of the level shifts, and of the events that were never undone, in each period."""
    dates = model.components["date"].to_numpy()
    steps = np.diff(model.components["events"].fillna(0).to_numpy(float))
    total = np.zeros(len(dates))
    effects = model.published_rows(model.subject.series.effects)
    for kind, date, size in zip(*(effects[c] for c in ("kind", "date", "estimate")), strict=True):
        is_lasting = kind == "event" and not np.isclose(steps, -size, rtol=1e-4, atol=0).any()
        if kind == "level_shift" or is_lasting:
            total += size * (dates >= date)
    return total


def _season(model: Fitted) -> Chart | None:
    rows = model.components
    if not rows["seasonal"].any():
        return None
    latest = rows.tail(_SEASONS_SHOWN * math.ceil(max(model.subject.frequency.season, 4)))
    views = {"Recent": _part(model, "Season", latest, "seasonal")}
    if len(latest) < len(rows):
        views["All history"] = _part(model, "Season", rows, "seasonal")
    return Chart("Season", model.deviation_units, views)


def _effects(model: Fitted) -> Chart | None:
    rows = model.components
    traces = [
        figures.line(name, rows["date"], model.deviations(rows[column]), pen)
        for column, name, pen in _EFFECTS
        if rows[column].any()
    ]
    figure = model.deviation_chart(traces, showlegend=True)
    return Chart("Special effects", model.deviation_units, {"": figure}) if traces else None


def _cycle(model: Fitted) -> Chart | None:
    if not model.components["cycle"].any():
        return None
    figure = _part(model, "Cycle", model.components, "cycle")
    return Chart("Cycle", f"What the other parts leave. {model.deviation_units}", {"": figure})


def _part(model: Fitted, name: str, rows: pd.DataFrame, column: str) -> Spec:
    values = model.deviations(rows[column])
    return model.deviation_chart([figures.line(name, rows["date"], values, PART)])

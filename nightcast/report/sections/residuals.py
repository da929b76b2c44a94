"""What a model leaves unexplained, and whether any pattern is left in it."""

import numpy as np
import pandas as pd

from nightcast.models.classical.trend import trend_residuals
from nightcast.report import figures, wording
from nightcast.report.blocks import Chart
from nightcast.report.figures import Pen, Spec
from nightcast.report.sections.components import PART
from nightcast.report.sections.fitted import Fitted
from nightcast.report.subject import where

# These add up to the series as the model saw it.
_ADDITIVE_PARTS = ["trend", "seasonal", "calendar", "outliers", "events", "cycle"]
_CORRELATIONS = {"acf": "Autocorrelation (ACF)", "pacf": "Partial autocorrelation (PACF)"}


def over_time(model: Fitted) -> Chart | None:
    rows = model.components
    if not rows["residual"].count():
        return None
    trace = figures.line("Residual", rows["date"], model.deviations(rows["residual"]), PART)
    caption = f"One-step errors, which should look like noise. {model.deviation_units}"
    return Chart("Residuals", caption, {"": model.deviation_chart([trace])})


def by_trend(model: Fitted) -> Chart | None:
    """The residuals of each trend candidate, fitted again here as they are too bulky to store."""
    trends = where(model.candidates, sample="full", stage="trend", status="ok")
    if len(trends) < 2 or model.components.empty:
        return None
    seen = model.as_series(model.components[_ADDITIVE_PARTS].to_numpy(float).sum(axis=1))
    residuals = trend_residuals(seen, trends["specification"])
    views = {}
    for trend in trends.sort_values("bic").itertuples():
        if (values := residuals.get(str(trend.specification))) is not None:
            trace = figures.line(
                "Residual", model.components["date"], model.deviations(values), PART
            )
            star = "★ " if trend.is_selected else ""
            aic, bic = (wording.number(value, ",.0f") for value in (trend.aic, trend.bic))
            name = f"{star}{trend.specification} (AIC {aic}, BIC {bic})"
            views[name] = model.deviation_chart([trace])
    caption = f"Before the cycle is modelled; ★ marks the choice. {model.deviation_units}"
    return Chart("Residuals of each trend candidate", caption, views) if views else None


def correlograms(model: Fitted) -> list[Chart]:
    rows = where(model.subject.series.correlograms, model=model.name)
    charts = []
    for column, title in _CORRELATIONS.items():
        views = {}
        if rows[column].count():
            views["Residuals"] = _correlogram(rows, column)
        if rows[f"cycle_{column}"].count():
            views["Cycle"] = _correlogram(rows, f"cycle_{column}", f"implied_{column}")
        if views:
            charts.append(
                Chart(title, "Pure noise stays in the shaded band 95% of the time.", views)
            )
    return charts


def _correlogram(rows: pd.DataFrame, column: str, implied: str | None = None) -> Spec:
    lags, limit = rows["lag"], float(rows["band"].iloc[0])
    traces = [figures.bars("Observed", lags, rows[column], figures.BLUE, width=0.55)]
    if implied and rows[implied].count():
        traces.append(
            figures.line("Implied by the model", lags, rows[implied], Pen(figures.ORANGE))
        )
    reach = 1.08 * max(1.5 * limit, *(float(np.nanmax(np.abs(trace["y"]))) for trace in traces))
    shading = {"type": "rect", "layer": "below", "fillcolor": figures.BAND_95, "line": {"width": 0}}
    return figures.figure(
        traces,
        xaxis=figures.count_axis("Lag", len(lags)),
        yaxis={"range": [-reach, reach], "zeroline": True, "hoverformat": ".3f"},
        shapes=[shading | {"xref": "paper", "x0": 0, "x1": 1, "y0": -limit, "y1": limit}],
    )

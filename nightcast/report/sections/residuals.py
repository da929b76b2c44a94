"""What a model leaves unexplained, and whether any pattern is left in it."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from nightcast.models.classical.model import ArmaModel
from nightcast.models.classical.trend import trend_residuals
from nightcast.report import figures, wording
from nightcast.report.blocks import Chart
from nightcast.report.figures import Pen, Spec
from nightcast.report.frames import where
from nightcast.report.sections.components import PART
from nightcast.report.sections.fitted import Fitted

# These add up to the series as the model saw it.
_ADDITIVE_PARTS = ["trend", "seasonal", "calendar", "outliers", "events", "cycle"]
_CORRELATIONS = {"acf": "Autocorrelation (ACF)", "pacf": "Partial autocorrelation (PACF)"}


def over_time(model: Fitted) -> Chart | None:
    rows = model.components
    if not rows["residual"].count():
        return None
    caption = f"One-step errors, which should look like noise. {model.deviation_units}"
    return Chart("Residuals", caption, {"": _residual_chart(model, rows["residual"])})


def by_trend(model: Fitted) -> list[Chart]:
    """A chart for each degree of trend that was tried, with a view for each form of season.

    The candidates are fitted again here, as their residuals are too bulky to store.
    """
    trends = where(model.candidates, sample="full", stage="trend", status="ok")
    if len(trends) < 2 or model.components.empty:
        return []
    seen = model.as_series(model.components[_ADDITIVE_PARTS].to_numpy(float).sum(axis=1))
    residuals = trend_residuals(seen, trends["specification"], ArmaModel())
    trends = trends[trends["specification"].isin(residuals)]
    charts = []
    for _, forms in trends.sort_values(["is_selected", "bic"], ascending=[False, True]).groupby(
        "trend"
    ):
        views = {
            _trend_view(form): _residual_chart(model, residuals[str(form.specification)])
            for form in forms.itertuples()
        }
        degree = forms["specification"].iloc[0].partition(", ")[0]
        is_chosen = forms["is_selected"].any()
        caption = (
            f"{'★ is the choice' if is_chosen else 'A candidate'}, before the cycle is fitted."
        )
        charts.append(Chart(f"Residuals with {degree}", caption, views, "third"))
    return charts


def _trend_view(form: Any) -> str:
    season = form.specification.partition(", ")[2] or "no season"
    aic, bic = (wording.number(value, ",.0f") for value in (form.aic, form.bic))
    return f"{'★ ' if form.is_selected else ''}{season}: AIC {aic}, BIC {bic}"


def _residual_chart(model: Fitted, values: ArrayLike) -> Spec:
    dates = model.components["date"]
    return model.deviation_chart([figures.line("Residual", dates, model.deviations(values), PART)])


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

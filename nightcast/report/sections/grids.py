"""The search over ARMA orders: heat maps of the grid, and its winner beside simpler rivals."""

import textwrap
from operator import attrgetter
from typing import Any

import numpy as np

from nightcast.arrays import Floats
from nightcast.report import figures, wording
from nightcast.report.blocks import Chart, Column, Table
from nightcast.report.figures import Spec
from nightcast.report.frames import where
from nightcast.report.sections.fitted import Fitted

_SAMPLES = {"full": "All data", "training": "Training"}
# One hue from light to dark reads the same with any kind of colour blindness.
_SHADES = [[0, "#f5f8fc"], [0.5, "#bcd8f1"], [1, "#559fdf"]]
_CRITERION = "Distance from the lowest, so darker is better. The choice is framed; × is unusable."
_BOX_TEST = "p-values; a pale cell leaves autocorrelation in the residuals."
_MAPS = (
    ("aic", "AIC grid", _CRITERION),
    ("bic", "BIC grid", _CRITERION),
    ("box_p", "Box test grid", _BOX_TEST),
)
# Criteria this far apart leave no doubt, so greater distances all get the palest shade.
_HOPELESS = 40
_LOWEST_P = 1e-3


def heat_maps(model: Fitted) -> list[Chart]:
    grids = {name: _grid(model, sample) for sample, name in _SAMPLES.items()}
    charts = []
    for column, title, caption in _MAPS:
        views = {
            name: _heat_map(cells, column)
            for name, cells in grids.items()
            if len(cells) > 1 and not np.isnan([getattr(cell, column) for cell in cells]).all()
        }
        if views:
            charts.append(Chart(title, caption, views, "third"))
    return charts


def _grid(model: Fitted, sample: str) -> list[Any]:
    """The candidates of the search that gave the winner, under the winner's trend and season."""
    rows = where(model.candidates, sample=sample).itertuples()
    cells: list[Any] = [row for row in rows if row.stage in ("arma", "fallback")]
    search = attrgetter("stage", "trend", "seasonal")
    winners = [search(cell) for cell in cells if cell.is_selected]
    return [cell for cell in cells if search(cell) in winners]


def _heat_map(cells: list[Any], column: str) -> Spec:
    is_usable = np.array([cell.status == "ok" for cell in cells])
    values = np.where(is_usable, [getattr(cell, column) for cell in cells], np.nan)
    shades, texts = _p_values(values) if column == "box_p" else _distances(values)
    ps, qs = (np.array([getattr(cell, order) for cell in cells], int) for order in "pq")
    trace = {
        "type": "heatmap",
        "x": qs,
        "y": ps,
        "z": np.nan_to_num(shades),
        "text": [*map(_inscription, cells, texts)],
        "texttemplate": "%{text}",
        "textfont": {"size": 12 if max(np.ptp(ps), np.ptp(qs)) < 7 else 9, "color": figures.INK},
        "hovertext": np.array([*map(_described, cells)]),
        "hoverinfo": "text",
        "colorscale": _SHADES,
        "showscale": False,
    }
    return figures.figure(
        [trace | {"zmin": 0, "zmax": 1, "xgap": 2, "ygap": 2}],
        hovermode="closest",
        margin={"r": 4},
        xaxis=_order_axis("MA order, q"),
        yaxis=_order_axis("AR order, p") | {"autorange": "reversed"},
        shapes=[_frame(int(cell.q), int(cell.p)) for cell in cells if cell.is_selected],
    )


def _p_values(values: Floats) -> tuple[Floats, list[str]]:
    shades = 1 - np.log(values.clip(_LOWEST_P, 1)) / np.log(_LOWEST_P)
    return shades, [wording.number(value, ".2f").removeprefix("0") for value in values]


def _distances(values: Floats) -> tuple[Floats, list[str]]:
    distances = values - np.fmin.reduce(values)
    shades = 1 - np.sqrt(distances.clip(0, _HOPELESS) / _HOPELESS)
    return shades, [wording.number(each, ".1f" if each < 9.95 else ".0f") for each in distances]


def _inscription(cell: Any, text: str) -> str:
    if cell.status != "ok":
        return "×"
    return f"<b>{text}</b>" if cell.is_selected else text


def _order_axis(title: str) -> Spec:
    bare = {"showgrid": False, "showline": False, "ticks": "", "fixedrange": True}
    return bare | {"title": {"text": title}, "dtick": 1}


def _frame(x: int, y: int) -> Spec:
    corners = {"x0": x - 0.5, "x1": x + 0.5, "y0": y - 0.5, "y1": y + 0.5}
    return corners | {"type": "rect", "line": {"color": figures.ORANGE, "width": 2.5}}


def _described(cell: Any) -> str:
    lines = [
        cell.specification,
        f"AIC {wording.number(cell.aic, ',.1f')}, BIC {wording.number(cell.bic, ',.1f')}",
        f"Box test p {wording.p_value(cell.box_p)}",
    ]
    if cell.status != "ok":
        lines += textwrap.wrap(f"{cell.status.replace('_', ' ')}: {wording.text(cell.note)}", 36)
    return "<br>".join(map(figures.label, lines))


def rivals(model: Fitted) -> Table | None:
    cells = [cell for cell in _grid(model, "full") if cell.status == "ok"]
    if len(cells) < 2:
        return None
    families = {
        "The choice": [cell for cell in cells if cell.is_selected],
        "Best pure AR": [cell for cell in cells if cell.p and not cell.q],
        "Best pure MA": [cell for cell in cells if cell.q and not cell.p],
        "Without ARMA": [cell for cell in cells if not cell.p and not cell.q],
    }
    best = {name: min(family, key=attrgetter("bic")) for name, family in families.items() if family}
    columns = [
        Column("Candidate", list(best), is_text=True),
        Column("Cycle", [cell.specification for cell in best.values()], is_text=True),
        Column("AIC", [wording.number(cell.aic, ",.1f") for cell in best.values()]),
        Column("BIC", [wording.number(cell.bic, ",.1f") for cell in best.values()]),
        Column("Box p", [wording.p_value(cell.box_p) for cell in best.values()]),
    ]
    caption = (
        "The choice has the lowest criterion among fits that pass the Box test, or among all if "
        "none does. Each rival is the best of its kind by BIC."
    )
    marked = [name == "The choice" for name in best]
    return Table("The choice against AR, MA and no ARMA", caption, columns, "half", marked)

"""The search over ARMA orders: heat maps of the grid, and its winner beside simpler rivals."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd

from nightcast.report import figures, wording
from nightcast.report.blocks import Chart, Column, Table
from nightcast.report.figures import Spec
from nightcast.report.sections.fitted import Fitted
from nightcast.report.subject import where

_SAMPLES = {"full": "All data", "training": "Training"}
# One hue from light to dark reads the same with any kind of colour blindness.
_SHADES = [[0, "#f3f7fc"], [0.5, "#9cc3e6"], [1, "#0b4f8f"]]
_CRITERION = "Distance from the lowest; darker is better. ★ is the choice, × could not win."
_BOX_TEST = "p-values; a pale cell leaves autocorrelation in the residuals."
# Criteria this far apart leave no doubt, so greater distances all get the palest shade.
_HOPELESS = 40
_LOWEST_P = 1e-3


def heat_maps(model: Fitted) -> list[Chart]:
    grids = {name: _grid(model, sample) for sample, name in _SAMPLES.items()}
    grids = {name: grid for name, grid in grids.items() if len(grid) > 1}
    charts = []
    for column, title, caption in (
        ("aic", "AIC grid", _CRITERION),
        ("bic", "BIC grid", _CRITERION),
        ("box_p", "Box test grid", _BOX_TEST),
    ):
        views = {
            name: _heat_map(grid, column) for name, grid in grids.items() if grid[column].count()
        }
        if views:
            charts.append(Chart(title, caption, views, "third"))
    return charts


def _grid(model: Fitted, sample: str) -> pd.DataFrame:
    """The cells of the search that gave the winner, under the winner's trend and season."""
    cells = where(model.candidates, sample=sample)
    cells = cells[cells["stage"].isin(["arma", "fallback"])].dropna(subset=["p", "q"])
    winners = where(cells, is_selected=True)
    if winners.empty:
        return winners
    winner = winners.iloc[0]
    cells = where(cells, stage=winner.stage, trend=winner.trend, seasonal=winner.seasonal)
    return cells.drop_duplicates(["p", "q"]).astype({"p": int, "q": int})


def _heat_map(grid: pd.DataFrame, column: str) -> Spec:
    values = grid[column].to_numpy(float)
    if column == "box_p":
        shades = 1 - np.log(values.clip(_LOWEST_P, 1)) / np.log(_LOWEST_P)
        texts = [wording.number(value, ".2f").removeprefix("0") for value in values]
    else:
        usable = where(grid, status="ok")[column]
        distances = values - usable.min()
        shades = 1 - np.sqrt(distances.clip(0, _HOPELESS) / _HOPELESS)
        texts = [wording.number(each, ".1f" if each < 9.95 else ".0f") for each in distances]
    is_usable = (grid["status"] == "ok").to_numpy()
    marks = np.where(grid["is_selected"], "★<br>", "")
    winner = where(grid, is_selected=True).iloc[0]
    cells = {
        "type": "heatmap",
        "x": grid["q"].to_numpy(),
        "y": grid["p"].to_numpy(),
        "z": np.where(is_usable, np.nan_to_num(shades), 0.0),
        "text": np.where(is_usable, marks + np.array(texts), "×").tolist(),
        "texttemplate": "%{text}",
        "textfont": {"size": 12 if max(grid["p"].nunique(), grid["q"].nunique()) < 8 else 9},
        "hovertext": [_described(cell) for cell in grid.itertuples()],
        "hoverinfo": "text",
        "colorscale": _SHADES,
        "showscale": False,
    }
    return figures.figure(
        [cells | {"zmin": 0, "zmax": 1, "xgap": 2, "ygap": 2}],
        hovermode="closest",
        xaxis=_order_axis("MA order, q"),
        yaxis=_order_axis("AR order, p") | {"autorange": "reversed"},
        shapes=[_frame(int(winner.q), int(winner.p))],
    )


def _order_axis(title: str) -> Spec:
    bare = {"showgrid": False, "showline": False, "ticks": "", "fixedrange": True}
    return bare | {"title": {"text": title}, "dtick": 1}


def _frame(x: int, y: int) -> Spec:
    corners = {"x0": x - 0.5, "x1": x + 0.5, "y0": y - 0.5, "y1": y + 0.5}
    return corners | {"type": "rect", "line": {"color": figures.ORANGE, "width": 3}}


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
    grid = where(_grid(model, "full"), status="ok").sort_values("bic")
    if len(grid) < 2:
        return None
    families = {
        "The choice": where(grid, is_selected=True),
        "Best pure AR": grid[(grid["p"] > 0) & (grid["q"] == 0)],
        "Best pure MA": grid[(grid["p"] == 0) & (grid["q"] > 0)],
        "Without ARMA": where(grid, p=0, q=0),
    }
    best = {name: rows.iloc[0] for name, rows in families.items() if len(rows)}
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

"""Tables of what a model estimated: its members' weights, effects and coefficients."""

import numpy as np
import pandas as pd

from nightcast.models.transform import Transform
from nightcast.report import wording
from nightcast.report.blocks import Column, Table
from nightcast.report.sections.fitted import Fitted


def members(model: Fitted) -> Table | None:
    rows = model.published_rows(model.subject.series.members)
    if rows.empty:
        return None
    rows = rows.sort_values("weight", ascending=False, kind="stable")
    notes = [
        f"failed: {wording.text(row.note)}" if row.status == "failed" else wording.text(row.note)
        for row in rows.itertuples()
    ]
    columns = [
        Column("Member", rows["member"].tolist(), is_text=True),
        Column("Weight", [wording.percent(100 * weight) for weight in rows["weight"]]),
        Column("Fitted", [*map(wording.text, rows["specification"])], is_text=True),
        Column("Note", notes, is_text=True),
    ]
    return Table("Members and weights", "The forecast combines these models.", columns)


def effects(model: Fitted) -> Table | None:
    rows = model.published_rows(model.subject.series.effects)
    if rows.empty:
        return None
    rows = rows.sort_values("date", na_position="first", kind="stable")
    if model.transform is Transform.LOG:
        shares = 100 * np.expm1(rows["estimate"])
        sizes = [wording.number(share, ",.1f", is_signed=True) + "%" for share in shares]
    else:
        sizes = [wording.number(size, is_signed=True) for size in rows["estimate"]]
    dates = ["recurs" if pd.isna(date) else model.subject.period(date) for date in rows["date"]]
    columns = [
        Column("Effect", [*map(effect_name, rows["kind"], rows["term"])], is_text=True),
        Column("When", dates, is_text=True),
        Column("Size", sizes),
        Column("t", [wording.number(value, ",.1f") for value in rows["t_value"]]),
    ]
    caption = "What earned its place in the model. A recurring effect's size is per unit."
    return Table("Effects found", caption, columns, "half")


def effect_name(kind: str, term: str) -> str:
    """An event keeps the user's name for it. An outlier loses its date, which has a column."""
    if kind == "event":
        return term
    name = term.partition(" ")[0] if term.startswith(kind) else f"{kind}: {term}"
    name, _, detail = name.replace("_", " ").removesuffix("]").partition("[")
    if not detail:
        return name
    if kind == "temporary_change":
        return f"{name}, fading {1 - float(detail):.0%} a period"
    return f"{name}, days {detail.replace('..', ' to ')}"


def coefficients(model: Fitted) -> Table | None:
    """Those that are not among the effects, which have their own table."""
    listed = model.published_rows(model.subject.series.effects)["term"]
    rows = model.coefficients[~model.coefficients["term"].isin(listed)]
    if rows.empty:
        return None
    columns = [
        Column("Term", rows["term"].tolist(), is_text=True),
        Column("Estimate", [*map(_four_digits, rows["estimate"])]),
        Column("Std. error", [*map(_four_digits, rows["std_error"])]),
        Column("t", [wording.number(value, ",.2f") for value in rows["t_value"]]),
        Column("p", [*map(wording.p_value, rows["p_value"])]),
    ]
    scale = "the log of the series" if model.transform is Transform.LOG else "the series' own units"
    return Table("Coefficients", f"For {scale}.", columns, "half")


def _four_digits(value: float) -> str:
    return wording.number(value, ",.0f" if 1e3 <= abs(value) < 1e9 else "#.4g")

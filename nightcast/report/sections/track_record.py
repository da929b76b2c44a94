"""What was really published, against what then happened."""

import numpy as np
import pandas as pd

from nightcast.report import figures, wording
from nightcast.report.blocks import Chart, Column, Remark, Section, Table, section
from nightcast.report.fan import actual_line
from nightcast.report.figures import Pen, Spec
from nightcast.report.frames import where
from nightcast.report.subject import Subject

_TITLE = "Track record"
_HORIZONS_DRAWN = 4
_LEAD_IN = 6


def track_record_section(subject: Subject) -> Section:
    record = subject.series.track_record
    if record.empty:
        why = (
            "This section scores the forecasts that were really published. It fills as later runs "
            f"bring the actuals, starting with {subject.period(subject.next.target_date)}."
        )
        return section(_TITLE, "", [Remark("Nothing to score yet", why)])
    intro = "Forecasts that were really published, scored once their period's value had arrived."
    return section(_TITLE, intro, [_chart(subject, record), _scores(subject, record)])


def _chart(subject: Subject, record: pd.DataFrame) -> Chart:
    horizons = np.unique(record["horizon"])
    places = np.geomspace(1, len(horizons), _HORIZONS_DRAWN).round().astype(int) - 1
    views = {
        subject.periods(int(horizon)): _at_horizon(subject, where(record, horizon=horizon))
        for horizon in horizons[np.unique(places)]
    }
    caption = "By how far ahead the forecast was made. Whiskers span its 95% interval."
    return Chart("As published", caption, views)


def _at_horizon(subject: Subject, rows: pd.DataFrame) -> Spec:
    dates, history, style = rows["target_date"], subject.history, subject.style
    start = max(int(history["date"].searchsorted(dates.min())) - _LEAD_IN, 0)
    whiskers = {
        "array": (rows["upper_95"] - rows["forecast"]).to_numpy(),
        "arrayminus": (rows["forecast"] - rows["lower_95"]).to_numpy(),
        "color": figures.BLUE,
        "thickness": 1,
        "width": 3,
    }
    dots = {"mode": "markers", "yhoverformat": style}
    published = figures.line("Published", dates, rows["forecast"], figures.PUBLISHED, **dots)
    traces = [actual_line(history.iloc[start:]), published | {"error_y": whiskers}]
    if (rows["first_actual"] != rows["actual"]).any():
        first = figures.line("First release", dates, rows["first_actual"], Pen(figures.ORANGE))
        traces.append(first | dots | {"marker": {"symbol": "diamond-open", "size": 8}})
    return subject.over_time(traces)


def _scores(subject: Subject, record: pd.DataFrame) -> Table:
    by_horizon = pd.DataFrame(
        {
            "first": (record["forecast"] - record["first_actual"]).abs(),
            "latest": (record["forecast"] - record["actual"]).abs(),
            "inside": 100 * record["first_actual"].between(record["lower_95"], record["upper_95"]),
        }
    ).groupby(record["horizon"])
    means = by_horizon.mean()
    columns = [
        Column("Ahead", [*map(subject.periods, means.index)], is_text=True),
        Column("Forecasts", [f"{size:,}" for size in by_horizon.size().tolist()]),
        Column("MAE, first", [*map(subject.number, means["first"])]),
        Column("MAE, latest", [*map(subject.number, means["latest"])]),
        Column("In 95%", [*map(wording.percent, means["inside"])]),
    ]
    caption = (
        "Mean absolute errors against the value first seen and against the latest. "
        "Coverage is of the first."
    )
    return Table("Scores", caption, columns, "half")

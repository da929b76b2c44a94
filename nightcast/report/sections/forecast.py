"""The published forecast, and why it last moved."""

from functools import partial

from nightcast.report import figures, wording
from nightcast.report.blocks import Chart, Column, Section, Table, section
from nightcast.report.fan import fan_figure, recent
from nightcast.report.subject import Subject, where

_CAUSES = (
    ("from_new_data", "New observations", figures.BLUE, ""),
    ("from_revisions", "Revisions", figures.ORANGE, "/"),
    ("from_model", "Model or config", figures.GREEN, "."),
)


def forecast_section(subject: Subject) -> Section:
    return section("Forecast", "", [_fan(subject), _values(subject), _changes(subject)])


def _fan(subject: Subject) -> Chart:
    history, forecasts, first = subject.history, subject.series.forecasts, subject.next
    views = {"Recent": fan_figure(history, forecasts, subject.frequency)}
    if len(recent(history, len(forecasts))) < len(history):
        views["All history"] = fan_figure(history, forecasts, subject.frequency, is_whole=True)
    caption = f"Model {subject.published}: {first.specification}."
    if note := wording.text(first.note):
        caption += f" Note: {note.rstrip('.')}."
    return Chart(subject.series.units or "History and forecast", caption, views, "hero")


def _values(subject: Subject) -> Table:
    rows = subject.series.forecasts

    ends = {float(level): (rows[f"lower_{level}"], rows[f"upper_{level}"]) for level in (80, 95)}
    configured = where(subject.series.forecast_intervals, model=subject.published)
    for level in configured["level"].unique():
        own = where(configured, level=level)
        ends[level] = own["lower"], own["upper"]
    span = partial(wording.span, style=subject.style)
    columns = [
        Column("Period", [*map(subject.period, rows["target_date"])], is_text=True),
        Column("Forecast", [*map(subject.number, rows["forecast"])]),
        *(Column(f"{level:g}% interval", [*map(span, *ends[level])]) for level in sorted(ends)),
        Column("Mean", [*map(subject.number, rows["mean"])]),
    ]
    caption = "The forecast is the median: the outcome is as likely to be above it as below."
    return Table("The forecast in numbers", caption, columns, is_folded=True)


def _changes(subject: Subject) -> Chart | None:
    changes = subject.series.changes
    if changes.empty:
        return None
    dates = changes["target_date"]
    traces = [
        figures.bars(name, dates, changes[column], colour)
        | {"marker": {"color": colour, "pattern": {"shape": pattern, "fillmode": "overlay"}}}
        for column, name, colour, pattern in _CAUSES
        if changes[column].any()
    ]
    traces.append(figures.line("Total", dates, changes["change"], figures.ACTUAL, mode="markers"))
    figure = subject.over_time(traces, barmode="relative", yaxis={"zeroline": True})
    caption = f"How run {subject.series.forecast_run_id} moved each period's forecast, by cause."
    return Chart("Why the forecast last moved", caption, {"": figure}, "full")

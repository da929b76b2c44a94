"""The series and its published forecast, in each of its presentations."""

from collections.abc import Sequence

import pandas as pd

from nightcast.measures import Measure
from nightcast.report import figures, wording
from nightcast.report.blocks import Chart, Column, Section, Table, section
from nightcast.report.fan import actual_line, fan_figure, recent_layout
from nightcast.report.frames import where
from nightcast.report.presentations import Presentation
from nightcast.report.subject import Subject

_MEDIAN = "The forecast is the median: the outcome is as likely to be above it as below."
_PAST_YEARS = 2


def forecast_section(subject: Subject) -> Section:
    caption = f"Model {subject.published}: {subject.next.specification}."
    if note := wording.text(subject.next.note):
        caption += f" Note: {note.rstrip('.')}."
    shown = subject.presentations
    blocks = [_fan(shown, caption), _years(shown), _adjusted(subject)]
    tables = [_values(subject, each) for each in dict.fromkeys([subject.lead, subject.level])]
    return section("Forecast", "", blocks, tables)


def history_section(shown: Sequence[Presentation]) -> Section:
    """For a series with no forecast."""
    return section("History", "", [_fan(shown, "")] if shown else [])


def _fan(shown: Sequence[Presentation], caption: str) -> Chart:
    views = {
        each.name: fan_figure(each.history, each.forecasts, each.frequency, each.style)
        for each in shown
    }
    for each in shown:
        views[each.name]["layout"]["yaxis"]["ticksuffix"] = "%" * each.is_percent
    headings = {each.name: each.heading for each in shown}
    return Chart("History and forecast", caption, views, "hero", headings)


def _years(shown: Sequence[Presentation]) -> Table | None:
    by_year = [each for each in shown if each.is_by_year]
    if not by_year:
        return None
    past, future = by_year[0].history["date"], by_year[0].forecasts["target_date"]
    years = [*past[past < future.iloc[0]].tail(_PAST_YEARS), *future]
    columns = [Column("Year", [*map(by_year[0].period, years)], is_text=True)]
    for each in by_year:
        rows, latest = each.forecasts, each.history.tail(len(years))
        values = dict(zip(latest["date"], latest["value"], strict=True))
        values |= zip(rows["target_date"], rows["forecast"], strict=True)
        spans = map(each.span, rows["lower_95"], rows["upper_95"])
        intervals = dict(zip(rows["target_date"], spans, strict=True))
        columns += [
            Column(each.name, [each.number(values.get(year)) for year in years]),
            Column("95% interval", [intervals.get(year, "") for year in years]),
        ]
    caption = "Shaded years are forecasts, in which the periods already observed count as known."
    return Table("Year by year", caption, columns, "half", [y >= future.iloc[0] for y in years])


def _adjusted(subject: Subject) -> Chart | None:
    """Unless the source has adjusted the series, or the model finds nothing to remove."""
    rows = where(subject.series.components, model=subject.published)
    has_effects = rows["seasonal"].any() or rows["calendar"].any()
    if subject.series.is_adjusted or not has_effects or not rows["adjusted"].count():
        return None
    traces = [
        actual_line(subject.history) | {"line": {"color": figures.GREY, "width": 1.2}},
        figures.line(
            "Adjusted",
            rows["date"],
            rows["adjusted"],
            figures.PUBLISHED,
            yhoverformat=subject.style,
        ),
    ]
    layout = recent_layout(subject.history, pd.DataFrame(), subject.frequency, subject.style)
    # Wherever the actual is in view, so is the adjusted value.
    both = rows[rows["date"] >= layout["xaxis"]["range"][0]].merge(subject.history, on="date")
    low, high = layout["yaxis"]["range"]
    adjusted = both["adjusted"][both["value"].between(low, high)]
    margin = 0.03 * (high - low)
    layout["yaxis"]["range"] = [
        min(low, adjusted.min() - margin),
        max(high, adjusted.max() + margin),
    ]
    caption = f"Less the season and calendar effects that {subject.published} found."
    return Chart("Seasonally adjusted", caption, {"": figures.figure(traces, **layout)})


def _values(subject: Subject, shown: Presentation) -> Table:
    rows = shown.forecasts
    ends = {float(level): (rows[f"lower_{level}"], rows[f"upper_{level}"]) for level in (80, 95)}
    title, notes = f"The forecast in numbers: {shown.name.lower()}", []
    if shown.measure is Measure.LEVEL:
        configured = where(subject.series.forecast_intervals, model=subject.published)
        for level in configured["level"].unique():
            own = where(configured, level=level)
            ends[level] = own["lower"], own["upper"]
    else:
        notes = [Column("Note", [*map(wording.text, rows["note"])], is_text=True)]
    columns = [
        Column("Period", [*map(shown.period, rows["target_date"])], is_text=True),
        Column("Forecast", [*map(shown.number, rows["forecast"])]),
        *(
            Column(f"{level:g}% interval", [*map(shown.span, *ends[level])])
            for level in sorted(ends)
        ),
        Column("Mean", [*map(shown.number, rows["mean"])]),
    ]
    return Table(title, _MEDIAN, [*columns, *notes], is_folded=True)

"""What moved the forecast: one period's from run to run, and every period's in the last move."""

from collections import Counter, defaultdict
from typing import Any

import pandas as pd

from nightcast.measures import Measure
from nightcast.periods import Frequency
from nightcast.report import figures, wording
from nightcast.report.blocks import Chart, Section, section
from nightcast.report.figures import Spec
from nightcast.report.nowcasts import Cause, Nowcast
from nightcast.report.subject import Subject

_MODEL = "Model or config"
_CAUSES = {"from_new_data": "New observations", "from_revisions": "Revisions", "from_model": _MODEL}


def news_section(subject: Subject) -> Section:
    return section("What moved it", "", [_nowcast(subject), _last_move(subject)])


def _nowcast(subject: Subject) -> Chart | None:
    """Of the next period, and of the last one beside its actual."""
    shown = subject.lead
    actuals = {subject.next.target_date: None}
    if shown.latest is not None and shown.latest.date < subject.next.target_date:
        actuals[shown.latest.date] = shown.latest.value
    paths = {target: subject.nowcasts.of(target) for target in actuals}
    views = {
        shown.period(target): _path_figure(subject, path, actuals[target])
        for target, path in paths.items()
        if len(path) > 1
    }
    if not views:
        return None
    caption = f"{shown.heading}, as each run forecast it. The bars split each move by whose data"
    caption += " caused it, new or revised."
    if shown.measure is not Measure.LEVEL:
        caption += " Where the base was itself a forecast, this is the step between two medians."
    headings = {name: f"The forecast of {name}, run by run" for name in views}
    return Chart("The forecast, run by run", caption, views, "tall", headings)


def _path_figure(subject: Subject, path: list[Nowcast], actual: Any) -> Spec:
    """The forecast above, and its moves below on a scale of their own."""
    style, runs = subject.lead.style, _run_names(subject, path)
    values = [each.value for each in path]
    dots = {"mode": "lines+markers", "yhoverformat": style, "legendrank": 1}
    traces = [figures.line("Forecast", runs, values, figures.Pen(figures.INK), **dots)]
    if actual is not None:
        level = [actual] * len(runs)
        traces.append(figures.line("Actual", runs, level, figures.BENCHMARK, yhoverformat=style))
    traces += [
        figures.stacked_bars(name, runs, parts, place, yaxis="y2", yhoverformat="+,.2~r")
        for place, (name, parts) in enumerate(_contributions(subject, path))
    ]
    suffix = "%" * subject.lead.is_percent
    return figures.figure(
        traces,
        barmode="relative",
        bargap=0.55,
        hoversubplots="axis",
        xaxis={"type": "category", "anchor": "y2", "nticks": 5},
        yaxis={"domain": [0.58, 1], "ticksuffix": suffix, "title": {"text": "Forecast"}},
        yaxis2={"domain": [0, 0.5], "zeroline": True, "title": {"text": "Move"}},
    )


def _run_names(subject: Subject, path: list[Nowcast]) -> list[str]:
    """Each run's day, with its number if the day had several."""
    rows = subject.series.nowcasts
    starts = dict(zip(rows["run_id"].tolist(), rows["started_at"].to_numpy(), strict=True))
    days = [wording.period(starts[each.run_id], Frequency.DAILY) for each in path]
    if pd.Timedelta(starts[path[-1].run_id] - starts[path[0].run_id]).days < 300:
        days = [day.rpartition(" ")[0] for day in days]
    counts = Counter(days)
    return [
        day if counts[day] == 1 else f"{day}, run {each.run_id}"
        for day, each in zip(days, path, strict=True)
    ]


def _contributions(subject: Subject, path: list[Nowcast]) -> list[tuple[str, list[float]]]:
    """The largest causes by name, and the rest together, so that each has a fill of its own."""
    news = subject.series.news
    names: dict[Cause, str] = dict(zip(news["from_series_id"], news["from_title"], strict=True))
    names |= {subject.series.series_id: "Its own data", None: _MODEL}
    sizes: dict[Cause, float] = defaultdict(float)
    for each in path:
        for cause, part in each.parts.items():
            sizes[cause] += abs(part)
    causes = sorted(filter(sizes.get, sizes), key=lambda cause: -sizes[cause])
    groups = [(names[cause], [cause]) for cause in causes]
    if len(causes) > len(figures.FILLS):
        rest = causes[len(figures.FILLS) - 1 :]
        groups[len(figures.FILLS) - 1 :] = [(f"{len(rest)} others", rest)]
    return [
        (name, [sum(each.parts.get(cause, 0.0) for cause in group) for each in path])
        for name, group in groups
    ]


def _last_move(subject: Subject) -> Chart | None:
    changes = subject.series.changes
    if changes.empty:
        return None
    dates = changes["target_date"]
    traces = [
        figures.stacked_bars(name, dates, changes[column], place)
        for place, (column, name) in enumerate(_CAUSES.items())
        if changes[column].any()
    ]
    traces.append(figures.line("Total", dates, changes["change"], figures.ACTUAL, mode="markers"))
    figure = subject.over_time(traces, barmode="relative", yaxis={"zeroline": True})
    caption = (
        f"How run {subject.series.forecast_run_id} moved each period's forecast, by cause and in "
        "the series' units."
    )
    return Chart("Why the forecast last moved", caption, {"": figure}, "full")

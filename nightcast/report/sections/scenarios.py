"""The forecast under each scenario of the config, beside the plain one."""

from itertools import cycle

import pandas as pd

from nightcast.report import figures, wording
from nightcast.report.blocks import Chart, Column, Section, Table, section
from nightcast.report.fan import actual_line, fan_traces
from nightcast.report.frames import where
from nightcast.report.subject import Subject

_FEWEST_SHOWN = 8
_INTRO = (
    "These are conditional forecasts, not causal effects. Each says what to expect of this series "
    "if others are seen to take the scenario's values, going by how they have moved together. "
    "None says what would follow from making them take those values."
)


def scenarios_section(subject: Subject) -> Section:
    rows = subject.series.scenario_forecasts
    scenarios = {name: where(rows, scenario=name) for name in rows["scenario"].unique()}
    if not scenarios:
        return section("Scenarios", _INTRO)
    return section("Scenarios", _INTRO, [_chart(subject, scenarios), _table(subject, scenarios)])


def _chart(subject: Subject, scenarios: dict[str, pd.DataFrame]) -> Chart:
    def lines(column: str) -> list[figures.Spec]:
        return [
            figures.line(name, rows["target_date"], rows[column], pen, yhoverformat=subject.style)
            for (name, rows), pen in zip(scenarios.items(), cycle(figures.RIVALS))
        ]

    forecasts = subject.series.forecasts
    history = subject.history.tail(max(len(forecasts), _FEWEST_SHOWN))
    plain = fan_traces(history, forecasts, "Plain forecast", subject.style)
    differences = {"yaxis": {"zeroline": True, "rangemode": "tozero"}, "showlegend": True}
    views = {
        "Level": subject.over_time([*plain, *lines("forecast"), actual_line(history)]),
        "Difference": subject.over_time(lines("difference"), **differences),
    }
    caption = (
        "In the series' units. The intervals are the plain forecast's, and a difference is the "
        "scenario's forecast less the plain one."
    )
    return Chart("Conditional forecasts", caption, views, "tall")


def _table(subject: Subject, scenarios: dict[str, pd.DataFrame]) -> Table:
    plain = subject.series.forecasts
    columns = [
        Column("Period", [*map(subject.period, plain["target_date"])], is_text=True),
        Column("Plain forecast", [*map(subject.number, plain["forecast"])]),
    ]
    for name, rows in scenarios.items():
        columns += [
            Column(name, [*map(subject.number, rows["forecast"])]),
            Column("95% interval", [*map(subject.level.span, rows["lower_95"], rows["upper_95"])]),
        ]
    notes = {name: wording.text(rows["note"].iloc[0]) for name, rows in scenarios.items()}
    caption = " ".join(f"{name}: {note.rstrip('.')}." for name, note in notes.items() if note)
    return Table("The scenarios in numbers", caption, columns, is_folded=not caption)

"""How each model did on data that it had not seen."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from nightcast.report import figures, wording
from nightcast.report.blocks import Chart, Column, Remark, Section, Table, section
from nightcast.report.fan import actual_line, fan_traces, interval_traces, recent, recent_layout
from nightcast.report.figures import Spec
from nightcast.report.frames import where
from nightcast.report.subject import Subject

_BASES = {
    "real_time": "Each forecast saw only what had been published at the time.",
    "revised": "The test uses revised data, which can flatter a model.",
}


def backtest_section(subject: Subject) -> Section:
    tests = subject.series.backtests
    if tests.empty:
        why = "The hold-out is turned off, or the series is too short to spare one."
        remark = Remark("No backtest", why)
        return section("Backtest", "", [remark, _scoreboard(subject), _outlooks(subject)])
    basis = subject.series.accuracy["data_basis"].iloc[0]
    intro = (
        f"The data after {subject.period(tests['origin_date'].min())} was held out, then forecast "
        f"from one period after another. {_BASES[basis]}"
    )
    own = where(subject.scores_by_horizon, model=subject.published)["note"]
    if note := wording.text(next(iter(own), None)):
        intro += f" Note: {note}."
    charts = [_holdout(subject), _outlooks(subject), _errors(subject), _coverage(subject)]
    return section("Backtest", intro, [_scoreboard(subject), _gain(subject)], charts)


def _scoreboard(subject: Subject) -> Table:
    fits = subject.fits.values()
    # Errors further ahead overlap, so that a usual hold-out can test only the first step.
    first_step = where(subject.scores_by_horizon, horizon=1).set_index("model")
    scores = subject.scores.assign(dm_p=first_step["dm_p"])

    def scored(heading: str, name: str, written: Callable[[Any], str]) -> list[Column]:
        return [Column(heading, [*map(written, scores[name])])] if scores[name].count() else []

    columns = [
        Column("Model", [_role(fit, subject) for fit in fits], is_text=True),
        *scored("RMSE", "rmse", subject.number),
        *scored("MASE", "mase", lambda mase: wording.number(mase, ",.2f")),
        *scored(
            "Skill", "skill_vs_simple", lambda skill: wording.percent(100 * skill, is_signed=True)
        ),
        *scored("DM p", "dm_p", wording.p_value),
        *scored("Bias", "bias", lambda bias: wording.number(bias, subject.style, is_signed=True)),
        *scored("In 80%", "coverage_80", wording.percent),
        *scored("In 95%", "coverage_95", wording.percent),
        Column("Fitted to all the data", [*map(_fitted, fits)], is_text=True),
    ]
    caption = (
        "Over all horizons. Skill is the share by which a model cuts the RMSE of the best simple "
        "forecast, and bias is above zero when forecasts ran high."
    )
    if scores["dm_p"].count():
        caption += " A small Diebold-Mariano (DM) p means that one-step errors truly differ from "
        caption += "the benchmark's."
    marked = [fit.is_published for fit in fits]
    return Table(
        "Models side by side", caption * bool(scores["rmse"].count()), columns, marked=marked
    )


def _gain(subject: Subject) -> Table | None:
    """`auto`, or failing that the published model, beside `auto` on its own."""
    if subject.alone is None:
        return None
    autos = (n for n, fit in subject.fits.items() if fit.kind == "auto" and n != subject.alone)
    names = [next(autos, subject.published), subject.alone]
    first_step = where(subject.scores_by_horizon, horizon=1).set_index("model").reindex(names)
    rmse = pd.DataFrame([first_step["rmse"], subject.scores.loc[names, "rmse"]])
    related, alone = rmse.iloc[:, 0], rmse.iloc[:, 1]
    cuts = 100 * (1 - related / alone.where(alone > 0))
    columns = [
        Column("Ahead", [subject.periods(1), "All horizons"], is_text=True),
        Column("With", [*map(subject.number, related)]),
        Column("Without", [*map(subject.number, alone)]),
        Column("Gain", [wording.percent(cut, is_signed=True) for cut in cuts]),
    ]
    caption = (
        f"The RMSE of {names[0]}, which sees the related series, and of {names[1]}, which does "
        "not. The gain is the share of the error that they removed; below zero, they did harm."
    )
    return Table("What the related series bought", caption, columns, "half")


def _role(fit: Any, subject: Subject) -> str:
    roles = {"published": fit.is_published, "benchmark": fit.is_benchmark}
    roles["no related series"] = fit.model == subject.alone
    held = ", ".join(role for role, is_held in roles.items() if is_held)
    return f"{fit.model} ({held})" if held else str(fit.model)


def _fitted(fit: Any) -> str:
    if fit.status == "failed":
        return f"failed: {fit.note}"
    return f"fallback: {fit.specification}" if fit.is_fallback else str(fit.specification)


def _holdout(subject: Subject) -> Chart:
    tests = subject.series.backtests
    origin = tests["origin_date"].min()
    views = {
        f"From {subject.period(origin)}": _against_actuals(
            subject, where(tests, origin_date=origin)
        ),
        f"{subject.periods(1)} ahead": _against_actuals(subject, where(tests, horizon=1)),
    }
    caption = f"The shaded 80% and 95% intervals are those of {subject.published}."
    return Chart("Forecasts of the hold-out", caption, views)


def _against_actuals(subject: Subject, tests: pd.DataFrame) -> Spec:
    """Actuals are the backtest's own, which in real time are the first releases."""
    actuals = tests.drop_duplicates("target_date").set_index("target_date")["actual"]
    before = subject.history[subject.history["date"] <= tests["origin_date"].min()]
    after = pd.DataFrame({"date": actuals.index, "value": actuals.to_numpy()})
    history = pd.concat([before.tail(max(len(after) // 2, 4)), after])
    own = where(tests, model=subject.published)
    traces = interval_traces(own, subject.published, subject.style)
    return _compared(subject, traces, tests, history)


def _outlooks(subject: Subject) -> Chart:
    forecasts = subject.series.forecasts
    history = recent(subject.history, len(forecasts) // 3 or 1, subject.frequency)
    traces = fan_traces(history, forecasts, subject.published, subject.style)
    figure = _compared(subject, traces, subject.series.model_forecasts, history)
    every = subject.series.model_forecasts["forecast"]
    reach = forecasts.assign(
        lower_95=forecasts["lower_95"].clip(upper=every.min()),
        upper_95=forecasts["upper_95"].clip(lower=every.max()),
    )
    figure["layout"] = recent_layout(history, reach, subject.frequency, subject.style)
    caption = "Each model fitted again to all the data. Where they part, the choice matters."
    return Chart("What each model expects now", caption, {"": figure})


def _compared(subject: Subject, fan: list[Spec], rows: pd.DataFrame, history: pd.DataFrame) -> Spec:
    """The published model's `fan`, with the other models' lines and the actuals over it."""
    quiet = [trace | {"showlegend": False} if "fill" in trace else trace for trace in fan]
    rivals = rows[rows["model"] != subject.published]
    lines = _by_model(subject, rivals, "target_date", "forecast", yhoverformat=subject.style)
    return subject.over_time([*quiet, *lines, actual_line(history)])


def _errors(subject: Subject) -> Chart:
    views = {
        name.upper(): _by_horizon(subject, name, {"rangemode": "tozero"})
        for name in ("rmse", "mae")
    }
    caption = "In the series' units; lower is better. The far horizons rest on few forecasts."
    return Chart("Error by horizon", caption, views)


def _coverage(subject: Subject) -> Chart:
    axis = {"range": [-4, 104], "dtick": 20, "ticksuffix": "%", "hoverformat": ".0f"}
    views = {
        f"{level}%": _by_horizon(subject, f"coverage_{level}", axis, shapes=[figures.rule(level)])
        for level in (95, 80)
    }
    caption = "The share of actuals inside the interval. The thin dashed line is its promise."
    return Chart("Coverage by horizon", caption, views)


def _by_horizon(subject: Subject, column: str, yaxis: Spec, **layout: Any) -> Spec:
    scores = subject.scores_by_horizon
    title = f"{wording.period_noun(subject.frequency).capitalize()}s ahead"
    xaxis = figures.count_axis(title, scores["horizon"].max())
    traces = _by_model(subject, scores, "horizon", column)
    return figures.figure(traces, xaxis=xaxis, yaxis=yaxis, **layout)


def _by_model(subject: Subject, rows: pd.DataFrame, x: str, y: str, **settings: Any) -> list[Spec]:
    frames = ((name, pen, where(rows, model=name)) for name, pen in subject.pens.items())
    return [
        figures.line(name, own[x], own[y], pen, **settings) for name, pen, own in frames if len(own)
    ]

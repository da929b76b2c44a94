"""What a reader wants first: the numbers in a series' row of the overview and atop its page."""

import math
from dataclasses import dataclass

from nightcast.alerts import FEWEST_SCORED, POOR_SKILL
from nightcast.measures import Measure
from nightcast.phrases import counted
from nightcast.report import wording
from nightcast.report.presentations import Presentation
from nightcast.report.subject import Subject


@dataclass(frozen=True)
class Statistic:
    """`rank` is what the overview sorts by. NaN always sorts last."""

    text: str
    detail: str = ""
    rank: float = math.nan


@dataclass(frozen=True)
class Headline:
    """In the measure that the series leads with. `loss` flags a model that should be doubted."""

    sentence: str
    forecast: Statistic
    interval: Statistic
    change: Statistic
    skill: Statistic
    coverage: Statistic
    loss: str | None


def headline(subject: Subject, last_run_id: int) -> Headline:
    shown, first, level = subject.lead, subject.lead.next, subject.next
    width = (level.upper_95 - level.lower_95) / abs(level.forecast) if level.forecast else math.nan
    return Headline(
        _sentence(shown),
        Statistic(shown.number(first.forecast), shown.period(first.target_date), first.forecast),
        Statistic(shown.span(first.lower_95, first.upper_95), rank=width),
        _change(subject, last_run_id),
        _skill(subject),
        _coverage(subject),
        _loss(subject),
    )


def latest_actual(shown: Presentation) -> Statistic:
    if shown.latest is None:
        return Statistic(wording.MISSING)
    value = shown.latest.value
    return Statistic(shown.number(value), shown.period(shown.latest.date), value)


def _sentence(shown: Presentation) -> str:
    first, last = shown.next, shown.forecasts.iloc[-1]
    before = shown.history[shown.history["date"] < first.target_date].dropna().tail(1)
    qualifier = f" {shown.qualifier}".rstrip()
    sentence = (
        f"forecast is {shown.number(first.forecast)}{qualifier * before.empty} for "
        f"{shown.period(first.target_date)} "
        f"(95% interval {shown.span(first.lower_95, first.upper_95)})"
    )
    if len(shown.forecasts) > 1:
        sentence += f" and {shown.number(last.forecast)} for {shown.period(last.target_date)}"
    if before.empty:
        return f"The {sentence}."
    date, value = before.iloc[0]
    preposition = "on" if shown.frequency.per_year > 12 else "in"
    start = f"{shown.number(value)}{qualifier} {preposition} {shown.period(date)}"
    return f"After {start}, the {sentence}."


def _change(subject: Subject, last_run_id: int) -> Statistic:
    """The move of the nearest forecast, from what stood for that period before the last run."""
    shown, path = subject.lead, subject.nowcasts.of(subject.next.target_date)
    earlier = [each for each in path if each.run_id < last_run_id]
    if not earlier:
        return Statistic(wording.MISSING, "first forecast")
    before, now = earlier[-1], path[-1]
    if not (change := now.value - before.value):
        return Statistic("0", "unchanged", 0.0)
    amount = wording.number(change, shown.style, is_signed=True)
    if shown.is_percent:
        return Statistic(amount, "points", change)
    if not before.level:
        return Statistic(amount, rank=math.copysign(math.inf, change))
    share = 100 * change / abs(before.level)
    detail = wording.number(share, ",.1f", is_signed=True) + "%"
    return Statistic(amount, detail * (shown.measure is Measure.LEVEL), share)


def _loss(subject: Subject) -> str | None:
    score = subject.score
    if not (score.skill_vs_simple < POOR_SKILL and score.n >= FEWEST_SCORED):
        return None
    return (
        f"Loses to a simple forecast: in the backtest, the errors of {subject.published} were "
        f"{-score.skill_vs_simple:.0%} larger."
    )


def _skill(subject: Subject) -> Statistic:
    score = subject.score
    if math.isnan(score.rmse):
        return Statistic(wording.MISSING, "no backtest")
    if math.isnan(skill := 100 * score.skill_vs_simple):
        return Statistic(wording.MISSING, "nothing to compare")
    rival = "against a simple forecast"
    return Statistic(wording.percent(skill, is_signed=True), rival, skill)


def _coverage(subject: Subject) -> Statistic:
    score = subject.score
    if math.isnan(score.coverage_95):
        return Statistic(wording.MISSING, "no backtest")
    detail = f"of {counted(int(score.n), 'forecast')}"
    return Statistic(wording.percent(score.coverage_95), detail, score.coverage_95)

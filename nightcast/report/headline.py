"""What a reader wants first: the numbers in a series' row of the overview and atop its page."""

import math
from dataclasses import dataclass

from nightcast.phrases import counted
from nightcast.report import wording
from nightcast.report.subject import Subject, where


@dataclass(frozen=True)
class Statistic:
    """`rank` is what the overview sorts by. NaN always sorts last."""

    text: str
    detail: str = ""
    rank: float = math.nan


@dataclass(frozen=True)
class Headline:
    sentence: str
    forecast: Statistic
    interval: Statistic
    change: Statistic
    skill: Statistic
    coverage: Statistic


def headline(subject: Subject) -> Headline:
    first = subject.next
    interval = wording.span(first.lower_95, first.upper_95, subject.style)
    width = (first.upper_95 - first.lower_95) / abs(first.forecast) if first.forecast else math.nan
    return Headline(
        _sentence(subject, interval),
        Statistic(
            subject.number(first.forecast), subject.period(first.target_date), first.forecast
        ),
        Statistic(interval, rank=width),
        _change(subject),
        _skill(subject),
        _coverage(subject),
    )


def _sentence(subject: Subject, interval: str) -> str:
    first, last = subject.next, subject.series.forecasts.iloc[-1]
    sentence = (
        f"forecast is {subject.number(first.forecast)} for {subject.period(first.target_date)} "
        f"(95% interval {interval})"
    )
    if last.horizon > 1:
        sentence += f" and {subject.number(last.forecast)} for {subject.period(last.target_date)}"
    origin = where(subject.history, date=first.origin_date)["value"].dropna()
    if origin.empty:
        return f"The {sentence}."
    preposition = "on" if subject.frequency.per_year > 12 else "in"
    start = f"{subject.number(origin.iloc[0])} {preposition} {subject.period(first.origin_date)}"
    return f"After {start}, the {sentence}."


def _change(subject: Subject) -> Statistic:
    """The move of the nearest forecast, from what stood for that period before the last run."""
    first = subject.next
    earlier = where(subject.series.last_run_forecasts, target_date=first.target_date)["forecast"]
    if earlier.empty:
        return Statistic(wording.MISSING, "first forecast")
    before = float(earlier.iloc[0])
    change = first.forecast - before
    if not change:
        return Statistic("0", "unchanged", 0.0)
    amount = wording.number(change, subject.style, is_signed=True)
    if not before:
        return Statistic(amount, rank=math.copysign(math.inf, change))
    share = 100 * change / abs(before)
    return Statistic(amount, wording.number(share, ",.1f", is_signed=True) + "%", share)


def _skill(subject: Subject) -> Statistic:
    score = subject.scores.loc[[subject.published]].iloc[0]
    if math.isnan(score.rmse):
        return Statistic(wording.MISSING, "no backtest")
    if math.isnan(skill := 100 * score.skill_vs_simple):
        return Statistic(wording.MISSING, "nothing to compare")
    rival = "against the best simple forecast"
    return Statistic(wording.percent(skill, is_signed=True), rival, skill)


def _coverage(subject: Subject) -> Statistic:
    score = subject.scores.loc[[subject.published]].iloc[0]
    if math.isnan(score.coverage_95):
        return Statistic(wording.MISSING, "no backtest")
    detail = f"of {counted(int(score.n), 'forecast')}"
    return Statistic(wording.percent(score.coverage_95), detail, score.coverage_95)

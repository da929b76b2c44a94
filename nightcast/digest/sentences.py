"""A series' release, revision and move of forecast, each in a sentence.

Each function gives None if there is nothing to say in that measure.
"""

import datetime as dt
import math
from collections.abc import Mapping
from typing import NamedTuple

from nightcast.digest.speech import Speech
from nightcast.measures import Measure
from nightcast.phrases import counted
from nightcast.storage.news import Move, Release, SeriesNews

_MOST_CAUSES = 3
# Differences below this share of a value are rounding.
_ROUNDING = 1e-9


class Sentence(NamedTuple):
    """Sentences that are `notable` come first, and then those of the greatest `size`."""

    is_notable: bool
    size: float
    text: str


def released(speech: Speech) -> Sentence | None:
    """The latest release, unless an earlier one was the surprise."""
    releases = speech.series.releases
    sentences = [each for row in reversed(releases) if (each := _release(speech, row))]
    if not sentences:
        return None
    chosen = max(sentences) if max(sentences).is_notable else sentences[0]
    others = f" {len(releases)} periods are new." if len(releases) > 1 else ""
    return chosen._replace(text=chosen.text + others)


def _release(speech: Speech, row: Release) -> Sentence | None:
    value = speech.of(row.value, speech.base(row.date, row.run_id + 1))
    if math.isnan(value):
        return None
    # The forecast is measured against the base that it knew, which this release may have revised.
    base = speech.base(row.date, row.run_id) * _rebasing(speech.series, row)
    forecast, lower, upper = (
        speech.of(x, base) for x in (row.forecast, row.lower_95, row.upper_95)
    )
    style = speech.style(value, (upper - lower) / 2 if upper > lower else math.inf)
    said = f"{speech.period(row.date)} was {speech.figure(value, style)}{speech.suffix}"
    if math.isnan(forecast + lower + upper):
        return Sentence(False, -1, f"{said}.")
    reach = abs((upper if value > forecast else lower) - forecast)
    size = abs(value - forecast) / (max(reach, _ROUNDING * abs(value)) or 1)
    expected, low, high = (speech.figure(x, style) for x in (forecast, lower, upper))
    verdict = ", a surprise" if size > 1 else ""
    return Sentence(
        size > 1, size, f"{said}{verdict}; we forecast {expected} (95%: {low} to {high})."
    )


def _rebasing(series: SeriesNews, row: Release) -> float:
    """`releases` has its forecast on the new base, and `forecast_history` on the old."""
    made = [
        past.forecast
        for past in series.past_forecasts
        if past.target_date == row.date and past.run_id < row.run_id
    ]
    return row.forecast / made[-1] if made and made[-1] and row.forecast else 1.0


def revised(speech: Speech) -> Sentence | None:
    """The period of a large revision, or else the latest. One that was undone does not count."""
    series = speech.series
    firsts = {row.date: row for row in reversed(series.revisions)}
    lasts = {row.date: row.value for row in series.revisions}
    dates = [date for date, row in firsts.items() if row.previous_value != lasts[date]]
    if not dates:
        return None
    large = [
        row.date for row in series.alerts if row.kind == "large_revision" and row.date in dates
    ]
    date = max(large or dates)
    first, last = firsts[date], lasts[date]
    old = speech.of(first.previous_value, speech.base(date, first.run_id))
    new = speech.of(last, speech.base(date))
    if speech.measure is not Measure.LEVEL and not abs(new - old) > _ROUNDING * max(abs(old), 1):
        return None
    others = f" {counted(len(dates) - 1, 'other period')} changed too." if len(dates) > 1 else ""
    before, after = first.previous_value or 0, last or 0
    size = abs(after - before) / (max(abs(after), abs(before)) or 1)
    return Sentence(bool(large), size, _revision(speech, date, old, new) + others)


def _revision(speech: Speech, date: dt.date, old: float, new: float) -> str:
    period = speech.period(date)
    if math.isnan(new):
        return f"{period} was withdrawn; it had been {speech.figure(old, speech.style(old))}."
    if math.isnan(old):
        return f"{period} was a gap, and is {speech.figure(new, speech.style(new))}."
    style = speech.style(max(abs(old), abs(new)), abs(new - old))
    return (
        f"{period} was revised from {speech.figure(old, style)} to "
        f"{speech.figure(new, style)}{speech.suffix}."
    )


def moved(speech: Speech, causes: Mapping[str, str]) -> Sentence | None:
    """The nearest forecast. `causes` has words for each series' news. Others' news is notable."""
    series = speech.series
    if not series.moves:
        return None
    [move] = series.moves
    level = move.forecast - (move.from_revisions + move.from_new_data + move.from_model)
    base = speech.base(move.target_date)
    old = speech.of(level, speech.base(move.target_date, move.run_id, or_forecast=True))
    new, lower, upper = (speech.of(x, base) for x in (move.forecast, move.lower_95, move.upper_95))
    if math.isnan(old + new):
        return None
    reach = (upper - lower) / 2 if upper > lower else abs(new - old)
    style = speech.style(max(abs(old), abs(new)), min(reach, 5 * abs(new - old)) or math.inf)
    if abs(new - old) <= max(reach / 100, _ROUNDING * abs(new)):
        return Sentence(False, 0, "")
    slope = (new - speech.of(level, base)) / (move.forecast - level or 1)
    parts = {cause: slope * part for cause, part in _parts(series, move, causes).items()}
    if speech.measure is not Measure.LEVEL:
        # A new or revised base moves the measure too, and is the series' own news.
        own = causes[series.series_id]
        parts[own] = parts.get(own, 0) + speech.of(level, base) - old
    return Sentence(
        any(row.from_series_id != series.series_id for row in series.impacts),
        abs(new - old) / reach,
        f"{speech.period(move.target_date)} {'rose' if new > old else 'fell'} from "
        f"{speech.figure(old, style)} to {speech.figure(new, style)}{speech.suffix}"
        f"{_why(parts, style)}.",
    )


def _parts(series: SeriesNews, move: Move, causes: Mapping[str, str]) -> dict[str, float]:
    """The move of the level, by cause."""
    model = {"a change of model": move.from_model}
    if series.headline in (None, "level") and all(
        row.from_series_id == series.series_id for row in series.impacts
    ):
        return {"its new data": move.from_new_data, "its revisions": move.from_revisions} | model
    return {
        causes.get(row.from_series_id, row.from_series_id): row.impact for row in series.impacts
    } | model


def _why(parts: Mapping[str, float], style: str) -> str:
    def shows(part: float) -> bool:
        return format(abs(part), style) != format(0.0, style)

    ranked = sorted(parts.items(), key=lambda item: -abs(item[1]))
    named = [(cause, part) for cause, part in ranked[:_MOST_CAUSES] if shows(part)] or ranked[:1]
    if shows(rest := sum(part for _, part in ranked[len(named) :])):
        named.append(("the rest", rest))
    if len(named) == 1:
        return f", on {named[0][0]}"
    return ": " + ", ".join(f"{part:+{style}} from {cause}" for cause, part in named)

"""Sorts the news into sections, most important first."""

from collections import ChainMap
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from nightcast.digest.content import Digest, Line, Section
from nightcast.digest.sentences import Sentence, moved, released, revised
from nightcast.digest.speech import Speech, ways_to_speak
from nightcast.storage.news import News, SeriesNews, Since, read_news

# Each kind's title, the view with all of its rows, and how the headline counts its series.
_KINDS = {
    "failed": ("Failed", "series_status", "failed"),
    "suspect": ("Suspect", "alerts", "suspect"),
    "released": ("Released", "releases", "released"),
    "moved": ("Forecasts that moved", "forecast_news", "moved"),
    "revised": ("Revised", "revisions", "revised"),
    "stale": ("Stale", "series_status", "stale"),
    "alerts": ("Worth a look", "alerts", "worth a look"),
    "new": ("New", "forecasts", "new"),
}
_FIRST_FORECAST = "Forecast for the first time. Releases and revisions are told from then on."


def read_digest(database: Path, since: Since = None) -> Digest:
    """All the news of the runs from `since` in UTC, by default of the last day that had a run."""
    news = read_news(database, since)
    lines = _lines(news.series)
    sections = tuple(
        Section(kind, title, view, tuple(lines[kind]))
        for kind, (title, view, _) in _KINDS.items()
        if lines[kind]
    )
    return Digest(_headline(news, sections), news.since, tuple(news.run_ids), sections)


def _lines(series: Sequence[SeriesNews]) -> dict[str, list[Line]]:
    causes = {each.series_id: _cause(each, f" of {each.series_id}") for each in series}

    def move(speech: Speech) -> Sentence | None:
        own = {speech.series.series_id: f"its own {_cause(speech.series).removeprefix('the ')}"}
        return moved(speech, ChainMap(own, causes))

    def with_status(status: str) -> list[Line]:
        return _shared((s.series_id, s.message or "") for s in series if s.status == status)

    def with_alerts(*kinds: str) -> list[Line]:
        return _shared(
            (each.series_id, message)
            for kind in kinds
            for each in series
            if (message := _latest_alert(each, kind))
        )

    return {
        "failed": with_status("failed"),
        "suspect": with_alerts("suspect_value"),
        "released": _ranked(series, released),
        "moved": _ranked(series, move),
        "revised": _ranked(series, revised),
        "stale": with_status("stale"),
        "alerts": with_alerts("missing_period", "poor_skill"),
        "new": _shared((each.series_id, _FIRST_FORECAST) for each in series if each.is_new),
    }


def _latest_alert(series: SeriesNews, kind: str) -> str | None:
    messages = [alert.message for alert in series.alerts if alert.kind == kind]
    if len(messages) > 1:
        return f"{messages[-1]} {len(messages) - 1} more like it are in alerts."
    return messages[0] if messages else None


def _cause(series: SeriesNews, whose: str = "") -> str:
    kind = "release" if series.releases else "revision" if series.revisions else "data"
    return f"the {kind}{whose}"


def _ranked(series: Sequence[SeriesNews], say: Callable[[Speech], Sentence | None]) -> list[Line]:
    found = []
    for each in series:
        sentence = next(filter(None, map(say, ways_to_speak(each))), None)
        if sentence and sentence.text:
            found.append((sentence, each.series_id))
    found.sort(key=lambda pair: (not pair[0].is_notable, -pair[0].size))
    return [Line(series_id, sentence.text) for sentence, series_id in found]


def _shared(messages: Iterable[tuple[str, str]]) -> list[Line]:
    """A line for each distinct message, those of the most series first."""
    sharing: dict[str, list[str]] = {}
    for series_id, message in messages:
        sharing.setdefault(message, []).append(series_id)
    lines = [Line(first, text, tuple(others)) for text, (first, *others) in sharing.items()]
    return sorted(lines, key=lambda line: -len(line.others))


def _headline(news: News, sections: Sequence[Section]) -> str:
    if news.last_run_at is None:
        return "No run has published forecasts yet."
    counts = ", ".join(
        f"{len({name for line in each.lines for name in (line.series_id, *line.others)}):,} "
        f"{_KINDS[each.kind][2]}"
        for each in sections
    )
    found = f"Of {len(news.series):,} series, {counts}." if counts else "Nothing new."
    last = f"{news.last_run_at:%Y-%m-%d %H:%M} UTC"
    match news.run_ids:
        case []:
            return f"No run since {news.since:%Y-%m-%d}; the last was at {last}. {found}"
        case [only]:
            return f"Run {only}, at {last}. {found}"
    return f"Runs {news.run_ids[0]} to {news.run_ids[-1]}, up to {last}. {found}"

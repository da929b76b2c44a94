"""Gathers what the overview and a series' page say about a series."""

from dataclasses import dataclass

from nightcast.report import wording
from nightcast.report.blocks import Section
from nightcast.report.headline import Headline, Statistic, headline, latest_actual
from nightcast.report.presentations import presentations
from nightcast.report.sections.backtest import backtest_section
from nightcast.report.sections.forecast import forecast_section, history_section
from nightcast.report.sections.model import model_sections
from nightcast.report.sections.news import news_section
from nightcast.report.sections.scenarios import scenarios_section
from nightcast.report.sections.track_record import track_record_section
from nightcast.report.sparkline import Sparkline, sparkline
from nightcast.report.subject import Subject
from nightcast.storage.reading import PublishedSeries

_SOURCES = {
    "fred": "FRED",
    "census": "US Census Bureau",
    "censtatd": "Hong Kong C&SD",
    "file": "From a file",
    "sample": "Sample data",
    "derived": "Derived from other series",
}
_ADJUSTMENTS = {True: "Seasonally adjusted", False: "Not seasonally adjusted", None: None}
_STATES = ("failed", "stale", "warning", "ok")


@dataclass(frozen=True)
class Summary:
    """A series in brief. With no forecast it has no headline, and with no data nor `latest`.

    `units` are those of the measure that it leads with.
    """

    series_id: str
    title: str
    units: str | None
    source: str
    facts: tuple[str, ...]
    status: str
    message: str | None
    alerts: tuple[str, ...]
    warnings: tuple[str, ...]
    latest: Statistic | None
    headline: Headline | None
    sparkline: Sparkline | None

    @property
    def state(self) -> str:
        """The status, with warnings set apart from an untroubled "ok"."""
        return "warning" if self.status == "ok" and (self.alerts or self.warnings) else self.status

    @property
    def urgency(self) -> int:
        return _STATES.index(self.state)


def describe(series: PublishedSeries, last_run_id: int) -> tuple[Summary, list[Section]]:
    shown = presentations(series)
    subject = Subject(series, shown) if shown and len(series.forecasts) else None
    alerts = tuple(series.alerts["message"])
    facts = (
        series.frequency and series.frequency.replace("_", " ").capitalize(),
        _ADJUSTMENTS[series.is_adjusted],
        _SOURCES.get(series.source, series.source),
    )
    summary = Summary(
        series.series_id,
        series.title,
        shown[0].heading if shown and shown[0].qualifier else series.units,
        series.source,
        tuple(filter(None, facts)),
        series.status,
        series.message,
        alerts,
        tuple(line for line in wording.text(series.warnings).splitlines() if line not in alerts),
        latest_actual(shown[0]) if shown else None,
        headline(subject, last_run_id) if subject else None,
        sparkline(shown[0]) if shown else None,
    )
    sections = _sections(subject) if subject else [history_section(shown)]
    return summary, [section for section in sections if section.groups]


def _sections(subject: Subject) -> list[Section]:
    return [
        forecast_section(subject),
        scenarios_section(subject),
        news_section(subject),
        backtest_section(subject),
        track_record_section(subject),
        *model_sections(subject),
    ]

"""Gathers what the overview and a series' page say about a series."""

from dataclasses import dataclass

from nightcast.report import wording
from nightcast.report.blocks import Section
from nightcast.report.headline import Headline, headline
from nightcast.report.sections.backtest import backtest_section
from nightcast.report.sections.forecast import forecast_section
from nightcast.report.sections.model import model_sections
from nightcast.report.sections.track_record import track_record_section
from nightcast.report.sparkline import Sparkline, sparkline
from nightcast.report.subject import Subject, subject_of
from nightcast.storage.reading import PublishedSeries

_SOURCES = {
    "fred": "FRED",
    "census": "US Census Bureau",
    "censtatd": "Hong Kong C&SD",
    "file": "From a file",
    "sample": "Sample data",
}
_ADJUSTMENTS = {True: "Seasonally adjusted", False: "Not seasonally adjusted", None: None}
_STATES = ("failed", "stale", "warning", "ok")


@dataclass(frozen=True)
class Summary:
    """A series in brief. One that has never had a forecast has no headline or sparkline."""

    series_id: str
    title: str
    units: str | None
    source: str
    facts: tuple[str, ...]
    status: str
    message: str | None
    warnings: tuple[str, ...]
    headline: Headline | None
    sparkline: Sparkline | None

    @property
    def state(self) -> str:
        """The status, with warnings set apart from an untroubled "ok"."""
        return "warning" if self.status == "ok" and self.warnings else self.status

    @property
    def urgency(self) -> int:
        return _STATES.index(self.state)


def describe(series: PublishedSeries) -> tuple[Summary, list[Section]]:
    subject = subject_of(series)
    facts = (
        series.frequency and series.frequency.replace("_", " ").capitalize(),
        _ADJUSTMENTS[series.is_adjusted],
        _SOURCES.get(series.source, series.source),
    )
    summary = Summary(
        series.series_id,
        series.title,
        series.units,
        series.source,
        tuple(filter(None, facts)),
        series.status,
        series.message,
        tuple(wording.text(series.warnings).splitlines()),
        headline(subject) if subject else None,
        sparkline(subject) if subject else None,
    )
    return summary, _sections(subject) if subject else []


def _sections(subject: Subject) -> list[Section]:
    return [
        forecast_section(subject),
        backtest_section(subject),
        track_record_section(subject),
        *model_sections(subject),
    ]

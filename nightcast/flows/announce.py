"""Tells people of a run: the report, the webhook and Prefect's own record."""

import logging
from dataclasses import replace

from prefect import get_run_logger
from prefect.artifacts import create_markdown_artifact

from nightcast.config.job import Job
from nightcast.digest.build import read_digest
from nightcast.digest.render import as_text
from nightcast.errors import NightcastError
from nightcast.pipeline.failures import explain
from nightcast.pipeline.summary import RunSummary, by_cause

_MOST_LINES_RECORDED = 100
_log = logging.getLogger(__name__)


def announce(job: Job, summary: RunSummary) -> RunSummary:
    """The forecasts are published by now, so whatever goes wrong here only adds a warning."""
    if summary.as_of is None:
        warnings = [*summary.warnings, *_refresh_report(job), *_post(job, summary)]
        summary = replace(summary, warnings=tuple(warnings))
    _record(summary)
    return summary


def announce_failure(job: Job, error: Exception) -> None:
    for warning in _notify(job, "the run failed, and published nothing", [explain(error)]):
        _log.warning("%s", warning)


def _refresh_report(job: Job) -> list[str]:
    """Returns warnings: the forecasts are published by now, whatever happens here."""
    if job.report is None:
        return []
    try:
        from nightcast.report.build import build_report

        _log.info("Refreshed the report: %s", build_report(job.database, job.report))
    except Exception as error:
        return [f"The report was not refreshed. {explain(error)}"]
    return []


def _post(job: Job, summary: RunSummary) -> list[str]:
    """The digest holds the trouble too, so a run posts one or the other."""
    if not job.posts_digest:
        return _report_trouble(job, summary)
    try:
        headline, *lines = as_text(read_digest(job.database)).splitlines()
    except Exception as error:
        return [f"The digest was not posted. {explain(error)}", *_report_trouble(job, summary)]
    return _notify(job, headline, lines)


def _report_trouble(job: Job, summary: RunSummary) -> list[str]:
    subject = f"{len(summary.failed)} series failed and {len(summary.stale)} are stale"
    if summary.alerts:
        subject = f"{subject}; new alerts for {len(summary.alerts)}"
    lines = [*summary.troubles, *by_cause(summary.alerts)]
    return _notify(job, subject, lines) if lines else []


def _notify(job: Job, subject: str, lines: list[str]) -> list[str]:
    """Returns warnings."""
    if job.webhook is None:
        return []
    from nightcast.flows.notify import notify

    try:
        notify(job.webhook, f"Nightcast ({job.database.name}): {subject}", lines)
    except NightcastError as error:
        return [str(error)]
    return []


def _record(summary: RunSummary) -> None:
    """Leave the summary in Prefect, as an artifact and in the log."""
    lines = [*summary.troubles, *by_cause(summary.alerts), *summary.warnings][:_MOST_LINES_RECORDED]
    get_run_logger().log(logging.WARNING if lines else logging.INFO, "%s", summary.headline)
    # Indented, the lines are a code block, where a provider's words cannot become markup.
    details = "".join(f"\n    {part}" for line in lines for part in line.splitlines())
    create_markdown_artifact(f"{summary.headline}\n{details}", key="nightcast-summary")

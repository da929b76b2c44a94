"""The nightly flow: ingest, forecast and publish, then tell people."""

import logging
from dataclasses import replace

from prefect import flow, get_run_logger
from prefect.artifacts import create_markdown_artifact

from nightcast.config.job import Job
from nightcast.errors import NightcastError
from nightcast.flows.forecast import forecast_on_workers
from nightcast.flows.ingest import ingest_flow
from nightcast.pipeline.failures import explain
from nightcast.pipeline.forecast import settle_unchanged
from nightcast.pipeline.lifecycle import open_night, publish
from nightcast.pipeline.night import Night
from nightcast.pipeline.plan import Plan
from nightcast.pipeline.summary import RunSummary
from nightcast.tasks.sealed import Resident, Sealed

_MOST_LINES_RECORDED = 100
_log = logging.getLogger(__name__)


@flow(name="nightcast", validate_parameters=False, persist_result=False)
def nightly(plan: Resident[Plan]) -> Sealed[RunSummary]:
    """Pull the series, forecast those that changed, and publish the results."""
    job = plan.value.job
    try:
        with open_night(plan.value) as night:
            ingest_flow(Resident(night))
            if work := settle_unchanged(night):
                forecast_on_workers(night, work)
            summary = publish_flow(Resident(night)).take()
    except Exception as error:
        report_failure(job, error)
        raise
    if summary.as_of is None:
        warnings = [*summary.warnings, *_refresh_report(job), *_report_trouble(job, summary)]
        summary = replace(summary, warnings=tuple(warnings))
    _record(summary)
    return Sealed(summary)


@flow(name="nightcast-publish", validate_parameters=False, persist_result=False)
def publish_flow(night: Resident[Night]) -> Sealed[RunSummary]:
    return Sealed(publish(night.value))


def report_failure(job: Job, error: Exception) -> None:
    """Tell the webhook that a run published nothing."""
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


def _report_trouble(job: Job, summary: RunSummary) -> list[str]:
    subject = f"{len(summary.failed)} series failed and {len(summary.stale)} are stale"
    return _notify(job, subject, summary.troubles) if summary.troubles else []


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
    lines = [*summary.troubles, *summary.warnings][:_MOST_LINES_RECORDED]
    get_run_logger().log(logging.WARNING if lines else logging.INFO, "%s", summary.headline)
    # Indented, the lines are a code block, where a provider's words cannot become markup.
    details = "".join(f"\n    {part}" for line in lines for part in line.splitlines())
    create_markdown_artifact(f"{summary.headline}\n{details}", key="nightcast-summary")

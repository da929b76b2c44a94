"""The work on one batch of series, which needs neither the database nor the network."""

from typing import Any

from numpy.typing import NDArray

from nightcast.errors import ModelError
from nightcast.evaluation.analysis import analyse
from nightcast.pipeline.assignments import Assignment, Outcome
from nightcast.pipeline.changes import explain_changes
from nightcast.pipeline.failures import explain
from nightcast.pipeline.identity import digest
from nightcast.results import Analysis
from nightcast.version import ENGINE_VERSION

_PUBLISHED = ("target_date", "forecast", "mean", "lower_80", "upper_80", "lower_95", "upper_95")


def fit_all(assignments: list[Assignment]) -> list[Outcome]:
    outcomes = []
    for assignment in assignments:
        try:
            outcomes.append(_fit(assignment))
        except Exception as error:  # one series must not stop the rest, whatever broke
            outcomes.append(Outcome(assignment.series_id, explain(error)))
    return outcomes


def _fit(assignment: Assignment) -> Outcome:
    if assignment.inputs.engine_version != ENGINE_VERSION:
        raise ModelError("A worker has another version of Nightcast. Install the same one there.")
    if stored := assignment.reusable:
        changes = explain_changes(assignment, stored.result.published_model, stored.points)
        return Outcome(assignment.series_id, reused_id=stored.result.result_id, changes=changes)
    analysis = analyse(assignment.series, assignment.settings, assignment.vintages)
    dates, medians, *others = _published_columns(analysis)
    points = dict(zip(dates.astype("datetime64[D]").tolist(), medians.tolist(), strict=True))
    return Outcome(
        assignment.series_id,
        analysis=analysis,
        forecast_digest=digest(analysis.published_model, dates, medians, *others),
        changes=explain_changes(assignment, analysis.published_model, points),
    )


def _published_columns(analysis: Analysis) -> list[NDArray[Any]]:
    rows = analysis.tables["model_forecasts"]
    is_published = rows["model"].to_numpy() == analysis.published_model
    return [rows[column].to_numpy()[is_published] for column in _PUBLISHED]

"""Splits the move of a forecast into revisions, new observations and changes of model.

With P the previous forecast and N the new one, the old settings are fitted twice more: A on the
revised values over the old span, and B on all of the new data. Then

    N − P = (A − P) + (B − A) + (N − B) = from_revisions + from_new_data + from_model.

A step that changes nothing needs no fit, so a night with only new data costs nothing extra.
"""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from nightcast.config.settings import ForecastSettings
from nightcast.evaluation.analysis import point_forecast
from nightcast.pipeline.assignments import Assignment, Publication
from nightcast.pipeline.identity import series_digest
from nightcast.series import TimeSeries
from nightcast.storage.results import PointForecasts
from nightcast.storage.states import ForecastChange


def explain_changes(
    assignment: Assignment, model: str, points: PointForecasts
) -> list[ForecastChange]:
    """A row for each period that the previous forecast covered too, and that moved."""
    previous = assignment.previous
    if previous is None or previous.result.frequency != assignment.inputs.frequency:
        return []
    old = previous.points
    moved = [day for day, value in points.items() if day in old and old[day] != value]
    if not moved:
        return []
    a = b = old
    if (
        previous.has_same_basis
        and previous.result.engine_version == assignment.inputs.engine_version
    ):
        a, b = _steps(assignment, previous, model, points, moved)
    return [
        ForecastChange(
            assignment.series_id,
            day,
            previous_forecast=old[day],
            forecast=points[day],
            from_revisions=a[day] - old[day],
            from_new_data=b[day] - a[day],
            from_model=points[day] - b[day],
        )
        for day in moved
    ]


def _steps(
    assignment: Assignment,
    previous: Publication,
    model: str,
    points: PointForecasts,
    days: list[dt.date],
) -> tuple[PointForecasts, PointForecasts]:
    """A and B. Where the old model cannot be fitted, the next step takes that part of the move."""
    old = previous.result
    known = {old.data_digest: previous.points}
    if (old.settings, old.published_model) == (assignment.inputs.settings, model):
        known[assignment.inputs.data_digest] = points
    old_model = _OldModel(old.settings, old.published_model, days, known)
    revised = assignment.series.between(old.first_period, old.last_period).trimmed()
    a = old_model.forecast(revised) or previous.points
    return a, old_model.forecast(assignment.series) or a


@dataclass(frozen=True)
class _OldModel:
    """The previous settings, and their forecasts by the digest of the data."""

    settings: str
    name: str
    days: list[dt.date]
    known: dict[str, PointForecasts]

    def forecast(self, series: TimeSeries) -> PointForecasts | None:
        data = series_digest(series)
        if data not in self.known:
            steps = series.calendar.periods(np.array(self.days, "datetime64[D]")) - series.last
            try:
                settings = ForecastSettings.model_validate_json(self.settings)
                path = point_forecast(series, settings, self.name, int(steps.max()))
            except ValueError:  # the data, or this release, refuses the old settings
                return None
            self.known[data] = dict(zip(self.days, path[steps - 1].tolist(), strict=True))
        return self.known[data]

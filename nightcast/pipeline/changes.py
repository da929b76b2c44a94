"""Splits the move of a forecast into revisions, new observations and changes of model.

With P the previous forecast and N the new one, the old settings are fitted twice more: A on the
revised values over the old span, and B on all of the new data. Then

    N − P = (A − P) + (B − A) + (N − B) = from_revisions + from_new_data + from_model.

A step that changes nothing needs no fit, so a night with only new data costs nothing extra.
"""

import numpy as np

from nightcast.arrays import Dates, Floats
from nightcast.config.settings import ForecastSettings
from nightcast.information import InformationSet
from nightcast.models.guarded import fit_model
from nightcast.pipeline.digests import series_digest
from nightcast.series import TimeSeries
from nightcast.storage.results import PointForecasts, StoredResult
from nightcast.tables import Rows


def explain_move(
    old: StoredResult,
    before: PointForecasts,
    new: StoredResult,
    after: PointForecasts,
    known: InformationSet,
    has_same_basis: bool,
) -> Rows | None:
    """A row for each period that both forecasts cover, and that moved."""
    moved = [day for day, value in after.items() if day in before and before[day] != value]
    if not moved or old.frequency != new.frequency:
        return None
    dates = np.array(moved, "datetime64[D]")
    p, n = (np.array([points[day] for day in moved]) for points in (before, after))
    a = b = p
    if has_same_basis and old.engine_version == new.engine_version:
        fitted = {old.data_digest: p}
        if (old.settings, old.published_model) == (new.settings, new.published_model):
            fitted[new.data_digest] = n

        def old_model_on(series: TimeSeries, otherwise: Floats) -> Floats:
            """Where it cannot be fitted, the next step takes that part of the move."""
            if (data := series_digest(series)) not in fitted:
                try:
                    fitted[data] = _old_forecast(old, series, dates)
                except ValueError:  # the data, or this release, refuses the old settings
                    return otherwise
            return fitted[data]

        a = old_model_on(known.series.between(old.first_period, old.last_period).trimmed(), p)
        b = old_model_on(known.series, a)
    parts = {"from_revisions": a - p, "from_new_data": b - a, "from_model": n - b}
    return {"target_date": dates, "previous_forecast": p, "forecast": n, **parts}


def _old_forecast(old: StoredResult, series: TimeSeries, dates: Dates) -> Floats:
    settings = ForecastSettings.model_validate_json(old.settings)
    steps = series.calendar.periods(dates) - series.last
    fit = fit_model(
        settings.model(old.published_model), settings.information(series), int(steps.max())
    )
    return fit.distribution.median[steps - 1]

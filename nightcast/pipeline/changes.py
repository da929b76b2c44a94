"""Splits the move of a forecast into revisions, new observations and changes of model.

With P the previous forecast and N the new one, the old settings are fitted twice more: A on the
revised values over the old spans, and B on all of the new data. Then

    N − P = (A − P) + (B − A) + (N − B) = from_revisions + from_new_data + from_model.

A step that changes nothing needs no fit, so a night with only new data costs nothing extra.

The news is B − P by series. With B's parameters held, the series' new values are let in one at a
time. What estimating again adds is shared among them, in proportion to those impacts.
"""

from functools import cached_property

import numpy as np

from nightcast.arrays import Dates, Floats, Ints
from nightcast.config.settings import ForecastSettings
from nightcast.information import TARGET, InformationSet
from nightcast.models.fit import Fit
from nightcast.models.guarded import fit_model
from nightcast.pipeline.digests import series_digest
from nightcast.storage.results import PointForecasts, StoredResult
from nightcast.tables import Rows


def explain_move(
    old: tuple[StoredResult, PointForecasts],
    new: tuple[StoredResult, PointForecasts],
    before: InformationSet | None,
    known: InformationSet,
) -> dict[str, Rows]:
    """Rows of `forecast_changes` and `forecast_news`, for the periods that moved.

    `before` is what the old forecast knew, or None if it was of another quantity or other series.
    """
    (previous, earlier), (current, later) = old, new
    moved = [day for day, value in later.items() if day in earlier and earlier[day] != value]
    if not moved or previous.frequency != current.frequency:
        return {}
    dates = np.array(moved, "datetime64[D]")
    p, n = (np.array([points[day] for day in moved]) for points in (earlier, later))
    a, b, tables = p, p, {}
    if before is not None and previous.engine_version == current.engine_version:
        model = _OldModel(previous, known.series.calendar.periods(dates))
        if series_digest(before.series) == previous.data_digest:
            model.forecasts[_digests(before)] = p
        if (previous.settings, previous.published_model) == (
            current.settings,
            current.published_model,
        ):
            model.forecasts[_digests(known)] = n
        a = model.forecast(_over_old_spans(known, before), otherwise=p)
        b = model.forecast(known, otherwise=a)
        if known.related and (b != p).any():
            tables["forecast_news"] = _news(dates, model.impacts(before, known), b - p)
    parts = {"from_revisions": a - p, "from_new_data": b - a, "from_model": n - b}
    tables["forecast_changes"] = {
        "target_date": dates,
        "previous_forecast": p,
        "forecast": n,
        **parts,
    }
    return tables


class _OldModel:
    """The previous settings, and their forecasts of `periods` by the digests of the data."""

    def __init__(self, result: StoredResult, periods: Ints) -> None:
        self._result, self._periods = result, periods
        self.forecasts: dict[tuple[str, ...], Floats] = {}

    def forecast(self, known: InformationSet, otherwise: Floats) -> Floats:
        """Where it cannot be fitted, the next step takes that part of the move."""
        if (data := _digests(known)) not in self.forecasts:
            try:
                self.forecasts[data] = self._medians(self._fit(known), known)
            except ValueError:  # the data, or this release, refuses the old settings
                return otherwise
        return self.forecasts[data]

    def impacts(self, before: InformationSet, known: InformationSet) -> dict[str, Floats]:
        old, new = before.all_series, known.all_series
        changed = [name for name in new if series_digest(old[name]) != series_digest(new[name])]
        if len(changed) <= 1:
            return dict.fromkeys(changed or [TARGET], np.ones(len(self._periods)))
        fit, steps = self._fit(known), []
        for count in range(len(changed) + 1):
            seen = known.with_all_series(old | {name: new[name] for name in changed[:count]})
            steps.append(self._medians(fit.extend(self._as_configured(seen)), seen))
        return dict(zip(changed, np.diff(steps, axis=0), strict=True))

    def _fit(self, known: InformationSet) -> Fit:
        model = self._settings.model(self._result.published_model)
        return fit_model(
            model, self._as_configured(known), int(self._periods.max()) - known.series.last
        )

    def _as_configured(self, known: InformationSet) -> InformationSet:
        return self._settings.information(known.series).with_all_series(known.all_series)

    def _medians(self, fit: Fit, known: InformationSet) -> Floats:
        steps = self._periods - known.series.last
        return fit.predict(int(steps.max())).median[steps - 1]

    @cached_property
    def _settings(self) -> ForecastSettings:
        return ForecastSettings.model_validate_json(self._result.settings)


def _news(dates: Dates, impacts: dict[str, Floats], total: Floats) -> Rows:
    held = np.array(list(impacts.values()))
    weights = np.where(held.any(axis=0), np.abs(held), 1.0)
    shared = held + (total - held.sum(axis=0)) * weights / weights.sum(axis=0)
    rows, columns = np.nonzero(shared)
    names = np.array(list(impacts), object)
    return {
        "target_date": dates[columns],
        "from_series_id": names[rows],
        "impact": shared[rows, columns],
    }


def _over_old_spans(known: InformationSet, before: InformationSet) -> InformationSet:
    old = before.all_series
    return known.with_all_series(
        {
            name: new.between(old[name].first, old[name].last).trimmed()
            for name, new in known.all_series.items()
        }
    )


def _digests(known: InformationSet) -> tuple[str, ...]:
    return tuple(map(series_digest, known.all_series.values()))

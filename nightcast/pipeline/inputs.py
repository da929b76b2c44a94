"""Gathers from the warehouse everything that a worker needs to forecast a batch of series."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from nightcast.config.limits import MAX_HORIZON
from nightcast.config.scenarios import Scenario, StatedValue
from nightcast.information import TARGET, InformationSet
from nightcast.pipeline.fitting import FitRequest
from nightcast.pipeline.forecast import has_same_basis, stored_results
from nightcast.pipeline.run import Run
from nightcast.series import TimeSeries
from nightcast.storage.histories import load_histories
from nightcast.storage.results import StoredResult, published_points


def fit_requests(run: Run, series_ids: Sequence[str]) -> list[FitRequest]:
    with_data = {
        series_id: {
            n: p
            for n, p in run.graph.forecasts[series_id].parents.items()
            if p.history and p.output
        }
        for series_id in series_ids
    }
    loaded = load_histories(
        run.connection, {p.stored for each in with_data.values() for p in each.values()}
    )
    found = list(stored_results(run, series_ids))
    points = published_points(
        run.connection, {r.result_id for _, *both in found for r in both if r}
    )
    requests = []
    for series_id, previous, reusable in found:
        parents, settings = with_data[series_id], run.graph.entries[series_id].settings
        histories = {name: loaded[parent.stored.history_id] for name, parent in parents.items()}
        known = settings.information(histories[TARGET].latest)
        known = known.with_all_series({name: each.latest for name, each in histories.items()})
        known = replace(known, vintages=histories)
        if run.as_of is not None:
            known, previous = known.as_of(run.as_of), None  # such a run replaces nothing
        moments = {name: str(each.moments[-1]) for name, each in known.vintages.items()}
        is_comparable = (
            previous
            and has_same_basis(run, series_id, previous, known.series)
            and not any(map(run.has_another_feed, known.related))
        )
        in_real_time = {
            name: each for name, each in known.vintages.items() if parents[name].has_vintages
        }
        requests.append(
            FitRequest(
                series_id,
                replace(known, vintages=in_real_time),
                settings,
                scenarios=_scenarios(run.request.job.scenarios, known),
                moments=json.dumps(moments),
                previous=(previous, points[previous.result_id]) if previous else None,
                before=_as_then_known(known, previous) if previous and is_comparable else None,
                reusable=(reusable, points[reusable.result_id]) if reusable else None,
            )
        )
    return requests


def _as_then_known(known: InformationSet, result: StoredResult) -> InformationSet | None:
    """The series as they stood when `result` was fitted, if it had these same ones."""
    moments = json.loads(result.moments)
    if moments.keys() != known.vintages.keys():
        return None
    stood = {
        name: each.as_of(max(np.datetime64(moments[name]), each.moments[0]))
        for name, each in known.vintages.items()
    }
    stood[TARGET] = stood[TARGET].between(result.first_period, result.last_period)
    return replace(known.with_all_series(stood), vintages={}) if all(stood.values()) else None


def _scenarios(
    scenarios: Mapping[str, Scenario], known: InformationSet
) -> dict[str, dict[str, TimeSeries]]:
    """The stated values that concern the target, each on the calendar of its series."""
    others = known.observed
    return {
        title: {
            name: _on_calendar(scenario[name], others[name]) for name in scenario if name in others
        }
        for title, scenario in scenarios.items()
        if scenario.keys() & others.keys()
    }


def _on_calendar(stated: Sequence[StatedValue], series: TimeSeries) -> TimeSeries:
    """A value for a month, quarter or year stands for each of the series' periods in it."""
    values = np.full(MAX_HORIZON, np.nan)
    periods = series.future_periods(MAX_HORIZON)
    for first_day, last_day, value in stated:
        first, last = series.calendar.periods(np.array([first_day, last_day], "datetime64[D]"))
        values[(periods >= first) & (periods <= last)] = value
    return TimeSeries(series.calendar, series.last + 1, values).trimmed()

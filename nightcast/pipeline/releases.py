"""Records what a run learned: new observations beside their last forecasts, and revisions."""

import datetime as dt
from collections.abc import Mapping, Sequence

import numpy as np

from nightcast.alerts import Alert
from nightcast.history import rebasing_factor
from nightcast.percentiles import percentile_of
from nightcast.pipeline.run import Run
from nightcast.series import TimeSeries
from nightcast.storage.connection import transaction
from nightcast.storage.histories import HistoryBatch
from nightcast.storage.results import published_percentiles
from nightcast.storage.states import save_alerts, save_by_series
from nightcast.tables import Rows

_SHOWN = {"forecast": 50, "lower_95": 2.5, "upper_95": 97.5}
# A revision is large at this many times the usual change, which is judged over three years.
_LARGE_REVISION, _YEARS_JUDGED = 2.0, 3


def record_releases(run: Run, series_ids: Sequence[str], histories: HistoryBatch) -> None:
    changed = [series_id for series_id in series_ids if _has_news(run, series_id)]
    if not changed:
        return
    forecasts = published_percentiles(
        run.connection, {run.previous[i].result_id or 0 for i in changed}
    )
    releases, revisions, alerts = [], [], []
    for series_id in changed:
        last, history = run.previous[series_id], histories.load(run.graph.series[series_id].stored)
        before = history.as_of(_last_seen(run, series_id))
        now, rebasing = history.latest, rebasing_factor(before, history.latest)
        if not len(before):
            continue
        # A series whose fit fails keeps its last forecast, even one of another source.
        is_of_other_data = last.status == "failed" and last.basis != run.states[series_id].basis
        expected = {} if is_of_other_data else forecasts.get(last.result_id or 0, {})
        released = _released(now.between(before.last + 1), expected, rebasing)
        revised = _revised(before, now)
        releases.append((series_id, released))
        revisions.append((series_id, revised))
        found = [*_surprises(released), *_large_revision(revised, before, rebasing)]
        alerts += [(series_id, alert) for alert in found]
    with transaction(run.connection):
        save_by_series(run.connection, run.run_id, "releases", releases)
        save_by_series(run.connection, run.run_id, "revisions", revisions)
        save_alerts(run.connection, run.run_id, alerts)


def _has_news(run: Run, series_id: str) -> bool:
    last, state = run.previous.get(series_id), run.states[series_id]
    is_comparable = last is not None and last.quantity == state.quantity and run.as_of is None
    return is_comparable and run.previous[series_id].vintage != state.vintage


def _last_seen(run: Run, series_id: str) -> np.datetime64:
    """The moment after which the series' values are news. What `end` had cut off is not."""
    vintage = run.previous[series_id].vintage
    # A source's own vintages are dated before the run that finds them.
    is_edited = run.has_another_feed(series_id) and not run.graph.series[series_id].has_vintages
    if vintage is None or is_edited:
        return np.datetime64(run.started_at - dt.timedelta.resolution)
    return np.datetime64(vintage)


def _released(
    new: TimeSeries, forecasts: Mapping[dt.date, dict[float, float]], rebasing: float
) -> Rows:
    """A forecast from before a rebasing is put on the new base."""
    dates, values = new.dates[~np.isnan(new.values)], new.values[~np.isnan(new.values)]
    expected = [forecasts.get(day, {}) for day in dates.tolist()]
    rows = {
        column: rebasing * np.array([each.get(percentile, np.nan) for each in expected])
        for column, percentile in _SHOWN.items()
    }
    pairs = zip(values / rebasing, expected, strict=True)
    places = [percentile_of(value, each) if each else np.nan for value, each in pairs]
    return {"date": dates, "value": values, **rows, "percentile": np.array(places)}


def _revised(before: TimeSeries, now: TimeSeries) -> Rows:
    old, new = before.values, now.at(before.periods)
    differs = (old != new) & ~(np.isnan(old) & np.isnan(new))
    return {"date": before.dates[differs], "previous_value": old[differs], "value": new[differs]}


def _surprises(released: Rows) -> list[Alert]:
    alerts = []
    columns = (released[name].tolist() for name in ("date", "value", *_SHOWN))
    for day, value, forecast, lower, upper in zip(*columns, strict=True):
        if (
            not np.isclose(value, np.clip(value, lower, upper), rtol=1e-12, atol=0)
            and lower <= upper
        ):
            message = (
                f"The value for {day}, {value:.6g}, is {'above' if value > upper else 'below'} the "
                f"95% interval of its forecast, {forecast:.6g} ({lower:.6g} to {upper:.6g})."
            )
            alerts.append(Alert(day, "surprise", message))
    return alerts


def _large_revision(revised: Rows, before: TimeSeries, rebasing: float) -> list[Alert]:
    """The largest, if it is large."""
    sizes = np.nan_to_num(np.abs(revised["value"] - revised["previous_value"]))
    if not sizes.any() or (
        rebasing == 1 and sizes.max() <= _LARGE_REVISION * _usual_change(before)
    ):
        return []
    day, old, new = (column.tolist()[sizes.argmax()] for column in revised.values())
    message = f"The value for {day} was revised from {old:.6g} to {new:.6g}."
    if rebasing != 1:
        message += f" The whole history moved, as in a rebasing, by a factor of {rebasing:.4g}."
    return [Alert(day, "large_revision", message)]


def _usual_change(series: TimeSeries) -> float:
    """The mean size of a period's change, less that of a season before if it then is smaller."""
    frequency = series.frequency
    changes = np.diff(series.values[-max(_YEARS_JUDGED * round(frequency.per_year), 12) :])
    lag = round(frequency.season)
    sizes = [np.abs(each[~np.isnan(each)]) for each in (changes, changes[lag:] - changes[:-lag])]
    return min((float(each.mean()) for each in sizes if each.size), default=0.0)

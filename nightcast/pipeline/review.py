"""Looks over a series' data: whether there is any, and whether it is stale or suspect."""

from nightcast.alerts import Alert, future_dates, overdue, suspect_value
from nightcast.errors import DataError
from nightcast.history import History
from nightcast.information import TARGET
from nightcast.pipeline.digests import digest, history_digest, series_digest
from nightcast.pipeline.feeds import quantity_of
from nightcast.pipeline.graph import Node
from nightcast.pipeline.run import Run
from nightcast.series import TimeSeries
from nightcast.sources.shaping import reshape
from nightcast.storage.histories import HistoryBatch
from nightcast.storage.states import SeriesState


def set_output(run: Run, node: Node, histories: HistoryBatch) -> None:
    """A digest of what a model would be told of the series; None if that is nothing."""
    source, node.output = node.parents[TARGET], None
    node.has_vintages = all(each.has_vintages for each in source.parents.values() or [source])
    if node.history and len((history := _known(run, histories.load(node.history))).latest):
        vintages = history_digest(history if node.has_vintages else None)
        node.output = digest(series_digest(history.latest), vintages)


def review(run: Run, series_id: str, histories: HistoryBatch) -> SeriesState:
    """The series' state, with no result yet. Raises DataError if it has no values."""
    node, entry = run.graph.series[series_id], run.graph.entries[series_id]
    source, whole = node.parents[TARGET], histories.load(node.stored)
    if node.output is None:
        reshape(histories.load(source.stored).latest, entry.shape)  # raises if it is at fault
        raise DataError(
            f"Nothing was known of it on {run.request.options.as_of}: its record of revisions "
            f"starts on {whole.moments[0].astype('datetime64[D]')}. Choose a later date, or set "
            "vintages = true if its source has them."
        )
    history, today = _known(run, whole), run.started_at.date()
    series = history.latest
    parents = [run.states[name] for name in source.parents]
    has_late_parent = any(parent.status == "stale" for parent in parents)
    is_due = entry.can_go_stale and (not parents or has_late_parent or entry.stale_after)
    lateness = overdue(series, today, entry.stale_after) if is_due and run.as_of is None else None
    quantity = quantity_of(source.stored, entry.shape, series.calendar)
    return SeriesState(
        series_id=series_id,
        entry=entry.name,
        source=entry.source.source,
        status="stale" if lateness else "ok",
        message=lateness,
        source_feed=source.stored.feed,
        feed=node.stored.feed,
        quantity=quantity,
        basis=digest(quantity, entry.shape.start, *(parent.basis for parent in parents)),
        vintage=history.moments[-1].astype("datetime64[us]").item(),
        warnings=tuple(filter(None, [None if entry.shape.end else future_dates(series, today)])),
        alerts=(*_suspect(series), *(node.stored.alerts if run.as_of is None else ())),
        title=entry.title,
        units=entry.units,
        aggregate=entry.shape.aggregate,
        headline=entry.headline,
    )


def _known(run: Run, history: History) -> History:
    return history if run.as_of is None else history.until(run.as_of)


def _suspect(series: TimeSeries) -> list[Alert]:
    if not (doubt := suspect_value(series)):
        return []
    cure = "Check it. Until the next value comes, the intervals allow for its being right or wrong."
    message = f"{doubt[0].upper()}{doubt[1:]}. {cure}"
    return [Alert(series.dates[-1:].tolist()[0], "suspect_value", message)]

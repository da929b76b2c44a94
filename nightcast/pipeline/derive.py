"""Makes each series from its parents in the graph, and looks over what comes out."""

import datetime as dt

from nightcast.alerts import Alert, future_dates, overdue, suspect_value
from nightcast.batches import batched
from nightcast.config.job import SeriesEntry
from nightcast.errors import DataError, NightcastError
from nightcast.history import History
from nightcast.information import TARGET
from nightcast.pipeline.digests import digest, history_digest, series_digest
from nightcast.pipeline.feeds import quantity_of, shaped_feed
from nightcast.pipeline.graph import Node
from nightcast.pipeline.request import unknown_series
from nightcast.pipeline.run import Run
from nightcast.series import SeriesInfo, TimeSeries
from nightcast.sources.shaping import converted_gaps, reshape, reshape_history
from nightcast.storage.histories import SERIES_PER_BATCH, HistoryBatch, StoredHistory
from nightcast.storage.states import SeriesState


def derive(run: Run) -> None:
    """Give every series of the graph its data and its state, or mark it as failed."""
    graph = run.graph
    for batch in batched(graph.series, SERIES_PER_BATCH):
        sources = {i: _source(graph.series[i]) for i in batch if not graph.series[i].blocked_by}
        feeds = {
            i: shaped_feed(source.feed, graph.entries[i].shape) for i, source in sources.items()
        }
        histories = HistoryBatch(run.connection, run.run_id, feeds.values(), sources.values())
        for series_id in batch:
            node = graph.series[series_id]
            try:
                if cause := node.blocked_by:
                    raise DataError(cause)
                node.history = _shaped(node, graph.entries[series_id], feeds[series_id], histories)
                run.states[series_id] = _look_over(run, series_id, node.history, histories)
            except NightcastError as error:
                node.failure = str(error)
                run.fail(series_id, node.failure)
        histories.save()
    missing = run.request.unnamed - run.states.keys()
    if missing and all(state.status != "failed" for state in run.states.values()):
        raise unknown_series(min(missing), list(run.previous))


def _source(node: Node) -> StoredHistory:
    stored = node.parents[TARGET].history
    assert stored is not None
    return stored


def _shaped(node: Node, entry: SeriesEntry, feed: str, histories: HistoryBatch) -> StoredHistory:
    """The source's history, converted and cut."""
    source = _source(node)
    if feed == source.feed:
        return source
    if (stored := histories.stored.get(feed)) and stored.key == node.key:
        return stored
    history, shape = histories.load(source), entry.shape
    left_out, filled = converted_gaps(history.latest, shape)
    cure = "To bridge it, set `fill_gaps` to the length of the gap."
    alerts = [
        Alert(
            period,
            "missing_period",
            f"{gap} has no value, so the {shape.frequency} figure for {period} is left out. {cure}",
        )
        for period, gap in sorted(left_out.items())
    ]
    return histories.add(
        reshape_history(history, shape),
        SeriesInfo(source.title, source.units, source.notes),
        feed=feed,
        key=node.key,
        filled=tuple(filled),
        alerts=tuple(alerts),
    )


def _look_over(
    run: Run, series_id: str, stored: StoredHistory, histories: HistoryBatch
) -> SeriesState:
    node, entry = run.graph.series[series_id], run.graph.entries[series_id]
    source, whole = _source(node), histories.load(stored)
    history = whole if run.as_of is None else whole.until(run.as_of)
    if not len(series := history.latest):
        reshape(histories.load(source).latest, entry.shape)  # raises if the shape is at fault
        raise DataError(_nothing_known(whole, run.request.options.as_of))
    node.output = digest(
        series_digest(series), history_digest(history if entry.has_vintages else None)
    )
    today = run.started_at.date()
    can_be_stale = entry.can_go_stale and run.as_of is None
    lateness = overdue(series, today, entry.stale_after) if can_be_stale else None
    quantity = quantity_of(source, entry.shape, series.calendar)
    return SeriesState(
        series_id=series_id,
        entry=entry.name,
        source=entry.source.source,
        status="stale" if lateness else "ok",
        message=lateness,
        source_feed=source.feed,
        feed=stored.feed,
        quantity=quantity,
        basis=digest(quantity, entry.shape.start),
        vintage=history.moments[-1].astype("datetime64[us]").item(),
        warnings=tuple(filter(None, [None if entry.shape.end else future_dates(series, today)])),
        alerts=(*_suspect(series), *(stored.alerts if run.as_of is None else ())),
    )


def _suspect(series: TimeSeries) -> list[Alert]:
    if not (doubt := suspect_value(series)):
        return []
    cure = "Check it. Until the next value comes, the intervals allow for its being right or wrong."
    message = f"{doubt[0].upper()}{doubt[1:]}. {cure}"
    return [Alert(series.dates[-1:].tolist()[0], "suspect_value", message)]


def _nothing_known(history: History, as_of: dt.date | None) -> str:
    since = history.moments[0].astype("datetime64[D]")
    return (
        f"Nothing was known of it on {as_of}: its record of revisions starts on {since}. "
        "Choose a later date, or for a FRED series set vintages = true."
    )

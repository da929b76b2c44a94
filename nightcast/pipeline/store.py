"""Adds what was pulled to each feed's history, as new observations and revisions."""

import logging
from collections.abc import Iterable, Mapping

import numpy as np

from nightcast.arrays import Dates
from nightcast.batches import batched
from nightcast.config.sources import FileSource
from nightcast.errors import SourceError
from nightcast.history import History
from nightcast.information import TARGET
from nightcast.pipeline.digests import digest, history_digest, series_digest
from nightcast.pipeline.feeds import Feed
from nightcast.pipeline.naming import ACCEPT_CURE, is_most, name_series
from nightcast.pipeline.pull import Answer, Sharing
from nightcast.pipeline.run import Run
from nightcast.series import TimeSeries
from nightcast.sources.files.read import account
from nightcast.sources.pulled import Pulled
from nightcast.sources.weekdays import redated
from nightcast.storage.histories import SERIES_PER_BATCH, HistoryBatch, StoredHistory, history_on

_MOST_FILES_DESCRIBED = 10
_FEWEST_TO_RECOGNISE = 3
_log = logging.getLogger(__name__)


def store_observations(run: Run, answers: Iterable[tuple[Sharing, Answer]]) -> None:
    """Put these sources' series in the graph, and store what is new in them."""
    named = []
    for entries, answer in answers:
        source, has_few_files = entries[0].source, run.request.files <= _MOST_FILES_DESCRIBED
        if has_few_files and isinstance(source, FileSource) and isinstance(answer, list):
            _log.info("%s", account(source, answer))
        named += [found for entry in entries for found in name_series(run, entry, answer)]
    for batch in batched(named, SERIES_PER_BATCH):
        _store_batch(run, batch)


def _store_batch(run: Run, batch: list[tuple[str, Feed, Pulled | None]]) -> None:
    feeds = {each.id for _, feed, _ in batch for each in (feed, feed.read_plainly)}
    feeds |= {last for series_id, *_ in batch if (last := _last_feed(run, series_id))}
    histories = HistoryBatch(run.connection, run.run_id, feeds)
    for series_id, feed, pulled in batch:
        source = run.graph.series[series_id].parents[TARGET]
        earlier = _earlier_history(run, series_id, feed, histories.stored)
        try:
            stored = earlier if pulled is None else _updated(run, histories, feed, pulled, earlier)
        except SourceError as error:
            source.failure = str(error)
            continue
        if stored := stored or histories.stored.get(feed.read_plainly.id):
            source.history, source.output = stored, digest(stored.history_id, stored.key)
    histories.save()


def _last_feed(run: Run, series_id: str) -> str | None:
    return state.source_feed if (state := run.previous.get(series_id)) else None


def _earlier_history(
    run: Run, series_id: str, feed: Feed, stored: Mapping[str, StoredHistory]
) -> StoredHistory | None:
    """The feed's own history, or that of a file which it may be carrying on.

    That is the file that the series read last time, or else this one before it had reading keys.
    """
    own, last = stored.get(feed.id), stored.get(_last_feed(run, series_id) or "")
    if not feed.is_file:
        return own
    if last and Feed(str(last.source)).is_file:
        has_moved_on = own and own.lineage == last.lineage and own.history_id < last.history_id
        if own is None or (has_moved_on and feed.id not in run.feeds_on_show):
            return last
    is_unclaimed = feed.read_plainly.source not in run.configured_sources
    return own or (stored.get(feed.read_plainly.id) if is_unclaimed else None)


def _updated(
    run: Run, histories: HistoryBatch, feed: Feed, pulled: Pulled, earlier: StoredHistory | None
) -> StoredHistory:
    """The feed's stored history with `pulled` in it. Raises SourceError if that is suspect."""
    series, info, now = pulled.series, pulled.info, np.datetime64(run.started_at, "us")
    about = (info.title, info.units, info.notes)
    key = digest(series_digest(series), history_digest(pulled.vintages), *about)
    if earlier and (earlier.feed, earlier.key) == (feed.id, key):
        return earlier
    history = History.from_vintages([], series.calendar)
    if earlier:
        history = redated(histories.load(earlier), series)
        if earlier.feed != feed.id:  # what this run has just added to that feed is not ours
            history = history.until(now - 1)
        if Feed(str(earlier.source), str(earlier.name)).read_plainly == feed.read_plainly:
            _refuse_if_shrunken(run, history, pulled, is_same_feed=earlier.feed == feed.id)
        elif not _agree(history.latest, series):
            return _updated(run, histories, feed, pulled, histories.stored.get(feed.id))
        if history.calendar != series.calendar:
            history = history_on(run.connection, run.run_id, feed.id, series.calendar)
    first_source, first_name = earlier.lineage if earlier else (None, None)
    return histories.add(
        (pulled.vintages or history).revised(series, now),
        info,
        feed=feed.id,
        key=key,
        source=feed.source,
        name=feed.name,
        first_source=first_source,
        first_name=first_name,
    )


def _agree(old: TimeSeries, new: TimeSeries) -> bool:
    """Whether two files have the same values where they overlap, and so are one source."""
    differences = old.values - new.at(old.periods)
    overlap = differences[~np.isnan(differences)]
    is_telling = len(overlap) >= _FEWEST_TO_RECOGNISE
    return old.calendar == new.calendar and is_telling and not overlap.any()


def _refuse_if_shrunken(run: Run, stored: History, pulled: Pulled, is_same_feed: bool) -> None:
    if run.request.options.accept_shrunk:
        return
    compared = {"dates": (_observed_dates(stored.latest), _observed_dates(pulled.series))}
    if pulled.vintages is not None and is_same_feed:  # else the moments may be those of our runs
        compared["vintages"] = (stored.moments, pulled.vintages.moments)
    for what, (old, new) in compared.items():
        lost = int(np.count_nonzero(~np.isin(old, new.astype(old.dtype))))
        if is_most(lost, len(old)):
            raise SourceError(
                f"The new data lacks {lost} of the {len(old)} stored {what}, and was refused as "
                f"suspect. {ACCEPT_CURE}"
            )


def _observed_dates(series: TimeSeries) -> Dates:
    return series.dates[~np.isnan(series.values)]

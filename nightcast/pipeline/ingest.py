"""The first stage: stores what is new in each series, and finds what is there to forecast."""

import datetime as dt
import sys

from nightcast.config.job import SeriesEntry
from nightcast.errors import DataError, NightcastError
from nightcast.history import History
from nightcast.pipeline.arrivals import Arrival, from_sources, from_store
from nightcast.pipeline.batches import batched
from nightcast.pipeline.deliveries import Deliverer
from nightcast.pipeline.feeds import FeedBatch
from nightcast.pipeline.identity import digest, inputs_of
from nightcast.pipeline.night import Night, Target
from nightcast.pipeline.plan import unknown_series
from nightcast.pipeline.revisions import known_on, latest
from nightcast.series import TimeSeries
from nightcast.sources.shaping import reshape
from nightcast.storage.states import SeriesState

_SERIES_PER_BATCH = 250


def ingest(night: Night, deliverer: Deliverer, *, is_dry: bool = False) -> None:
    """Make every series of the run a target, or mark it as failed. A dry run stores nothing."""
    options = night.plan.options
    arrivals = from_store(night) if options.offline else from_sources(night, deliverer)
    for batch in batched(arrivals, _SERIES_PER_BATCH):
        feed_ids = {i for a in batch for i in (a.feed.id, a.feed.shaped_id(a.entry.shape))}
        feeds = FeedBatch(night.connection, night.run_id, feed_ids)
        for arrival in batch:
            try:
                night.targets[arrival.series_id] = _target(night, feeds, arrival)
            except NightcastError as error:
                night.fail_to_get(arrival.entry, arrival.series_id, str(error))
        if not is_dry:
            feeds.save()
    missing = [series_id for series_id in night.plan.unnamed if not night.has_seen(series_id)]
    if missing and not night.states:
        raise unknown_series(min(missing), list(night.previous))


def model_data(
    entry: SeriesEntry, history: History, as_of: dt.date | None
) -> tuple[TimeSeries, History | None]:
    """What the models are given: the series, and its vintages if it is tested in real time."""
    known = known_on(history, as_of)
    return latest(known), known if getattr(entry.source, "vintages", False) else None


def _target(night: Night, feeds: FeedBatch, arrival: Arrival) -> Target:
    entry, feed, options = arrival.entry, arrival.feed, night.plan.options
    if arrival.pulled is None:
        source = feeds.stored(feed)
    else:
        source = feeds.accept(feed, arrival.pulled, night.started_at, options.accept_shrunk)
    edition = feeds.shaped(source, feed.shaped_id(entry.shape), entry.shape)
    series, vintages = model_data(entry, feeds.history(edition), options.as_of)
    if not len(series):
        reshape(latest(feeds.history(source)), entry.shape)  # raises if the shape is at fault
        raise DataError(_nothing_known(feeds.history(edition), options.as_of))
    overdue = None if options.as_of else _overdue(entry, series, night.started_at.date())
    measure = feed.measure(entry.shape, series)
    state = SeriesState(
        series_id=arrival.series_id,
        entry=entry.name,
        source=entry.source.source,
        status="stale" if overdue else "ok",
        message=overdue,
        source_feed=source.feed,
        feed=edition.feed,
        measure=measure,
        basis=digest(measure, entry.shape.start),
    )
    settings = sys.intern(entry.settings.canonical_json())
    return Target(entry, state, edition, inputs_of(series, settings, vintages))


def _nothing_known(history: History, as_of: dt.date | None) -> str:
    since = history.valid_from.min().astype("datetime64[D]")
    return (
        f"Nothing was known of it on {as_of}: its record of revisions starts on {since}. "
        "Choose a later date, or for a FRED series set vintages = true."
    )


def _overdue(entry: SeriesEntry, series: TimeSeries, today: dt.date) -> str | None:
    """Why the series is stale, in words that stay the same from night to night."""
    allowed = entry.stale_after or series.frequency.default_stale_after
    if series.periods_before(today) <= allowed or not entry.can_go_stale:
        return None
    return (
        f"The last value is for {series.calendar.dates(series.last)}, more than {allowed} "
        "periods ago. Check the source, or set `stale_after` or `end`."
    )

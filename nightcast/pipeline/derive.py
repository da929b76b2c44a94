"""Makes each series' history from its parents in the graph, unless it is stored already."""

import json
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from nightcast.alerts import Alert
from nightcast.batches import batched
from nightcast.config.job import Shape
from nightcast.config.sources import DerivedSource
from nightcast.errors import DataError, NightcastError
from nightcast.information import TARGET
from nightcast.phrases import some_of
from nightcast.pipeline.digests import digest
from nightcast.pipeline.feeds import shaped_feed
from nightcast.pipeline.graph import Node
from nightcast.pipeline.releases import record_releases
from nightcast.pipeline.request import unknown_series
from nightcast.pipeline.review import review, set_output
from nightcast.pipeline.run import Run
from nightcast.series import SeriesInfo
from nightcast.sources.derived import derived_history, resting_on
from nightcast.sources.shaping import converted_gaps, reshape_history
from nightcast.storage.histories import SERIES_PER_BATCH, HistoryBatch, StoredHistory


def derive(run: Run) -> None:
    """Give every series of the run its data and its state, or mark it as failed."""
    for entry in run.request.entries:
        if isinstance(entry.source, DerivedSource):
            run.graph.add(entry.name, entry)
    run.graph.link(run.request.job.scenarios)
    if day := run.request.options.as_of:
        run.graph.look_back_from(day)
    if not run.request.options.series:
        run.warnings += _idle_scenarios(run)
    for generation in run.graph.generations():
        for batch in batched(generation, SERIES_PER_BATCH):
            _derive_batch(run, batch)
    missing = run.request.unnamed - run.states.keys()
    if missing and all(state.status != "failed" for state in run.states.values()):
        raise unknown_series(min(missing), list(run.previous))


def _idle_scenarios(run: Run) -> Iterator[str]:
    used = {name for node in run.graph.forecasts.values() for name in node.parents}
    for title, scenario in run.request.job.scenarios.items():
        if idle := sorted(scenario.keys() - used):
            yield (
                f"scenarios.{title}: no forecast uses {some_of(idle)}, so those values have no "
                "effect. Check the spelling, `related` and `predictors`."
            )


def _derive_batch(run: Run, batch: list[str]) -> None:
    sources = {i: run.graph.series[i].parents[TARGET] for i in batch}
    source_feeds = {i: _feed_of(source) for i, source in sources.items() if not source.blocked_by}
    feeds = {i: shaped_feed(feed, run.graph.entries[i].shape) for i, feed in source_feeds.items()}
    last_feeds = {i: str(run.previous[i].feed) for i in batch if i in run.previous}
    parents = [n.history for s in sources.values() for n in (s, *s.parents.values()) if n.history]
    wanted = {*source_feeds.values(), *feeds.values(), *last_feeds.values()}
    histories = HistoryBatch(run.connection, run.run_id, wanted, parents)
    for series_id in batch:
        node, entry = run.graph.series[series_id], run.graph.entries[series_id]
        try:
            if cause := node.blocked_by:
                raise DataError(cause)
            if isinstance(entry.source, DerivedSource):
                _apply_formula(run, sources[series_id], entry.source, histories)
            node.history = _shaped(node, entry.shape, feeds[series_id], histories)
            set_output(run, node, histories)
            run.states[series_id] = review(run, series_id, histories)
        except NightcastError as error:
            node.failure = str(error)
            run.fail(series_id, node.failure)
            # Forecasts that can do without it still have its last good data.
            node.history = histories.stored.get(last_feeds.get(series_id, ""))
            set_output(run, node, histories)
    histories.save()
    record_releases(run, [i for i in batch if not run.graph.series[i].failure], histories)


def _feed_of(source: Node) -> str:
    """A formula's feed is named for the formula and for its parents' feeds."""
    if source.history:
        return source.history.feed
    return digest(source.settings, *(node.stored.feed for node in source.parents.values()))


def _apply_formula(run: Run, node: Node, source: DerivedSource, histories: HistoryBatch) -> None:
    feed, stored = _feed_of(node), histories.stored.get(_feed_of(node))
    if not stored or stored.key != node.key:
        parents = {name: histories.load(parent.stored) for name, parent in node.parents.items()}
        history, undefined = derived_history(source.parsed, parents)
        cause = "as its formula divides by zero or is otherwise undefined there"
        filled = {name: parent.stored.filled for name, parent in node.parents.items()}
        quantities = [run.states[name].quantity for name in node.parents]
        stored = histories.add(
            history,
            SeriesInfo(source.formula, notes=f"Its formula is {source.formula}"),
            feed=feed,
            key=node.key,
            first_source=json.dumps({"formula": repr(source.parsed), "of": quantities}),
            filled=tuple(resting_on(filled, source.parsed, parents).tolist()),
            alerts=tuple(
                Alert(day, "missing_period", f"{day} is a gap, {cause}.")
                for day in undefined.tolist()
            ),
        )
    node.history, node.output = stored, digest(stored.history_id, stored.key)


def _shaped(node: Node, shape: Shape, feed: str, histories: HistoryBatch) -> StoredHistory:
    """The source's history, converted and cut."""
    source = node.parents[TARGET].stored
    if feed == source.feed:
        return source
    if (stored := histories.stored.get(feed)) and stored.key == node.key:
        return stored
    history = histories.load(source)
    if shape.adjusted is not None:
        history = replace(history, is_adjusted=shape.adjusted)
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
    shaped = reshape_history(history, shape)
    filled += shaped.calendar.dates(
        shaped.calendar.periods(np.array(source.filled, "M8[D]"))
    ).tolist()
    inherited = [alert for alert in source.alerts if shape.keeps(alert.date)]
    return histories.add(
        shaped,
        SeriesInfo(source.title, source.units, source.notes),
        feed=feed,
        key=node.key,
        filled=tuple(sorted(set(filled))),
        alerts=(*inherited, *alerts),
    )

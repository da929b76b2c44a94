"""Matches what a source gave, or what is stored from it, to series ids."""

from collections.abc import Iterator
from dataclasses import replace

from nightcast.config.job import SeriesEntry
from nightcast.config.links import unknown_name
from nightcast.config.spelling import shown
from nightcast.errors import NightcastError
from nightcast.pipeline.feeds import Feed
from nightcast.pipeline.pull import Answer
from nightcast.pipeline.run import Run
from nightcast.sources.pulled import Pulled, Unreadable

ACCEPT_CURE = "If that is right, run with --accept-shrunk."
_NOTHING_STORED = "No data is stored for it. Run once without --offline."


def name_series(
    run: Run, entry: SeriesEntry, answer: Answer
) -> Iterator[tuple[str, Feed, Pulled | None]]:
    """Add the entry's series to the graph, and yield those that have data, with their feeds."""
    feed = Feed.of(entry.source, run.request.job.folder)
    stored = run.stored_names.get(feed.source) or run.stored_names.get(feed.read_plainly.source, [])
    if isinstance(answer, NightcastError):
        _fail_entry(run, entry, str(answer))
    elif answer is None:
        if not (names := _stored_names(run, entry, stored)):
            _fail_entry(run, entry, _NOTHING_STORED)
        for name in names:
            if series_id := _add(run, entry, name):
                yield series_id, replace(feed, name=name), None
    else:
        yield from _name_pulled(run, entry, feed, answer, set(stored))


def is_most(part: int, whole: int) -> bool:
    """Whether so much is missing that the source is more likely broken than changed."""
    return part > whole / 2


def _name_pulled(
    run: Run, entry: SeriesEntry, feed: Feed, answer: list[Pulled | Unreadable], stored: set[str]
) -> Iterator[tuple[str, Feed, Pulled]]:
    has_column, names = getattr(entry.source, "column", None) is not None, set()
    for found in answer:
        # A series that is stored under a name that it used to have keeps that name.
        name = next((n for n in (found.name, *found.former_names) if n in stored), found.name)
        names.add(name)
        if isinstance(found, Unreadable):
            _add(run, entry, name, found.message)
        elif series_id := _add(run, entry, name):
            yield series_id, replace(feed, name=name if has_column else ""), found
    for name in sorted(entry.overrides.keys() - names):
        run.warnings.append(f"series.{entry.table}.overrides: {unknown_name(name, sorted(names))}")
    if entry.is_wildcard and not run.request.options.accept_shrunk:
        before = [name for name in run.previous_ids.get(entry.name, []) if name in stored]
        missing = [name for name in before if name not in names]
        if is_most(len(missing), len(before)):
            cause = f"The file lacks {len(missing)} of its {len(before)} series, which is suspect."
            for name in missing:
                _add(run, entry, name, f"{cause} {ACCEPT_CURE}")


def _stored_names(run: Run, entry: SeriesEntry, stored: list[str]) -> list[str]:
    column = getattr(entry.source, "column", None) or ""
    if entry.is_wildcard:
        # The file may since have dropped series that the warehouse still holds.
        last_seen = set(run.previous_ids.get(entry.name, []))
        return [name for name in stored if name in last_seen] or [*filter(None, stored)]
    if column in stored:
        return [column]
    return [name for name in stored if name.casefold() == column.strip().casefold()][-1:]


def _add(run: Run, entry: SeriesEntry, name: str, failure: str | None = None) -> str | None:
    """The id for the source's series `name`, or None if it is not to be run.

    A name in the config outranks the same name in a file.
    """
    series_id = name if entry.is_wildcard else entry.name
    if not run.request.includes(entry, series_id):
        return None
    owner = run.request.named.get(series_id) or run.graph.entries.get(series_id, entry)
    if owner.name != entry.name:
        taken = (
            f"The series_id {shown(name)} is taken by [series.{owner.name}]. Rename one of them."
        )
        run.graph.add(f"{entry.name}.{name}", entry, taken)
        return None
    run.graph.add(series_id, entry, failure)
    return series_id


def _fail_entry(run: Run, entry: SeriesEntry, message: str) -> None:
    """Fail every series that `entry` is known to stand for, or else the entry itself."""
    known = run.previous_ids.get(entry.name, []) if entry.is_wildcard else []
    for name in known:
        _add(run, entry, name, message)
    if not known:
        run.graph.add(entry.name, entry, message)

"""What depends on what: a source's data, the series made from it, and that series' forecast.

One rule runs through it. A node's key is a digest of its own settings and of what its parents
produced, and a node whose key is already stored is not computed again. Going by what a parent
produced, not by its key, spares a quarterly forecast the daily value that leaves it as it was.
"""

import datetime as dt
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from graphlib import TopologicalSorter

from nightcast.config.job import EVERY_SERIES, SeriesEntry
from nightcast.config.links import unknown_name
from nightcast.config.scenarios import Scenario
from nightcast.config.sources import DerivedSource
from nightcast.information import TARGET
from nightcast.pipeline.digests import digest
from nightcast.storage.histories import StoredHistory
from nightcast.version import ENGINE_VERSION


@dataclass(eq=False, slots=True)
class Node:
    """`settings` are canonical JSON. The parent that is the node's own data is under `TARGET`.

    It can do without the parents that are `optional`. `output` is a digest of the data that it
    produced, and `history` says where that is. No node holds values, so that a run's memory does
    not grow with its series.
    """

    settings: str = "{}"
    parents: dict[str, "Node"] = field(default_factory=dict)
    optional: tuple[str, ...] = ()
    output: str | None = None
    history: StoredHistory | None = None
    has_vintages: bool = False
    failure: str | None = None

    @property
    def stored(self) -> StoredHistory:
        assert self.history is not None, "the node has not been computed"
        return self.history

    @property
    def inputs(self) -> str:
        return json.dumps({name: self.parents[name].output for name in sorted(self.parents)})

    @property
    def key(self) -> str:
        return digest(ENGINE_VERSION, self.settings, self.inputs)

    @property
    def blocked_by(self) -> str | None:
        """Why it cannot be computed: a failure spreads to all that needs what failed."""
        for name, parent in self.parents.items():
            if name not in self.optional and (cause := parent.blocked_by):
                return cause if name == TARGET else f"It needs {name}, which failed. Mend that."
        return self.failure

    def changes_since(self, settings: str, inputs: str) -> tuple[list[str], list[str]]:
        """The keys of the settings, and the names of the parents, that differ from these."""
        return _differing(settings, self.settings), _differing(inputs, self.inputs)


@dataclass
class Graph:
    """The nodes by series id. It grows as sources are pulled: only a file knows its series."""

    entries: dict[str, SeriesEntry] = field(default_factory=dict)
    series: dict[str, Node] = field(default_factory=dict)
    forecasts: dict[str, Node] = field(default_factory=dict)

    def add(self, series_id: str, entry: SeriesEntry, failure: str | None = None) -> None:
        entry = self.entries[series_id] = entry.for_member(series_id)
        source = Node(has_vintages=entry.has_vintages, failure=failure)
        series = self.series[series_id] = Node(entry.shape_json, {TARGET: source})
        if entry.forecast:
            self.forecasts[series_id] = Node(entry.settings_json, {TARGET: series})

    def link(self, scenarios: Mapping[str, Scenario]) -> None:
        """Once every series is in, join them as their formulas, `related` and `predictors` say."""
        members: dict[str, list[str]] = {EVERY_SERIES: list(self.series)}
        for series_id, entry in self.entries.items():
            members.setdefault(entry.table, []).append(series_id)
        for series_id, entry in self.entries.items():
            if isinstance(entry.source, DerivedSource):
                source = self.series[series_id].parents[TARGET]
                source.settings = entry.source.model_dump_json()
                self._join(source, entry.formula_names, "formula")
            needed = entry.predictor_names
            if (entry.related or needed) and (forecast := self.forecasts.get(series_id)):
                names = {one for name in entry.related for one in members.get(name, [name])}
                forecast.optional = tuple(sorted(names - {series_id, *needed}))
                used = [*forecast.optional, *needed]
                self._join(forecast, used, "predictors")
                for name, scenario in scenarios.items():
                    if stated := {one: scenario[one] for one in used if one in scenario}:
                        forecast.parents[f"scenarios.{name}"] = Node(output=digest(stated))

    def look_back_from(self, day: dt.date) -> None:
        """What was known of a forecast's events depends on the day, so its key must too."""
        for series_id, forecast in self.forecasts.items():
            if self.entries[series_id].settings.events:
                forecast.parents["--as-of"] = Node(output=digest(day))

    def generations(self) -> Iterator[list[str]]:
        """The series in groups, each of which needs only those before it."""
        order = TopologicalSorter(
            {i: node.parents[TARGET].parents for i, node in self.series.items()}
        )
        order.prepare()
        while ready := list(order.get_ready()):
            yield ready
            order.done(*ready)

    def _join(self, node: Node, names: list[str], key: str) -> None:
        node.parents |= {name: self.series[name] for name in names if name in self.series}
        for name in names:
            if name not in self.series and name not in node.optional:
                node.failure = f"In its {key}, {unknown_name(name, list(self.series))}"


def _differing(before: str, after: str) -> list[str]:
    old, new = json.loads(before), json.loads(after)
    return sorted(key for key in old | new if old.get(key) != new.get(key))

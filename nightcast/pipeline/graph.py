"""What depends on what: a source's data, the series made from it, and that series' forecast.

One rule runs through it. A node's key is a digest of its own settings and of what its parents
produced, and a node whose key is already stored is not computed again. Going by what a parent
produced, not by its key, spares a quarterly forecast the daily value that leaves it as it was.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field

from nightcast.config.job import SeriesEntry
from nightcast.information import TARGET
from nightcast.pipeline.digests import digest
from nightcast.storage.histories import StoredHistory
from nightcast.version import ENGINE_VERSION


@dataclass(eq=False, slots=True)
class Node:
    """`settings` are canonical JSON. The parent that is the node's own data is under `TARGET`.

    `output` is a digest of the data that the node produced, and `history` says where that is. No
    node holds values, so that a run's memory does not grow with its series.
    """

    settings: str = "{}"
    parents: Mapping[str, "Node"] = field(default_factory=dict)
    output: str | None = None
    history: StoredHistory | None = None
    failure: str | None = None

    @property
    def inputs(self) -> str:
        return json.dumps({name: node.output for name, node in sorted(self.parents.items())})

    @property
    def key(self) -> str:
        return digest(ENGINE_VERSION, self.settings, self.inputs)

    @property
    def blocked_by(self) -> str | None:
        """Why it cannot be computed."""
        return next((node.failure for node in self.parents.values() if node.failure), None)

    def changes_since(self, settings: str, inputs: str) -> tuple[list[str], list[str]]:
        """The keys of the settings, and the names of the parents, that differ from these."""
        return _differing(settings, self.settings), _differing(inputs, self.inputs)


@dataclass
class Graph:
    """The nodes by series id. It grows as sources are pulled: only a file knows its series."""

    entries: dict[str, SeriesEntry] = field(default_factory=dict)
    series: dict[str, Node] = field(default_factory=dict)
    forecasts: dict[str, Node] = field(default_factory=dict)

    def add(self, series_id: str, entry: SeriesEntry, source: Node) -> None:
        self.entries[series_id] = entry
        series = self.series[series_id] = Node(entry.shape_json, {TARGET: source})
        self.forecasts[series_id] = Node(entry.settings_json, {TARGET: series})


def _differing(before: str, after: str) -> list[str]:
    old, new = json.loads(before), json.loads(after)
    return sorted(key for key in old | new if old.get(key) != new.get(key))

"""Names the data, whatever the config calls it. Stored names mean the same in every release."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from nightcast.config.job import Shape
from nightcast.config.sources import FileSource, SourceSpec
from nightcast.periods import Calendar
from nightcast.pipeline.digests import digest
from nightcast.storage.histories import StoredHistory

_PLACE_IN_A_FILE = ("source", "path", "sheet", "id_column", "value_column")
_NEWER_SHAPE_KEYS = ("fill_gaps", "adjusted")


@dataclass(frozen=True)
class Feed:
    """One series of one source: its keys as JSON, and the series' name if the config picks one."""

    source: str
    name: str = ""

    @classmethod
    def of(cls, source: SourceSpec, folder: Path | None) -> Self:
        """A file goes by its path from the config, so that a project can move."""
        keys = source.model_dump(mode="json", exclude={"column"}, exclude_defaults=True)
        if isinstance(source, FileSource):
            is_inside = folder and source.path.is_relative_to(folder)
            keys["path"] = (
                source.path.relative_to(folder or "") if is_inside else source.path
            ).as_posix()
        return cls(json.dumps(keys | {"source": source.source}, sort_keys=True))

    @property
    def id(self) -> str:
        return digest(self.source, self.name)

    @property
    def is_file(self) -> bool:
        return "path" in json.loads(self.source)

    @property
    def read_plainly(self) -> Self:
        """The same place in the same file, without the keys that say how to read it."""
        if not self.is_file:
            return self
        keys = json.loads(self.source)
        place = {key: keys[key] for key in keys if key in _PLACE_IN_A_FILE}
        return replace(self, source=json.dumps(place))


def shaped_feed(feed: str, shape: Shape) -> str:
    """The id of a feed once it is converted and cut."""
    if (shape.frequency, shape.start, shape.end, shape.adjusted) == (None, None, None, None):
        return feed
    unset = {key for key in _NEWER_SHAPE_KEYS if getattr(shape, key) is getattr(Shape(), key)}
    return digest(feed, shape.model_dump_json(exclude=unset))


def quantity_of(pulled: StoredHistory, shape: Shape, calendar: Calendar) -> str:
    """The same for any two series whose values can be compared period by period."""
    source, name = pulled.lineage
    keys = {key: value for key, value in json.loads(str(source)).items() if key != "vintages"}
    aggregate = shape.aggregate if shape.frequency else None
    return digest(json.dumps(keys), name, calendar.frequency, calendar.weekday, aggregate)

"""Names and digests that decide when two things are the same thing."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from nightcast.config.job import Shape
from nightcast.config.sources import FileSource, SourceSpec
from nightcast.history import History
from nightcast.series import TimeSeries
from nightcast.sources.pulled import Pulled
from nightcast.storage.results import Inputs
from nightcast.version import ENGINE_VERSION

_DIGEST_LENGTH = 32
_PLACE_IN_FILE = {"sheet", "id_column", "value_column"}


@dataclass(frozen=True)
class Feed:
    """One series of one source, whatever the config calls it.

    `origin` is the source, and `name` the series within it; empty if the config picks no column.
    `quantity` is the source less the keys that only say how it is fetched.
    """

    origin: str
    quantity: str
    name: str = ""

    @property
    def id(self) -> str:
        return digest(self.origin, self.name)

    def shaped_id(self, shape: Shape) -> str:
        """The id of this feed once converted and cut."""
        is_as_delivered = (shape.frequency, shape.start, shape.end) == (None, None, None)
        return self.id if is_as_delivered else digest(self.id, shape.model_dump_json())

    def measure(self, shape: Shape, shaped: TimeSeries) -> str:
        """The same for any two series whose values can be compared period by period."""
        aggregate = shape.aggregate if shape.frequency else None
        return digest(
            self.quantity, self.name, shaped.frequency, shaped.calendar.weekday, aggregate
        )


def feed_of(source: SourceSpec, folder: Path | None) -> Feed:
    """The feed of `source`. A file goes by its path from the config, so a project can move."""
    if isinstance(source, FileSource):
        path = source.path
        if folder and path.is_relative_to(folder):
            path = path.relative_to(folder)
        # How a file is read is left out: correcting that revises the values, like editing them.
        keys = source.model_dump(include=_PLACE_IN_FILE, exclude_defaults=True)
        keys["path"] = path.as_posix()
    else:
        keys = source.model_dump(mode="json", exclude={"column"}, exclude_defaults=True)
    keys["source"] = source.source
    quantity = {key: value for key, value in keys.items() if key != "vintages"}
    return Feed(json.dumps(keys, sort_keys=True), json.dumps(quantity, sort_keys=True))


def inputs_of(series: TimeSeries, settings: str, vintages: History | None) -> Inputs:
    """Everything that decides a result, given the settings as canonical JSON."""
    data = series_digest(series)
    return Inputs(
        key=digest(data, _vintages_digest(vintages), settings, ENGINE_VERSION),
        engine_version=ENGINE_VERSION,
        settings=settings,
        data_digest=data,
        frequency=series.frequency.value,
        first_period=series.first,
        last_period=series.last,
    )


def series_digest(series: TimeSeries) -> str:
    # NaN has many bit patterns, and zero has two.
    values = np.where(np.isnan(series.values), np.nan, series.values + 0.0)
    calendar = series.calendar
    return digest(calendar.frequency, calendar.weekday, series.first, series.is_adjusted, values)


def pull_digest(pulled: Pulled) -> str:
    about = (pulled.info.title, pulled.info.units, pulled.info.notes)
    return digest(series_digest(pulled.series), _vintages_digest(pulled.vintages), *about)


def digest(*parts: object) -> str:
    """A digest of arrays, and of anything else by its text."""
    state = hashlib.sha256()
    for part in parts:
        is_array = isinstance(part, np.ndarray)
        content = np.asarray(part).tobytes() if is_array else ascii(str(part)).encode()
        state.update(len(content).to_bytes(8) + content)
    return state.hexdigest()[:_DIGEST_LENGTH]


def _vintages_digest(vintages: History | None) -> str | None:
    if vintages is None:
        return None
    spans = vintages.joined()
    moments = (times.astype("datetime64[us]") for times in (spans.valid_from, spans.valid_to))
    return digest(spans.periods, spans.values, *moments)

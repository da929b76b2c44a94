"""What a source delivers."""

from dataclasses import dataclass

from nightcast.history import History
from nightcast.series import SeriesInfo, TimeSeries


@dataclass(frozen=True, eq=False)
class Pulled:
    """A series at its source's own frequency. `name` is the source's name for it.

    `former_names` are what earlier releases called it, under which it may be stored or selected.
    """

    name: str
    info: SeriesInfo
    series: TimeSeries
    vintages: History | None = None
    former_names: tuple[str, ...] = ()


@dataclass(frozen=True)
class Unreadable:
    """One bad series in a file whose other series are sound."""

    name: str
    message: str
    former_names: tuple[str, ...] = ()

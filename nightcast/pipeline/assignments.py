"""What goes to a worker and what comes back. It can all be pickled, and holds no secret."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from nightcast.config.settings import ForecastSettings
from nightcast.history import History
from nightcast.results import Analysis
from nightcast.series import TimeSeries
from nightcast.storage.results import Inputs, PointForecasts, StoredResult
from nightcast.storage.states import ForecastChange


@dataclass(frozen=True)
class Publication:
    """A stored result and its published forecast.

    `has_same_basis` says whether it was fitted to the same quantity from the same start.
    """

    result: StoredResult
    points: PointForecasts
    has_same_basis: bool = True


@dataclass(frozen=True)
class Assignment:
    """One series to forecast. With `reusable` set, only the move from `previous` is wanted."""

    series_id: str
    series: TimeSeries
    vintages: History | None
    settings: ForecastSettings
    inputs: Inputs
    previous: Publication | None
    reusable: Publication | None


@dataclass(frozen=True)
class Outcome:
    """A failure, or the changes with either a new analysis or the id of the result reused."""

    series_id: str
    failure: str | None = None
    analysis: Analysis | None = None
    forecast_digest: str = ""
    reused_id: int | None = None
    changes: Sequence[ForecastChange] = ()


Fitter = Callable[[list[Assignment]], list[Outcome]]
# Fits each batch of assignments in the order given, however it spreads the work.
Dispatcher = Callable[[Iterable[list[Assignment]]], Iterator[list[Outcome]]]

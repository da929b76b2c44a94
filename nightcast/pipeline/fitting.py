"""A worker's part: it needs neither the database nor the network, and is given no secret."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from nightcast.config.settings import ForecastSettings
from nightcast.errors import ModelError
from nightcast.information import InformationSet
from nightcast.pipeline.digests import digest, series_digest
from nightcast.pipeline.failures import explain
from nightcast.series import TimeSeries
from nightcast.storage.results import PointForecasts, StoredResult
from nightcast.tables import Result, Rows
from nightcast.version import ENGINE_VERSION

_PUBLISHED = ("target_date", "forecast", "mean", "lower_80", "upper_80", "lower_95", "upper_95")


@dataclass(frozen=True)
class FitRequest:
    """One series to forecast. With `reusable` set, only the move from `previous` is wanted.

    Those two come with their published forecasts. `before` is what `previous` knew, if the move
    can be put down to data.
    """

    series_id: str
    known: InformationSet
    settings: ForecastSettings
    scenarios: Mapping[str, Mapping[str, TimeSeries]]
    moments: str
    previous: tuple[StoredResult, PointForecasts] | None
    before: InformationSet | None
    reusable: tuple[StoredResult, PointForecasts] | None
    engine_version: int = ENGINE_VERSION


@dataclass(frozen=True)
class FitResponse:
    """A failure; or the `stored` result to show, with its rows if it is new, and how it moved."""

    series_id: str
    failure: str | None = None
    stored: StoredResult | None = None
    result: Result | None = None
    moves: Mapping[str, Rows] = field(default_factory=dict)


def fit_all(requests: Iterable[FitRequest]) -> list[FitResponse]:
    responses = []
    for request in requests:
        try:
            responses.append(_fit(request))
        except Exception as error:  # one series must not stop the rest, whatever broke
            responses.append(FitResponse(request.series_id, explain(error)))
    return responses


def _fit(request: FitRequest) -> FitResponse:
    # Imported here: a run that fits nothing should not wait for the models.
    from nightcast.evaluation.result import evaluate
    from nightcast.pipeline.changes import explain_move

    if request.engine_version != ENGINE_VERSION:
        raise ModelError("A worker has another version of Nightcast. Install the same one there.")
    result, current = None, request.reusable
    if current is None:
        result = evaluate(request.known, request.settings, request.scenarios)
        current = _describe(request, result)
    previous = request.previous
    moves = explain_move(previous, current, request.before, request.known) if previous else {}
    return FitResponse(request.series_id, None, current[0], result, moves)


def _describe(request: FitRequest, result: Result) -> tuple[StoredResult, PointForecasts]:
    """The run fills in the id, and what the graph knows."""
    series, rows = request.known.series, result.tables["model_forecasts"]
    is_published = rows["model"] == result.published_model
    dates, medians, *others = (rows[column][is_published] for column in _PUBLISHED)
    stored = StoredResult(
        result_id=0,
        key="",
        parents="",
        moments=request.moments,
        engine_version=ENGINE_VERSION,
        settings=request.settings.canonical_json(),
        data_digest=series_digest(series),
        frequency=series.frequency.value,
        first_period=series.first,
        last_period=series.last,
        published_model=result.published_model,
        forecast_digest=digest(result.published_model, dates, medians, *others),
        warnings="\n".join(result.warnings) or None,
    )
    return stored, dict(zip(dates.astype("datetime64[D]").tolist(), medians.tolist(), strict=True))

"""Which models are evaluated for a series, and which of them is published."""

from collections.abc import Mapping

import numpy as np

from nightcast.config.settings import ForecastSettings
from nightcast.evaluation.backtest import Backtest
from nightcast.information import InformationSet
from nightcast.models.alone import Alone
from nightcast.models.kinds import model_of
from nightcast.models.model import Model
from nightcast.models.seasonality import is_seasonal

_OPTIMISTIC = "published for having the best backtest, so its backtest score is optimistic"
_UNTESTED = 'publish = "best" had no backtest to go by, so the first model is published'


def line_up(settings: ForecastSettings, training: InformationSet) -> tuple[dict[str, Model], str]:
    """The models by name, and the benchmark's: its kind, unless a model of that kind is listed.

    With related series, `auto` is scored without them too, to show what they bought.
    """
    models = {name: settings.model(name) for name in settings.models}
    kind = "seasonal_naive" if is_seasonal(training.series) else "naive"
    benchmark = next((name for name, model in models.items() if model.kind == kind), None)
    if training.related:
        plain = next((model for model in models.values() if model.kind == "auto"), None)
        alone = Alone(
            model=plain or model_of("auto", transform=settings.transform),
            transform=settings.transform,
        )
        models[_unused("auto_alone", models)] = alone
    if benchmark is None:
        benchmark = _unused(kind, models)
        models[benchmark] = model_of(kind, transform=settings.transform)
    return models, benchmark


def _unused(name: str, taken: Mapping[str, Model]) -> str:
    return _unused(f"{name}_benchmark", taken) if name in taken else name


def choose_best(tests: Mapping[str, Backtest | None]) -> tuple[str, str | None]:
    """The model with the least mean absolute error on the forecasts that all made, and a note."""
    scored = {name: test for name, test in tests.items() if test and test.is_scored.any()}
    is_shared = np.logical_and.reduce([test.is_scored for test in scored.values()])
    if not scored or not is_shared.any():
        return next(iter(tests)), _UNTESTED
    errors = {name: np.abs(test.errors[is_shared]).mean() for name, test in scored.items()}
    return min(errors, key=errors.__getitem__), _OPTIMISTIC if len(scored) > 1 else None

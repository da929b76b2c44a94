"""Which models are evaluated for a series, and which of them is published."""

from collections.abc import Mapping

import numpy as np

from nightcast.config.settings import ForecastSettings
from nightcast.evaluation.backtest import Backtest
from nightcast.models.kinds import model_of
from nightcast.models.model import Model
from nightcast.models.seasonality import is_seasonal
from nightcast.series import TimeSeries

_OPTIMISTIC = "published for having the best backtest, so its backtest score is optimistic"
_UNTESTED = 'publish = "best" had no backtest to go by, so the first model is published'


def line_up(settings: ForecastSettings, training: TimeSeries) -> tuple[dict[str, Model], str]:
    """The models by name, and the benchmark's: its kind, unless a model of that kind is listed."""
    models = {name: settings.model(name) for name in settings.models}
    kind = "seasonal_naive" if is_seasonal(training) else "naive"
    for name, model in models.items():
        if model.kind == kind:
            return models, name
    name = kind
    while name in models:
        name += "_benchmark"
    return models | {name: model_of(kind, transform=settings.transform)}, name


def choose_best(tests: Mapping[str, Backtest | None]) -> tuple[str, str | None]:
    """The model with the least mean absolute error on the forecasts that all made, and a note."""
    scored = {name: test for name, test in tests.items() if test and test.is_scored.any()}
    is_shared = np.logical_and.reduce([test.is_scored for test in scored.values()])
    if not scored or not is_shared.any():
        return next(iter(tests)), _UNTESTED
    errors = {name: np.abs(test.errors[is_shared]).mean() for name, test in scored.items()}
    return min(errors, key=errors.__getitem__), _OPTIMISTIC if len(scored) > 1 else None

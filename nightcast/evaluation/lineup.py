"""Which models are evaluated for a series, and which of them is published."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from nightcast.config.models import ModelSpec, ModelTable
from nightcast.evaluation.backtest import Backtest
from nightcast.models.seasonality import is_seasonal
from nightcast.series import TimeSeries

_OPTIMISTIC = "published for having the best backtest, so its backtest score is optimistic"
_UNTESTED = 'publish = "best" had no backtest to go by, so the first model is published'


@dataclass(frozen=True)
class Lineup:
    """The configured models and the benchmark, by name."""

    specs: Mapping[str, ModelSpec]
    benchmark: str


@dataclass(frozen=True)
class Choice:
    model: str
    note: str | None = None


def line_up(models: Mapping[str, ModelSpec], training: TimeSeries) -> Lineup:
    """Add the benchmark, named for its kind, unless a model of that kind is there already."""
    kind: Literal["seasonal_naive", "naive"]
    kind = "seasonal_naive" if is_seasonal(training) else "naive"
    for name, spec in models.items():
        if spec.kind == kind:
            return Lineup(models, name)
    name = kind
    while name in models:
        name += "_benchmark"
    return Lineup({**models, name: ModelTable(kind=kind)}, name)


def choose_best(tests: Mapping[str, Backtest | None]) -> Choice:
    """The model with the least mean absolute error on the forecasts that all of them made."""
    scored = {name: test for name, test in tests.items() if test and test.is_scored.any()}
    is_shared = np.logical_and.reduce([test.is_scored for test in scored.values()])
    if not scored or not is_shared.any():
        return Choice(next(iter(tests)), _UNTESTED)
    errors = {name: np.abs(test.errors[is_shared]).mean() for name, test in scored.items()}
    return Choice(min(errors, key=errors.__getitem__), _OPTIMISTIC if len(scored) > 1 else None)

"""A named column of a regression, defined for any period so that it reaches into the future."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal, get_args

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.periods import Calendar

Component = Literal["seasonal", "calendar", "outliers", "events"]
RegressorKind = Literal[
    "trading_days", "leap_year", "easter", "chinese_new_year", "holidays", "outliers", "events"
]
ALL_REGRESSORS: tuple[RegressorKind, ...] = get_args(RegressorKind)
PREDICTOR = "predictor"

_NAMES = {
    "chinese_new_year": "Chinese New Year",
    "day_of_month": "days of the month",
    "easter": "Easter",
    "event": "events",
    "fixed_date": "fixed dates",
    "harmonic": "Fourier terms",
    "holiday": "holidays",
    PREDICTOR: "predictors",
}


@dataclass(frozen=True, eq=False)
class Regressor:
    """`kind` is its row's kind in `effects`, and `component` the part that it adds to."""

    kind: str
    term: str
    component: Component
    values: Callable[[Calendar, Ints], Floats]
    date: np.datetime64 | None = None
    period: int = 0  # the number of the period that `date` names
    is_step: bool = False


def fourier_terms(length: float, count: int, is_cosine_first: bool = False) -> list[Regressor]:
    """sin and cos of 2πkt / `length`, for k up to `count`. The length need not be whole."""

    def wave(function: np.ufunc, k: int, _: Calendar, periods: Ints) -> Floats:
        return np.asarray(function(2 * np.pi * k / length * periods))

    return [
        Regressor("harmonic", f"{function.__name__}{k}", "seasonal", partial(wave, function, k))
        for k in range(1, count + 1)
        for function in ((np.cos, np.sin) if is_cosine_first else (np.sin, np.cos))
        # A sine with two periods to its cycle is zero at every one of them.
        if function is np.cos or 2 * k != length
    ]


def design_matrix(regressors: Sequence[Regressor], calendar: Calendar, periods: Ints) -> Floats:
    matrix = np.empty((len(periods), len(regressors)), order="F")
    for column, regressor in enumerate(regressors):
        matrix[:, column] = regressor.values(calendar, periods)
    return matrix


def renewed(regressors: Iterable[Regressor], given: Iterable[Regressor]) -> tuple[Regressor, ...]:
    """With each of `given` in place of the one of its term, as when a predictor has new values."""
    by_term = {regressor.term: regressor for regressor in given}
    return tuple(by_term.get(regressor.term, regressor) for regressor in regressors)


def describe(regressors: Iterable[Regressor]) -> list[str]:
    """The kinds that belong in a specification. Outliers do not: they come and go with the data."""
    kinds = (r.kind for r in regressors if r.component != "outliers")
    return [_NAMES.get(kind, kind.replace("_", " ")) for kind in dict.fromkeys(kinds)]

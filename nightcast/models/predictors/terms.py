"""The predictors' columns, one for each lag, and the part of the target that they cover."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple, Self

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.errors import RefusedError
from nightcast.information import InformationSet
from nightcast.models.fit import join_notes
from nightcast.models.predictors.path import Path
from nightcast.models.regressors import PREDICTOR, Regressor, design_matrix
from nightcast.periods import Calendar
from nightcast.series import TimeSeries

_LEAST_FREEDOM = 8
# A column counts as nothing new when others leave less than this share of its variation.
_LEAST_NOVELTY = 1e-4
_ROUNDING = 1e-9
_MODELS_OWN_TERMS = re.compile(r"mean|drift|intercept|sigma2|(s?ar|s?ma|trend)\d+")


class Term(NamedTuple):
    path: Path
    lag: int

    @property
    def name(self) -> str:
        return f"{self.path.name}_lag{self.lag}" if self.lag else self.path.name

    @property
    def key(self) -> str:
        """Its name inside a model, where no other regressor can have it."""
        return f"{PREDICTOR} {self.name}"


@dataclass(frozen=True, eq=False)
class Terms:
    """A model sees each predictor in its `units`, in which it is of order one."""

    known: InformationSet
    each: tuple[Term, ...]
    units: Mapping[str, float]

    @classmethod
    def of(cls, known: InformationSet, units: Mapping[str, float] | None = None) -> Self:
        paths = [Path.of(predictor.name, known) for predictor in known.predictors]
        pairs = zip(paths, known.predictors, strict=True)
        each = tuple(Term(path, lag) for path, predictor in pairs for lag in predictor.lags)
        sizes = {path.name: float(np.nanmax(np.abs(path.past.values))) or 1.0 for path in paths}
        return cls(known, each, units or sizes)

    @property
    def paths(self) -> list[Path]:
        return list(dict.fromkeys(term.path for term in self.each))

    @cached_property
    def series(self) -> TimeSeries:
        """The target, from when every term has a value."""
        return self.known.series.between(max(t.path.first + t.lag for t in self.each)).trimmed()

    @cached_property
    def regressors(self) -> tuple[Regressor, ...]:
        def values(term: Term, _: Calendar, periods: Ints) -> Floats:
            return term.path.at(periods - term.lag) / self.units[term.path.name]

        return tuple(Regressor(PREDICTOR, t.key, "events", partial(values, t)) for t in self.each)

    @cached_property
    def matrix(self) -> Floats:
        return design_matrix(self.regressors, self.series.calendar, self.series.periods)

    @property
    def note(self) -> str | None:
        following = self.series.future_periods(1)
        troubles = {
            "predictors with no future values are forecast": [
                path.name for path in self.paths if path.is_forecast(following).any()
            ],
            "gaps in predictors are filled in": [
                path.name for path in self.paths if path.past.n_observed < len(path.past)
            ],
            f"the sample starts at {self.series.dates[0]}, with its predictors": [
                path.name for path in self.paths if path.first > self.known.series.first
            ],
        }
        listed = {what: ", ".join(dict.fromkeys(names)) for what, names in troubles.items()}
        return join_notes(*(f"{what}: {names}" for what, names in listed.items() if names))

    def refuse_impossible(self) -> None:
        """Every term is promised a coefficient, so one that can have none is an error."""
        for name, count in Counter(term.name for term in self.each).items():
            if count > 1 or _MODELS_OWN_TERMS.fullmatch(name):
                raise RefusedError(f"another coefficient is called {name}. Rename that predictor.")
        if self.series.n_observed < (needed := 2 * len(self.each) + _LEAST_FREEDOM):
            raise RefusedError(
                f"the predictors and their lags need {needed} periods in common with the series, "
                f"and have {self.series.n_observed}. Use fewer, or give them a longer history."
            )
        columns = np.column_stack([self.matrix, self.series.values])[~np.isnan(self.series.values)]
        is_constant = np.ptp(columns, axis=0) <= _ROUNDING * np.abs(columns).max(axis=0)
        for term, flag in zip(self.each, is_constant, strict=False):
            if flag:
                raise RefusedError(
                    f"the predictor {term.name} is constant from {self.series.dates[0]} to "
                    f"{self.series.dates[-1]}, so nothing shows its effect. Remove it."
                )
        columns = columns - columns.mean(axis=0)
        factor = np.linalg.qr(columns / np.linalg.norm(columns, axis=0)).R
        for place, term in enumerate(self.each):
            if abs(factor[place, place]) < _LEAST_NOVELTY:
                raise RefusedError(
                    f"the predictor {term.name} only repeats {self._makers(factor, place)}, "
                    "so their effects cannot be told apart. Remove one of them."
                )
        if abs(factor[-1, -1]) < _ROUNDING:
            raise RefusedError(
                f"the series follows exactly from {self._makers(factor, len(self.each))}. "
                "Remove a predictor, or forecast those and derive the series."
            )

    def _makers(self, factor: Floats, place: int) -> str:
        """The earlier terms of which the column at `place` is a combination."""
        weights = np.linalg.solve(factor[:place, :place], factor[:place, place])
        pairs = zip(self.each, np.abs(weights), strict=False)
        return " and ".join(term.name for term, weight in pairs if weight > _LEAST_NOVELTY)

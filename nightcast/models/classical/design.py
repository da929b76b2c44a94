"""The regression's columns: a constant, a polynomial trend, a season and any other effects."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Literal, Protocol

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.models.regressors import Regressor, design_matrix, fourier_terms
from nightcast.periods import Calendar, Frequency, weekday_of

_TREND_NAMES = ("no trend", "linear trend", "quadratic trend", "cubic trend")
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_PLACES = {
    Frequency.QUARTERLY: ("q1", "q2", "q3", "q4"),
    Frequency.MONTHLY: _MONTHS,
    Frequency.BUSINESS_DAILY: _WEEKDAYS[:5],
    Frequency.DAILY: _WEEKDAYS,
}


class Season(Protocol):
    """Columns that repeat with the calendar and average zero over a cycle."""

    @property
    def kind(self) -> Literal["none", "dummies", "fourier"]: ...

    @property
    def name(self) -> str | None: ...

    @property
    def terms(self) -> Sequence[str]: ...

    def columns(self, periods: Ints) -> Floats: ...


@dataclass(frozen=True)
class NoSeason:
    kind: Literal["none"] = "none"
    name: None = None
    terms: tuple[str, ...] = ()

    def columns(self, periods: Ints) -> Floats:
        return np.zeros((len(periods), 0))


@dataclass(frozen=True)
class Dummies:
    """One effect for each place in the season. They sum to zero, which settles the last."""

    calendar: Calendar
    kind: Literal["dummies"] = "dummies"

    @property
    def name(self) -> str:
        return "day-of-week dummies" if self._is_by_day else f"{self.calendar.frequency} dummies"

    @property
    def terms(self) -> Sequence[str]:
        return [f"season_{place}" for place in _PLACES[self.calendar.frequency][:-1]]

    def columns(self, periods: Ints) -> Floats:
        count = len(_PLACES[self.calendar.frequency])
        places = weekday_of(self.calendar.dates(periods)) if self._is_by_day else periods % count
        return _contrasts(count).take(places, axis=0)

    @property
    def _is_by_day(self) -> bool:
        return self.calendar.frequency in (Frequency.DAILY, Frequency.BUSINESS_DAILY)


@cache
def _contrasts(count: int) -> Floats:
    return np.vstack([np.eye(count - 1), -np.ones(count - 1)])


@dataclass(frozen=True)
class Fourier:
    """The first `harmonics` cosine and sine pairs of the season."""

    calendar: Calendar
    harmonics: int
    kind: Literal["fourier"] = "fourier"

    @property
    def name(self) -> str:
        return f"{self.harmonics} Fourier pair{'s' * (self.harmonics > 1)}"

    @property
    def terms(self) -> Sequence[str]:
        return [wave.term for wave in self._waves]

    def columns(self, periods: Ints) -> Floats:
        return design_matrix(self._waves, self.calendar, periods)

    @cached_property
    def _waves(self) -> list[Regressor]:
        return fourier_terms(self.calendar.frequency.season, self.harmonics, is_cosine_first=True)


@dataclass(frozen=True, eq=False)
class Design:
    """Time t is 1 at period `origin`. The columns hold powers of t / `span`, of order one."""

    calendar: Calendar
    origin: int
    span: int
    degree: int
    season: Season
    regressors: tuple[Regressor, ...] = ()

    @property
    def name(self) -> str:
        is_named = self.degree < len(_TREND_NAMES)
        trend = _TREND_NAMES[self.degree] if is_named else f"trend of degree {self.degree}"
        return ", ".join(filter(None, (trend, self.season.name)))

    @property
    def terms(self) -> list[str]:
        powers = [f"trend{power}" for power in range(1, self.degree + 1)]
        return ["mean", *powers, *self.season.terms, *(each.term for each in self.regressors)]

    @cached_property
    def n_fixed_form(self) -> int:
        """How many columns the constant, trend and season take. The regressors follow them."""
        return self.degree + 1 + len(self.season.terms)

    @property
    def width(self) -> int:
        return self.n_fixed_form + len(self.regressors)

    @property
    def units(self) -> Floats:
        """Factors that turn the columns' coefficients into those of 1, t, t² and so on."""
        factors = np.ones(self.width)
        factors[: self.degree + 1] = float(self.span) ** -np.arange(self.degree + 1)
        return factors

    @property
    def components(self) -> list[str]:
        """The component that each column belongs to."""
        trend, season = ["trend"] * (self.degree + 1), ["seasonal"] * len(self.season.terms)
        return [*trend, *season, *(each.component for each in self.regressors)]

    def matrix(self, periods: Ints) -> Floats:
        matrix = np.empty((len(periods), self.width), order="F")
        matrix[:, 0], time = 1.0, (periods - (self.origin - 1)) / self.span
        for power in range(self.degree):
            matrix[:, power + 1] = matrix[:, power] * time
        matrix[:, self.degree + 1 : self.n_fixed_form] = self.season.columns(periods)
        if self.regressors:
            matrix[:, self.n_fixed_form :] = design_matrix(self.regressors, self.calendar, periods)
        return matrix

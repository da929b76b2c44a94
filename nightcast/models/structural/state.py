"""A sample's one-step errors under given parameters, with its shocks and wild stretches found."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from nightcast.arrays import Flags, Floats
from nightcast.errors import ModelError
from nightcast.models.structural import tuning
from nightcast.models.structural.dynamics import Dynamics, Filter, Part
from nightcast.models.structural.sample import Sample
from nightcast.models.structural.shocks import Shock, find_shocks
from nightcast.models.structural.volatility import local_variance

_GAP_VARIANCE = 1e7
# On a weekday that never has a value, the filling is all there is to go on.
_CLOSED_DAY_VARIANCE = 30.0
# Of the series' own changes: errors smaller than this are rounding.
_SMALLEST_ERROR = 1e-5


@dataclass(frozen=True, eq=False)
class State:
    """Arrays of errors and their weights begin after start-up.

    A gap, a holiday and a shock each add to one period's variance, in `extra`, so that the value
    there does little to the level and the weekdays. `unexplained` are the errors before any shock
    was allowed for.
    """

    sample: Sample
    dynamics: Dynamics
    coefficients: Floats
    extra: Floats
    shocks: tuple[Shock, ...] = ()
    unexplained: Floats | None = None

    @classmethod
    def of(cls, sample: Sample, dynamics: Dynamics, coefficients: Floats) -> Self:
        if not sample.is_observed[dynamics.start_up :].any():
            raise ModelError("it has too few recent values")
        gaps = np.zeros((len(Part), len(sample.series)))
        gaps[Part.NOISE] = _gap_variances(sample, dynamics.week) * ~sample.is_observed
        state = cls(sample, dynamics, coefficients, gaps)
        if not coefficients[sample.is_holiday_term].any():
            return state
        extra, spreads = (
            gaps.copy(),
            tuning.HOLIDAY_VARIATION * state.holiday_effects(sample.design),
        )
        extra[Part.NOISE] += spreads**2 / state._variance_by_period
        return replace(state, extra=extra)

    def with_shocks(self) -> Self:
        recency = self.recency(tuning.PATTERN_HALF_LIFE)
        shocks = find_shocks(self.filter, self.errors, self.variance, recency)
        if not shocks:
            return self
        extra = self.extra.copy()
        for position, part, size, _ in shocks:
            extra[part, position] += size**2 / self._variance_by_period[position]
        return replace(self, extra=extra, shocks=tuple(shocks), unexplained=self.errors)

    @cached_property
    def regular(self) -> Floats:
        """The series less its regressors' effects."""
        return self.sample.values - self.sample.design @ self.coefficients

    @cached_property
    def filter(self) -> Filter:
        return Filter(self.dynamics, self.extra)

    @cached_property
    def errors(self) -> Floats:
        return self.filter.whitened(self.regular)

    @property
    def is_observed(self) -> Flags:
        return self.sample.is_observed[self.dynamics.start_up :]

    @cached_property
    def variance(self) -> Floats:
        """That of the whitened errors around each period."""
        half_life = tuning.tuning_for(self.sample.series.frequency).volatility_half_life
        least = (_SMALLEST_ERROR * np.abs(np.diff(self.sample.values)).mean()) ** 2
        return local_variance(self.errors, self.is_observed, half_life).clip(float(least))

    @property
    def trust(self) -> Floats:
        """The weight that Student's t gives each error."""
        return (tuning.ERROR_DF + 1) / (tuning.ERROR_DF + self.errors**2 / self.variance)

    def recency(self, half_life: float) -> Floats:
        return self.sample.recency(half_life)[self.dynamics.start_up :]

    def holiday_effects(self, design: Floats) -> Floats:
        return design @ (self.coefficients * self.sample.is_holiday_term)

    @cached_property
    def _variance_by_period(self) -> Floats:
        return np.pad(self.variance, (self.dynamics.start_up, 0), "edge")


def _gap_variances(sample: Sample, week: int) -> Floats:
    weekdays = np.arange(len(sample.series)) % week
    is_ever_open = np.bincount(weekdays, sample.is_observed)[weekdays] > 0
    return np.where(is_ever_open, _GAP_VARIANCE, _CLOSED_DAY_VARIANCE)

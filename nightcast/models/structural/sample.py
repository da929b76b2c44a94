"""The part of a series that the model is estimated on, with its regressors."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nightcast.arrays import Flags, Floats
from nightcast.models.regressors import design_matrix
from nightcast.models.structural import tuning
from nightcast.models.structural.terms import Term
from nightcast.series import TimeSeries, interpolated

_MOST_YEARS = 40


def recent_part(series: TimeSeries, terms: Sequence[Term] = ()) -> TimeSeries:
    """The last few years, and as far back as a year before the first of the user's events."""
    year = round(series.frequency.per_year)
    events = [t.regressor.period - year for t in terms if t.regressor.component == "events"]
    first = series.last - round(tuning.tuning_for(series.frequency).years * year)
    return series.between(max(min([first, *events]), series.last - _MOST_YEARS * year)).trimmed()


@dataclass(frozen=True, eq=False)
class Sample:
    """`series` is on the model's scale."""

    series: TimeSeries
    terms: tuple[Term, ...]

    @cached_property
    def values(self) -> Floats:
        """With the gaps filled. Any finite numbers would do, since they count for nothing."""
        return interpolated(self.series.values)

    @cached_property
    def is_observed(self) -> Flags:
        return ~np.isnan(self.series.values)

    @cached_property
    def design(self) -> Floats:
        return self.design_between(self.series.first, self.series.last)

    @cached_property
    def is_holiday_term(self) -> Flags:
        return np.array([term.is_holiday for term in self.terms])

    def design_between(self, first: int, last: int) -> Floats:
        regressors = [term.regressor for term in self.terms]
        return design_matrix(regressors, self.series.calendar, np.arange(first, last + 1))

    def recency(self, half_life: float) -> Floats:
        """A weight for each period, which is 0 at a gap. The half-life is in years."""
        frequency = self.series.frequency
        ages = np.arange(len(self.series))[::-1] / frequency.per_year
        oldest = tuning.tuning_for(frequency).years
        return np.asarray(np.exp2(-np.minimum(ages, oldest) / half_life) * self.is_observed)

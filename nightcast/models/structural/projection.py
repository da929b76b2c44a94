"""What a state forecasts, before the size of its errors is judged."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.structural.dynamics import Filter, Part
from nightcast.models.structural.state import State

_PERIODS_THAT_MATTER = 120
_NO_SLOPE = -6.0 * (np.arange(len(Part) + 1) == Part.SLOPE)


@dataclass(frozen=True, eq=False)
class Projection:
    state: State
    horizon: int

    @cached_property
    def design(self) -> Floats:
        last = self.state.sample.series.last
        return self.state.sample.design_between(last + 1, last + self.horizon)

    @cached_property
    def centre(self) -> Floats:
        return self._regular(self._filter) + self.design @ self.state.coefficients

    @cached_property
    def loadings(self) -> Floats:
        """The error at each horizon (row) for a unit whitened error at each (column)."""
        return self._filter.loadings(self.horizon)

    @cached_property
    def unforeseen(self) -> Floats:
        """The part of each regressor's future that the dynamics do not forecast from its past.

        A coefficient, and so an error in it, reaches the forecast only through this.
        """
        design = np.vstack((self.state.sample.design[-_PERIODS_THAT_MATTER:], self.design))
        recent = Filter(self.state.dynamics, self._extra[:, -len(design) :])
        return recent.loadings(self.horizon) @ recent.whitened(design)[-self.horizon :]

    @property
    def from_slope(self) -> Floats:
        """How much of the forecast rests on the recent slope."""
        flat = replace(self.state.dynamics, point=self.state.dynamics.point + _NO_SLOPE)
        return self._regular(self._filter) - self._regular(Filter(flat, self._extra))

    def _regular(self, filter: Filter) -> Floats:
        """Whitening a series that goes on with zeros gives the errors that undo its forecast."""
        errors = filter.whitened(np.pad(self.state.regular, (0, self.horizon)))
        return -filter.loadings(self.horizon) @ errors[-self.horizon :]

    @cached_property
    def _extra(self) -> Floats:
        return np.pad(self.state.extra, ((0, 0), (0, self.horizon)))

    @cached_property
    def _filter(self) -> Filter:
        return Filter(self.state.dynamics, self._extra)

"""Taking the estimated effects out of a series, so that every member sees a regular one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.regarima import RegArima
from nightcast.models.transform import Transform
from nightcast.series import TimeSeries


@dataclass(frozen=True, eq=False)
class Cleaning:
    """The effects that `reference` estimated, on the scale of `transform`."""

    reference: RegArima
    transform: Transform

    @cached_property
    def values(self) -> Floats:
        """The regular series on the model's scale."""
        return self.reference.series.values - self._sum(self.reference.sample.design)

    @cached_property
    def series(self) -> TimeSeries:
        """The regular series in its own units."""
        return self.reference.series.with_values(self.transform.invert(self.values))

    def future(self, horizon: int) -> Floats:
        """What to add back to a forecast of the regular series, on the model's scale."""
        return self._sum(self.reference.sample.future_design(horizon))

    @property
    def shocks(self) -> Floats:
        """The size of each outlier, in the period when it struck."""
        series = self.reference.series
        shocks = np.zeros(len(series))
        for regressor, size in zip(self.reference.structure.regressors, self._sizes, strict=True):
            if (
                regressor.component == "outliers"
                and series.first <= regressor.period <= series.last
            ):
                shocks[regressor.period - series.first] = size
        return shocks

    @property
    def _sizes(self) -> Floats:
        return self.reference.coefficients[: len(self.reference.structure.regressors)]

    def _sum(self, design: Floats) -> Floats:
        return np.asarray(design @ self._sizes - self._present)

    @cached_property
    def _present(self) -> float:
        """Steps are taken out of the past, so that the regular series ends at today's level."""
        is_step = [regressor.is_step for regressor in self.reference.structure.regressors]
        return float(self.reference.sample.design[-1] * is_step @ self._sizes)

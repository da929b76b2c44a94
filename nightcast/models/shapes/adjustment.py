"""A prior adjustment: the regular series that a model is fitted to, and the way back from it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.models.details import Components, Details
from nightcast.models.distribution import UNBOUNDED, Distribution
from nightcast.models.shapes.rescaled import Rescaled
from nightcast.models.transform import Transform
from nightcast.series import TimeSeries

# A factor and an offset for each period: original = factor × regular + offset.
Scaling = Callable[[Ints], tuple[Floats, Floats]]


@dataclass(frozen=True, eq=False)
class Adjustment:
    """By itself, it only leaves out the start. What others take out is shown in `component`."""

    name: str
    note: str
    original: TimeSeries
    regular: TimeSeries
    component: Literal["seasonal", "events"] = "seasonal"

    def restore(self, forecast: Distribution) -> Distribution:
        """The original's forecast, from the regular series' forecast to the same last period."""
        return forecast

    def restore_details(self, details: Details, transform: Transform) -> Details:
        """With components for every period of the original, which add up to it where they exist."""
        periods = self.original.periods
        parts = {
            name: self.regular.with_values(part).at(periods)
            for name, part in vars(details.components).items()
            if part is not None
        }
        whole, regular = self.original.values, self.regular.at(periods)
        removed = np.log(whole / regular) if transform is Transform.LOG else whole - regular
        removed[~np.isfinite(removed)] = 0.0
        parts[self.component] = parts.get(self.component, 0.0) + removed
        return replace(details, components=Components(**parts))


@dataclass(frozen=True, eq=False, kw_only=True)
class Rescaling(Adjustment):
    """Where the factor is zero the regular series has a gap. `widening` multiplies the errors."""

    scaling: Scaling
    widening: float = 1.0

    @classmethod
    def of(cls, name: str, note: str, series: TimeSeries, scaling: Scaling) -> Self:
        factor, offset = scaling(series.periods)
        regular = series.with_values((series.values - offset) / np.where(factor, factor, np.nan))
        return cls(name, note, series, regular.trimmed(), scaling=scaling)

    def restore(self, forecast: Distribution) -> Distribution:
        future = self.original.future_periods(
            self.regular.last + len(forecast) - self.original.last
        )
        has_floor = forecast.transform is Transform.LOG or forecast.bounds[0] >= 0
        bounds = (0.0, np.inf) if has_floor and np.nanmin(self.original.values) >= 0 else UNBOUNDED
        return Rescaled.of(forecast, *self.scaling(future), bounds, self.widening)

"""The rolling origins: where they lie, what each may see, and what it is scored against."""

from dataclasses import dataclass

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.guards import MIN_VALUES
from nightcast.series import TimeSeries


@dataclass(frozen=True, eq=False)
class Origin:
    """A period that forecasts are made from.

    `actuals` has a value, or NaN, for each horizon. A gap keeps its place among the origins but has
    no actuals, as it would only repeat the forecast before it. `base` is the size of `known`'s
    numbers relative to the first origin's, which only a rebasing moves from 1.
    """

    period: int
    known: TimeSeries
    actuals: Floats
    is_real_time: bool = False
    base: float = 1.0
    note: str | None = None

    @property
    def data_basis(self) -> str:
        return "real_time" if self.is_real_time else "revised"

    def sample(self, window: int | None) -> TimeSeries:
        """What a model is fitted to: all that is known, or the last `window` periods of it."""
        if window is None:
            return self.known
        return self.known.between(self.known.last - window + 1).trimmed()


def holdout_length(series: TimeSeries, wanted: int | None) -> int:
    """The periods to hold out: `wanted` if that leaves enough to fit, or else the default.

    The default shrinks so as to leave two thirds of the observed values for training.
    """
    observed = np.flatnonzero(~np.isnan(series.values))
    if len(observed) <= MIN_VALUES:
        return 0

    def leaving(count: int) -> int:
        return len(series) - 1 - int(observed[count - 1])

    if wanted is not None and wanted <= leaving(MIN_VALUES):
        return wanted
    training = max(len(observed) - len(observed) // 3, MIN_VALUES)
    return min(series.frequency.default_horizon, leaving(training))


def revised_origins(series: TimeSeries, holdout: int, horizon: int) -> list[Origin]:
    """Origins that see today's values up to their period, from the last training value on."""
    if not holdout:
        return []
    is_gap, end = np.isnan(series.values), len(series) - 1
    first = int(np.flatnonzero(~is_gap[: len(series) - holdout])[-1])
    reach = min(horizon, end - first)
    padded = np.concatenate([series.values, np.full(reach, np.nan)])
    return [
        Origin(
            period=series.first + position,
            known=series.between(last=series.first + position).trimmed(),
            actuals=np.where(is_gap[position], np.nan, padded[position + 1 : position + 1 + reach]),
        )
        for position in range(first, end)
    ]

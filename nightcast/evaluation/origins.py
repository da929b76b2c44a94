"""The rolling origins: where they lie, what each may see, and what it is scored against."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from nightcast.arrays import Floats
from nightcast.history import rebasing_factor
from nightcast.information import InformationSet
from nightcast.models.guards import MIN_VALUES
from nightcast.series import TimeSeries

_REBASED = "actuals released after a rebasing are converted to this origin's base"


@dataclass(frozen=True, eq=False)
class Origin:
    """A period that forecasts are made from.

    `actuals` has a value, or NaN, for each horizon: in real time, the first release. A gap keeps
    its place among the origins but has no actuals, as it would only repeat the forecast before it.
    `to_today` turns its numbers into today's, and only a rebasing moves that from 1.
    """

    period: int
    known: InformationSet
    actuals: Floats
    is_real_time: bool
    to_today: float
    note: str | None

    @property
    def data_basis(self) -> str:
        return "real_time" if self.is_real_time else "revised"

    def within(self, window: int | None) -> InformationSet:
        """What a model is fitted to: all that is known, or the last `window` periods of it."""
        if window is None:
            return self.known
        series = self.known.series
        return self.known.with_series(series.between(series.last - window + 1).trimmed())


def rolling_origins(today: InformationSet, holdout: int | None, horizon: int) -> list[Origin]:
    """An origin for each period from the last training value to the one before the last."""
    series = today.series
    if not (length := _holdout_length(series, holdout)):
        return []
    first = series.between(last=series.last - length).trimmed().last
    steps = np.arange(1, min(horizon, series.last - first) + 1)
    first_release = cache(today.first_release)
    origins, later, to_today = [], series, 1.0
    for period in reversed(range(first, series.last)):
        last = series.between(last=period).trimmed().last
        known, is_real_time = today.at_origin(last), today.is_real_time(last)
        actuals, note = np.where(period == last, series.at(period + steps), np.nan), None
        if is_real_time:
            for place in np.flatnonzero(~np.isnan(actuals)):
                release = first_release(period + int(steps[place]))
                factor = rebasing_factor(known.series, release) if release else 1.0
                actuals[place] = release.at(period + steps)[place] / factor if release else np.nan
                note = note if factor == 1 else _REBASED
        # Step by step, since years of ordinary revisions can add up to what looks like a rebasing.
        to_today *= rebasing_factor(known.series, later) if today.vintages else 1.0
        origins.append(Origin(period, known, actuals, is_real_time, to_today, note))
        later = known.series
    return origins[::-1]


def _holdout_length(series: TimeSeries, wanted: int | None) -> int:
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

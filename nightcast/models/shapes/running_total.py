"""A total for the year to date, which is forecast by way of what each period adds to it."""

from dataclasses import dataclass

import numpy as np

from nightcast.arrays import Ints
from nightcast.models.distribution import Distribution
from nightcast.models.shapes.adjustment import Adjustment
from nightcast.models.shapes.places import MONTHS
from nightcast.models.shapes.rescaled import Rescaled
from nightcast.models.transform import Transform
from nightcast.periods import Calendar, Frequency
from nightcast.series import TimeSeries

# A first quarter is about a quarter of its year, and a season alone seldom falls so far.
_LARGEST_RESTART = 0.4
_FEWEST_RESTARTS = 2
_SHARE_OF_CORRECTIONS = 0.03  # of the steps within a year, which may be downwards


def running_total(series: TimeSeries) -> Adjustment | None:
    """It rises within each year, and starts again from little in the same month of each."""
    is_observed = ~np.isnan(series.values)
    totals = series.values[is_observed]
    restarts = totals[1:] < _LARGEST_RESTART * totals[:-1]
    if np.count_nonzero(restarts) < _FEWEST_RESTARTS or series.frequency is Frequency.ANNUAL:
        return None
    periods = series.periods[is_observed]
    month = int(np.bincount(_months(series.calendar, periods[:-1][restarts] + 1) % 12).argmax())
    starts = _year_starts(series.calendar, periods, month)
    is_new_year, steps = np.diff(starts) > 0, np.diff(totals)
    if totals.min() < 0 or is_new_year.all() or not restarts[is_new_year].all():
        return None
    within_years = steps[~is_new_year]
    if np.mean(within_years < 0) > _SHARE_OF_CORRECTIONS or np.median(within_years) <= 0:
        return None
    note = f"taken as a running total that starts again each {MONTHS[month]}"
    flows = _flows(series, periods, starts)
    return RunningTotal("running_total", note, series, flows, month=month)


@dataclass(frozen=True, eq=False, kw_only=True)
class RunningTotal(Adjustment):
    """`month` is the year's first, with January as 0."""

    month: int

    def restore(self, forecast: Distribution) -> Distribution:
        """This year's total so far is known. The rest is a sum, of the same shape as its terms."""
        series, horizon = self.original, len(forecast)
        periods = np.arange(series.last, series.last + horizon + 1)
        starts = _year_starts(series.calendar, periods, self.month)
        sums = np.tril(starts[1:, None] == starts[1:]).astype(np.float64)
        low, flows, high = forecast.values_at(np.outer([-1, 0, 1], np.ones(horizon)))
        covariance = forecast.covariance()
        spread = np.sqrt(covariance.diagonal())
        loadings = sums * (high - low) / 2 / np.where(spread > 0, spread, 1.0)
        covariance = loadings @ covariance @ loadings.T
        centre, std_error = sums @ flows, np.sqrt(covariance.diagonal().clip(0))
        if forecast.transform is Transform.LOG:
            centre, std_error = np.log(centre), std_error / centre
        shape = (forecast.transform, lambda: covariance, forecast.tail_df, forecast.bounds)
        so_far = series.values[-1] * (starts[1:] == starts[0])
        rest = Distribution(centre, std_error, *shape)
        return Rescaled.of(rest, np.ones(horizon), so_far, forecast.bounds)


def _flows(series: TimeSeries, observed: Ints, starts: Ints) -> TimeSeries:
    """What each period added. A total that follows a gap is shared evenly with it."""
    totals = series.at(observed)
    since = np.maximum(np.append(starts[0], observed[:-1] + 1), starts)
    added = totals - np.where(since > starts, np.roll(totals, 1), 0.0)
    following = np.searchsorted(observed, series.periods)
    flows = (added / (observed + 1 - since))[following]
    return series.with_values(np.where(series.periods >= since[following], flows, np.nan))


def _months(calendar: Calendar, periods: Ints) -> Ints:
    return calendar.dates(periods).astype("datetime64[M]").astype(np.int64)


def _year_starts(calendar: Calendar, periods: Ints, month: int) -> Ints:
    """The first period that is dated in the same year as each."""
    months = _months(calendar, periods)
    days = (months - (months - month) % 12).astype("datetime64[M]").astype("datetime64[D]")
    starts = calendar.periods(days)
    return np.asarray(starts + (calendar.dates(starts) < days))

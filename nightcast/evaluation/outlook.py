"""Measures of a forecast, such as next year's growth, from its joint paths.

Each path is joined to the observations, so that what has been observed counts as known. A figure
that rests on a single future period needs no paths: its quantiles follow from that period's.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from nightcast.arrays import Dates, Flags, Floats, Ints
from nightcast.errors import ConfigError
from nightcast.measures import Measure, frequencies_for
from nightcast.models.distribution import Distribution
from nightcast.models.shapes.regular_gaps import RegularGaps
from nightcast.periods import Calendar, Frequency
from nightcast.series import TimeSeries, interpolated

Aggregate = Literal["mean", "sum", "last", "max", "min"]

# A 95% bound is then within about 0.5% of its interval's width.
PATHS = 8192
# Growth is given only where its base is positive on all but this share of the paths.
_UNDEFINED_SHARE = 0.01
_REDUCERS = {"mean": np.add, "sum": np.add, "max": np.maximum, "min": np.minimum}
_FILLED = "rests on a gap, which was bridged with a straight line"


@dataclass(frozen=True, eq=False)
class _Figures:
    """A row for each period from `first`. `values` has a column for each path or quantile.

    `unknowns` counts the future periods that each rests on.
    """

    first: int
    values: Floats
    unknowns: Ints
    is_filled: Flags


@dataclass(frozen=True, eq=False)
class Measured:
    """One measure, with a row for each of `dates`. `chance_between` excludes both ends."""

    dates: Dates
    quantiles: Floats
    mean: Floats
    notes: list[str | None]
    chance_between: Callable[[float, float], Floats]


@dataclass(frozen=True, eq=False)
class Outlook:
    """A series and its forecast. Measures are given at the quantiles for `probabilities`.

    A period that never has a value, by `gaps`, has no row and is no part of a total.
    """

    series: TimeSeries
    distribution: Distribution
    probabilities: ArrayLike
    gaps: RegularGaps | None = None

    def measure(self, measure: Measure, frequency: Frequency, aggregate: Aggregate) -> Measured:
        """For each period that the forecast reaches into and completes."""
        own = self.series.frequency
        if frequency not in frequencies_for(own):
            options = ", ".join(frequencies_for(own))
            raise ConfigError(f"frequency: the series is {own}, so use one of: {options}.")
        calendar = self.series.calendar if frequency is own else Calendar(frequency)
        if aggregate in ("max", "min"):  # the highest growth, not the growth of the highest
            this_year = _measured(self._figures, measure, own, past=round(own.per_year) + 1)
            figures = self._combined(this_year, calendar, aggregate)
        else:
            figures = _measured(self._at(calendar, aggregate), measure, frequency)
        count, periods = np.size(self.probabilities), figures.first + np.arange(len(figures.values))
        exact, draws = figures.values[:, :count], figures.values[:, count:]
        means, defined = _means_and_counts(draws)
        is_shown = (figures.unknowns > 0) & (defined >= (1 - _UNDEFINED_SHARE) * PATHS)
        is_shown &= self._is_due(periods) if frequency is own else True
        quantiles = exact.copy()
        is_sampled = is_shown & ((figures.unknowns > 1) | ~np.isfinite(exact).all(axis=1))
        quantiles[is_sampled] = _quantiles(
            draws[is_sampled], defined[is_sampled], self.probabilities
        )
        rows, is_level = np.flatnonzero(is_shown), measure is Measure.LEVEL and frequency is own

        def chance_between(low: float, high: float) -> Floats:
            if is_level:
                cdf = self.distribution.cdf
                below_high = 1.0 if high == np.inf else cdf(np.nextafter(high, -np.inf))
                return np.asarray(below_high - (0.0 if low == -np.inf else cdf(low)))[rows]
            return np.asarray(((draws > low) & (draws < high))[rows].sum(axis=1) / defined[rows])

        return Measured(
            dates=calendar.dates(periods[rows]),
            quantiles=quantiles[rows],
            mean=(self.distribution.mean if is_level else means)[rows],
            notes=[_FILLED if flag else None for flag in figures.is_filled[rows]],
            chance_between=chance_between,
        )

    def _is_due(self, periods: Ints) -> Flags:
        return self.gaps.is_due(periods) if self.gaps else np.ones(len(periods), np.bool_)

    @cached_property
    def _figures(self) -> _Figures:
        """The future, and enough of the past to reach the start of last year."""
        series, distribution = self.series, self.distribution
        whole = series.with_values(interpolated(series.values))
        past = whole.between(series.last - 2 * round(series.frequency.per_year) - 1)
        quantiles = distribution.quantile(self.probabilities)
        values = np.empty((len(past) + len(distribution), len(quantiles) + PATHS))
        values[: len(past)] = past.values[:, None]
        np.concatenate([quantiles.T, distribution.paths(PATHS).T], axis=1, out=values[len(past) :])
        is_future = np.arange(len(values)) >= len(past)
        is_gap = np.isnan(series.at(past.first + np.arange(len(values)))) & ~is_future
        return _Figures(past.first, values, is_future.astype(np.int64), is_gap)

    @cached_property
    def _by_calendar(self) -> dict[tuple[Calendar, Aggregate], _Figures]:
        return {}

    def _at(self, calendar: Calendar, aggregate: Aggregate) -> _Figures:
        if (calendar, aggregate) not in self._by_calendar:
            self._by_calendar[calendar, aggregate] = self._combined(
                self._figures, calendar, aggregate
            )
        return self._by_calendar[calendar, aggregate]

    def _combined(self, figures: _Figures, calendar: Calendar, aggregate: Aggregate) -> _Figures:
        """At a coarser frequency, without the incomplete periods at each end."""
        own = self.series.calendar
        if calendar == own:
            return figures
        around = calendar.periods(own.dates(figures.first + np.arange(-1, len(figures.values) + 1)))
        edges = np.flatnonzero(np.diff(around))
        # A blank business day is a holiday, on which nothing was due.
        is_counted = ~figures.is_filled | (own.frequency is not Frequency.BUSINESS_DAILY)
        is_counted &= self._is_due(figures.first + np.arange(len(is_counted)))
        values = np.full((max(len(edges) - 1, 0), figures.values.shape[1]), np.nan)
        unknowns, is_filled = np.zeros(len(values), np.int64), np.zeros(len(values), np.bool_)
        for row, (start, stop) in enumerate(pairwise(edges)):
            rows = start + np.flatnonzero(is_counted[start:stop])
            if (rows := rows[-1:] if aggregate == "last" else rows).size:
                total = _REDUCERS.get(aggregate, np.add).reduce(figures.values[rows])
                values[row] = total / len(rows) if aggregate == "mean" else total
                unknowns[row], is_filled[row] = (
                    figures.unknowns[rows].sum(),
                    figures.is_filled[rows].any(),
                )
        return _Figures(int(around[0]) + 1, values, unknowns, is_filled)


def _measured(figures: _Figures, measure: Measure, frequency: Frequency, past: int = 0) -> _Figures:
    """For the periods that have a base, from `past` periods before the first that is unknown."""
    lag, count = measure.lag(frequency), len(figures.values)
    start = min(max(lag, count - int(np.count_nonzero(figures.unknowns)) - past), count)
    now, base = slice(start, count), slice(start - lag, count - lag) if count >= lag else slice(0)
    return _Figures(
        figures.first + start,
        measure.of(figures.values[now], figures.values[base], frequency),
        figures.unknowns[now] + (figures.unknowns[base] if lag else 0),
        figures.is_filled[now] | figures.is_filled[base],
    )


def _means_and_counts(draws: Floats) -> tuple[Floats, Ints]:
    """Of the finite values of each row."""
    with np.errstate(all="ignore"):
        means, counts = draws.mean(axis=1), np.full(len(draws), PATHS)
        for row in np.flatnonzero(~np.isfinite(means)):
            finite = draws[row, np.isfinite(draws[row])]
            means[row], counts[row] = finite.sum() / len(finite), len(finite)
    return means, counts


def _quantiles(draws: Floats, counts: Ints, probabilities: ArrayLike) -> Floats:
    """Of the `counts` finite values of each row. The rows are sorted in place."""
    draws.sort(axis=1)
    places = (np.outer(counts, np.asarray(probabilities)) - 0.5).clip(0, counts[:, None] - 1)
    rows = np.arange(len(draws))[:, None]
    below, above = (draws[rows, f(places).astype(np.int64)] for f in (np.floor, np.ceil))
    return np.asarray(below + (places % 1) * (above - below))

"""Seasons that the models cannot learn: one that has been replaced, and one seen only twice."""

from dataclasses import replace
from math import sqrt

import numpy as np
from scipy import special

from nightcast.arrays import Floats, Ints
from nightcast.models.seasonality import season_length, too_short_for_a_season
from nightcast.models.shapes.adjustment import Adjustment, Rescaling
from nightcast.periods import Frequency
from nightcast.series import TimeSeries, sum_of_squares

_WITH_MONTHS = (Frequency.MONTHLY, Frequency.QUARTERLY)
_YEARS_SEARCHED, _YEARS_OF_THE_OLD, _YEARS_OF_THE_NEW = 12, 3, 2
# Two patterns must leave at most this share of what one leaves, and differ by more than in size.
_LARGEST_SHARE_LEFT, _LARGEST_CORRELATION = 0.25, 0.7
_TIMES_UNLIKE = 3
_SIGNIFICANCE_OF_A_CHANGE, _SIGNIFICANCE_OF_A_SEASON = 1e-9, 5e-3
# Factors from two cycles take half of the noise's variance out of the sample, and add as much to
# the forecast's error.
_WIDENING = sqrt(1.5 / 0.5)


def new_season(series: TimeSeries) -> Adjustment | None:
    """A test for a break in the mean change at each place in the season, at the likeliest date."""
    if series.frequency not in _WITH_MONTHS or series.is_adjusted:
        return None
    length = season_length(series)
    old, new = _YEARS_OF_THE_OLD * length, _YEARS_OF_THE_NEW * length
    changes = np.diff(_scaled(series.values[-_YEARS_SEARCHED * length - 1 :]))
    if (n := len(changes)) < old + new or not _ends_unlike_its_start(changes, length):
        return None
    is_known = ~np.isnan(changes)
    changes[~is_known] = 0.0
    sums, counts = _by_place(changes, length), _by_place(is_known * 1.0, length)
    before, n_before = sums[:, old - 1 : n - new], counts[:, old - 1 : n - new]
    after, n_after = sums[:, -1:] - before, counts[:, -1:] - n_before
    if not n_before[:, -1].all() or not n_after[:, 0].all():
        return None
    old_means, new_means = before / np.maximum(n_before, 1), after / np.maximum(n_after, 1)
    left = changes @ changes - (before * old_means + after * new_means).sum(axis=0)
    best = int(left.argmin())
    # What the two patterns differ by on average is a change of growth, and not of season.
    weights = n_before[:, best] * n_after[:, best] / counts[:, -1]
    moves = new_means[:, best] - old_means[:, best]
    explained = weights @ (moves - weights @ moves / weights.sum()) ** 2
    share = max(left[best], 0.0) / (left[best] + explained)
    if not share < _LARGEST_SHARE_LEFT or n_after[:, best].min() < _YEARS_OF_THE_NEW:
        return None
    p_value = special.betainc((is_known.sum() - 2 * length) / 2, (length - 1) / 2, share)
    correlation = np.corrcoef(old_means[:, best], new_means[:, best])[0, 1]
    if not p_value < _SIGNIFICANCE_OF_A_CHANGE or correlation > _LARGEST_CORRELATION:
        return None
    regular = series.between(series.last - n + old + best).trimmed()
    note = f"the season changed by {regular.dates[0]}, so the values before that are left out"
    return Adjustment("new_season", note, series, regular)


def short_season(series: TimeSeries) -> Adjustment | None:
    """Two cycles that agree give a season, shrunk by the share of it that noise could explain."""
    length = season_length(series)
    is_short = series.n_observed >= 2 * length and too_short_for_a_season(series)
    if not is_short or series.frequency is Frequency.WEEKLY or series.is_adjusted:
        return None
    values, places = _scaled(series.values), series.periods % length
    changes = np.diff(values)
    if (freedom := np.count_nonzero(~np.isnan(changes)) - length) < 1:
        return None
    within = np.nansum((changes - _place_means(changes, places[1:], length)[places[1:]]) ** 2)
    share = within / np.nansum((changes - np.nanmean(changes)) ** 2)
    if not special.betainc(freedom / 2, (length - 1) / 2, share) < _SIGNIFICANCE_OF_A_SEASON:
        return None
    slope = np.nanmean(values[length:] - values[:-length]) / length
    means = _place_means(values - slope * np.arange(len(values)), places, length)
    effects = (means - means.mean()) * (1 - share / freedom * (length - 1) / (1 - share))
    if np.isnan(effects).any():
        return None
    is_multiplicative = np.nanmin(series.values) > 0

    def scaling(periods: Ints) -> tuple[Floats, Floats]:
        own = effects[periods % length]
        return (np.exp(own), 0 * own) if is_multiplicative else (np.ones(len(own)), own)

    note = "the season rests on only two cycles, so it is shrunk and the intervals are widened"
    return replace(Rescaling.of("short_season", note, series, scaling), widening=_WIDENING)


def _ends_unlike_its_start(changes: Floats, length: int) -> bool:
    """The last two cycles against the first two: a quick look, to spare most series the test."""
    cycles = changes[len(changes) % length :].reshape(-1, length)
    between = cycles[-1] + cycles[-2] - cycles[0] - cycles[1]
    return sum_of_squares(between) / 2 > _TIMES_UNLIKE * sum_of_squares(cycles[-1] - cycles[-2])


def _scaled(values: Floats) -> Floats:
    return np.log(values) if np.fmin.reduce(values) > 0 else values


def _by_place(values: Floats, length: int) -> Floats:
    """Running sums, with a row for each place and a column for each period."""
    table, times = np.zeros((length, len(values))), np.arange(len(values))
    table[times % length, times] = values
    return table.cumsum(axis=1)


def _place_means(values: Floats, places: Ints, length: int) -> Floats:
    sums = np.bincount(places, np.nan_to_num(values), length)
    return np.asarray(sums / np.bincount(places, ~np.isnan(values), length))

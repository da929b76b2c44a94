"""Tests on backtest errors, which overlap: h-step errors are correlated up to lag h − 1.

Each function takes a matrix with a row for each origin, NaN where there is no error, and each
column's overlap h. A column with too few origins for its overlap gets NaN.
"""

import numpy as np
from scipy import special

from nightcast.arrays import Flags, Floats, Ints

MIN_ORIGINS = 8
MIN_ORIGINS_PER_STEP = 3


def has_enough_origins(counts: Ints, overlaps: Ints) -> Flags:
    return counts >= np.maximum(MIN_ORIGINS, MIN_ORIGINS_PER_STEP * overlaps)


def column_means(values: Floats) -> Floats:
    """Means that skip NaN, and are NaN for a column with nothing else."""
    is_known = ~np.isnan(values)
    with np.errstate(invalid="ignore"):
        return np.asarray(values.sum(axis=0, where=is_known) / is_known.sum(axis=0), np.float64)


def zero_mean_test(values: Floats, overlaps: Ints) -> tuple[Floats, Floats]:
    """The statistic and two-sided p-value for a mean of zero.

    On differences in loss this is the Diebold-Mariano test, with fixed smoothing (Coroneo and
    Iacone 2020): mean / √(V/n) against t(m), where V is the mean of m periodogram ordinates.
    Their bandwidth gives m = 2∛n. It is held to n / h, above which overlap leaves little to see.
    """
    n = np.count_nonzero(~np.isnan(values), axis=0)
    statistic, p_value = np.full((2, len(n)), np.nan)
    tested = np.flatnonzero(has_enough_origins(n, overlaps))
    if tested.size:
        n, overlaps = n[tested], overlaps[tested]
        bandwidth = np.cbrt(8 * n + 0.5).astype(np.int64)  # the half guards against ∛216 = 5.999…
        degrees = np.minimum(bandwidth, n // overlaps)
        statistic[tested] = _studentised_means(values[:, tested], n, overlaps, degrees)
        p_value[tested] = 2 * special.stdtr(degrees, -np.abs(statistic[tested]))
    return statistic, p_value


def coverage_test(hits: Floats, overlaps: Ints, level: float) -> Floats:
    """The two-sided p-value for intervals that hold `level` percent of the actuals.

    A binomial test that counts n overlapping origins as n / h independent trials: exact one step
    ahead, and cautious beyond.
    """
    n = np.count_nonzero(~np.isnan(hits), axis=0)
    trials = n / overlaps
    held = column_means(hits) * trials
    missed = trials - held
    at_least = np.where(held > 0, special.betainc(held, missed + 1, level / 100), 1.0)
    at_most = np.where(missed > 0, special.betainc(missed, held + 1, 1 - level / 100), 1.0)
    p_value = np.minimum(2 * np.minimum(at_least, at_most), 1.0)
    return np.where(has_enough_origins(n, overlaps), p_value, np.nan)


def _studentised_means(values: Floats, n: Ints, overlaps: Ints, degrees: Ints) -> Floats:
    """Each column's sum, over the typical size of its projections on the slowest cosines.

    A sum of h shocks has less power at their frequencies than at zero, where the mean is. Each
    projection is divided by that gain, which is right for a random walk and cautious for errors
    that fade sooner.
    """
    orders = np.arange(1, degrees.max() + 1)[:, np.newaxis]
    half_angles = orders * (np.pi / 2 / n)
    with np.errstate(all="ignore"):
        gains = np.sin(overlaps * half_angles) / (overlaps * np.sin(half_angles))
        sums = _cosine_sums(values / np.fmax.reduce(np.abs(values), axis=0), n, len(orders))
        power = 2 * np.sum((sums[1:] / gains) ** 2, axis=0, where=orders <= degrees) / degrees
        return np.where(power > 1e-20 * n, sums[0] / np.sqrt(power), np.nan)


def _cosine_sums(values: Floats, n: Ints, highest: int) -> Floats:
    """Σ x cos(πj(t − ½)/n) over each column's n known values, with a row for each j from 0."""
    is_known = ~np.isnan(values)
    cosine = np.cos((is_known.cumsum(axis=0) - 0.5) * (np.pi / n))
    term = np.where(is_known, values, 0.0)
    following, step = term * cosine, 2 * cosine
    sums = [term.sum(axis=0), following.sum(axis=0)]
    for _ in range(1, highest):  # Chebyshev's recurrence is cheaper than more cosines
        term, following = following, step * following - term
        sums.append(following.sum(axis=0))
    return np.array(sums)

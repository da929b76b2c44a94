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

    On differences in loss this is the Diebold-Mariano test with the correction of Harvey,
    Leybourne and Newbold: mean / √(V/n) × √((n + 1 − 2h + h(h − 1)/n) / n), against t(n − 1),
    where V is the sum of the autocovariances from lag 1 − h to h − 1.
    """
    n = np.count_nonzero(~np.isnan(values), axis=0)
    is_testable = has_enough_origins(n, overlaps)
    with np.errstate(all="ignore"):
        scaled = values / np.fmax.reduce(np.abs(values), axis=0)
        means = column_means(scaled)
        variance = _long_run_variance(scaled - means, np.where(is_testable, overlaps, 1)) / n
        correction = (n + 1 - 2 * overlaps + overlaps * (overlaps - 1) / n) / n
        statistic = means * np.sqrt(correction * n / variance)
    statistic = np.where(is_testable & (variance > 1e-20), statistic, np.nan)
    return statistic, 2 * special.stdtr(np.maximum(n - 1, 1), -np.abs(statistic))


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


def _long_run_variance(deviations: Floats, overlaps: Ints) -> Floats:
    """n V, with Bartlett's weights in a column where the plain sum is not positive."""
    filled = np.where(np.isnan(deviations), 0.0, deviations)
    plain: Floats = np.einsum("ij,ij->j", filled, filled)
    tapered = plain.copy()
    for lag in range(1, int(overlaps.max())):
        products = 2 * np.einsum("ij,ij->j", filled[lag:], filled[:-lag]) * (lag < overlaps)
        plain += products
        tapered += products * (1 - lag / overlaps)
    return np.where(plain > 0, plain, tapered)

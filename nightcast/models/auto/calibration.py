"""How large a combination's errors will be, judged by its errors before the origin.

No one estimate of the h-step variance is reliable, so several are added up:

- `multi_step`: the combination's own h-step errors from recent origins, which assume nothing;
- `one_step`: its recent one-step errors, times Σψ², which follow today's volatility;
- `long_run`: the same over the long run, since calm ends. It is taken from the errors' absolute
  size, so that one wild year does not outweigh ten ordinary ones;
- `drift`: that times the years ahead, since a trend that is wrong stays wrong;
- `fresh_shocks`: outliers of the last few periods at nearly full size, since shocks come in runs;
- `disagreement`: the variance among the members' forecasts, which the combination adds.
"""

from collections.abc import Mapping

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.models import tuning

_PERIODS_KEPT = 10 * tuning.LONG_HALF_LIFE


def variance_estimates(
    errors: Floats, psi: Floats, weights: Floats, shocks: Floats, per_year: float
) -> dict[str, Floats]:
    """Each has a value for each horizon. `errors` and `psi` have a row for each member.

    `errors` are one-step errors, NaN where there is none, and `shocks` the outliers left out.
    """
    is_known = ~np.isnan(weights @ errors)
    periods = is_known.nonzero()[0][-_PERIODS_KEPT:]
    errors, shocks = errors.take(periods, axis=1), shocks[periods]
    sizes, ages = np.abs(weights @ errors), np.arange(len(shocks))[::-1]
    recent, growth = _fading(ages, tuning.RECENT_HALF_LIFE), ((weights @ psi) ** 2).cumsum()
    limits = tuning.LARGEST_FRESH_SHOCK * np.exp2(ages / -tuning.FRESH_HALF_LIFE)
    fresh = np.minimum(shocks**2, limits**2 * (sizes @ sizes / len(sizes)))
    one_step = growth * (recent @ sizes**2)
    own = _multi_step((weights[:, None] * psi).T @ errors) ** 2
    long_run = growth * np.pi / 2 * (sizes @ _fading(ages, tuning.LONG_HALF_LIFE)) ** 2
    years_ahead = np.arange(1, len(growth) + 1) / per_year
    estimates = {
        "multi_step": np.where(np.isnan(own), one_step[:, None], own) @ recent,
        "one_step": one_step,
        "long_run": long_run,
        "drift": long_run * np.minimum(years_ahead, tuning.YEARS_OF_DRIFT),
        "fresh_shocks": growth * (fresh @ _fading(ages, tuning.FRESH_HALF_LIFE)),
    }
    optimism = 1 + tuning.OPTIMISM / np.count_nonzero(is_known)
    return {name: optimism * estimate for name, estimate in estimates.items()}


def pooled_variance(
    estimates: Mapping[str, Floats], shares: Mapping[str, float] = tuning.VARIANCE_SHARES
) -> Floats:
    """It never falls with the horizon, which is the last axis."""
    total = sum(shares[name] * estimate for name, estimate in estimates.items())
    return np.maximum.accumulate(total, axis=-1)


def penalty_factors(errors: Floats, psi: Floats) -> Floats:
    """1 for each member, but near 0 for one whose errors have been many times the best one's.

    A straight line through compound growth is such a member. Smaller differences say little.
    """
    periods = (~np.isnan(errors.sum(axis=0))).nonzero()[0][-_PERIODS_KEPT:]
    weights = _fading(np.arange(len(periods))[::-1], tuning.LONG_HALF_LIFE)
    own = _multi_step(psi.T[:, :, None] * errors.take(periods, axis=1))
    sizes = np.sqrt(np.fmax(own**2, 0.0).sum(axis=0) @ weights)
    tolerated = tuning.TOLERATED_RATIO * sizes.min()
    return np.where(sizes > tolerated, tolerated / sizes, 1.0) ** 4


def _fading(ages: Ints, half_life: float) -> Floats:
    weights = np.exp2(ages * (-1 / half_life))
    return np.asarray(weights / weights.sum())


def _multi_step(terms: Floats) -> Floats:
    """From ψ_h e_t, with h first and t last, the error at t of the forecast h + 1 periods before.

    It is NaN where that origin lies before the sample.
    """
    errors, n = np.full(terms.shape, np.nan), terms.shape[-1]
    errors[0] = terms[0]
    for h in range(1, min(len(terms), n)):
        np.add(errors[h - 1, ..., h:], terms[h, ..., : n - h], out=errors[h, ..., h:])
    return errors

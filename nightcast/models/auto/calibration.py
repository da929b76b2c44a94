"""How large a combination's errors will be, judged by its errors before the origin.

No one estimate of the h-step variance is reliable, so several are added up:

- the combination's own h-step errors from recent origins, which assume nothing but are few;
- its recent one-step errors, times Σψ², which follow today's volatility;
- the same over the long run with outliers put back, since calm ends and outliers recur;
- outliers of the last few periods at nearly full size, since shocks come in runs.

The shares were fitted for the interval score on six panels.
"""

import numpy as np

from nightcast.arrays import Floats, Ints

_SHARES = np.array([0.4, 0.5, 0.2, 0.15])
# Errors within the sample flatter a model, by about this many periods' worth.
_OPTIMISM = 12
_RECENT_HALF_LIFE = 5  # periods, plus the horizon
_LONG_HALF_LIFE = 48
_FRESH_HALF_LIFE = 3
_TOLERATED_RATIO = 3.0
_HALF_LIVES_KEPT = 10
# In standard deviations. The second fades with age, so that even a slipped decimal is forgotten.
_LARGEST_OUTLIER, _LARGEST_FRESH_OUTLIER = 8.0, 100.0


def error_variance(errors: Floats, psi: Floats, weights: Floats, shocks: Floats) -> Floats:
    """The variance at each horizon. `errors` and `psi` have a row for each member.

    `errors` are one-step errors, NaN where there is none, and `shocks` the outliers left out.
    """
    horizon = psi.shape[1]
    is_known = ~np.isnan(weights @ errors)
    n = np.count_nonzero(is_known)
    kept = slice(-_HALF_LIVES_KEPT * max(_LONG_HALF_LIFE, _RECENT_HALF_LIFE + horizon), None)
    periods = is_known.nonzero()[0][kept]
    errors, shocks = errors.take(periods, axis=1), shocks[periods]
    squares, ages = (weights @ errors) ** 2, np.arange(len(shocks))[::-1]
    recent = _fading(ages, _RECENT_HALF_LIFE + np.arange(1.0, horizon + 1)[:, None])
    usual = squares.sum() / len(squares)
    ordinary = np.minimum(shocks**2, _LARGEST_OUTLIER**2 * usual)
    limits = _LARGEST_FRESH_OUTLIER * np.exp2(ages / -_FRESH_HALF_LIFE)
    fresh = np.minimum(shocks**2, limits**2 * usual)
    growth = ((weights @ psi) ** 2).cumsum()
    implied = growth * (recent @ squares)
    own = _multi_step((weights[:, None] * psi).T @ errors) ** 2
    estimates = (
        np.vecdot(recent, np.where(np.isnan(own), implied[:, None], own)),
        implied,
        growth * ((squares + ordinary) @ _fading(ages, _LONG_HALF_LIFE)),
        growth * (fresh @ _fading(ages, _FRESH_HALF_LIFE)),
    )
    return np.asarray(_SHARES @ np.array(estimates) * (1 + _OPTIMISM / n))


def penalty_factors(errors: Floats, psi: Floats) -> Floats:
    """1 for each member, but near 0 for one whose errors have been many times the best one's.

    A straight line through compound growth is such a member. Smaller differences say little.
    """
    periods = (~np.isnan(errors.sum(axis=0))).nonzero()[0][-_HALF_LIVES_KEPT * _LONG_HALF_LIFE :]
    weights = _fading(np.arange(len(periods))[::-1], _LONG_HALF_LIFE)
    own = _multi_step(psi.T[:, :, None] * errors.take(periods, axis=1))
    sizes = np.sqrt(np.fmax(own**2, 0.0).sum(axis=0) @ weights)
    tolerated = _TOLERATED_RATIO * sizes.min()
    return np.where(sizes > tolerated, tolerated / sizes, 1.0) ** 4


def _fading(ages: Ints, half_life: Floats | float) -> Floats:
    weights = np.exp2(ages * (-1 / half_life))
    return np.asarray(weights / weights.sum(axis=-1, keepdims=True))


def _multi_step(terms: Floats) -> Floats:
    """From ψ_h e_t, with h first and t last, the error at t of the forecast h + 1 periods before.

    It is NaN where that origin lies before the sample.
    """
    errors, n = np.full(terms.shape, np.nan), terms.shape[-1]
    errors[0] = terms[0]
    for h in range(1, min(len(terms), n)):
        np.add(errors[h - 1, ..., h:], terms[h, ..., : n - h], out=errors[h, ..., h:])
    return errors

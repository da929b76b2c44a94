"""The ETS recursions and their likelihood (Hyndman, Koehler, Ord and Snyder, 2008), in lanes.

With base = level + φ slope and e the one-step error in the series' units:

             additive season      multiplicative season
    μ        base + s             base × s
    level    base + α e           base + α e / s
    slope    φ slope + β e        φ slope + β e / s
    s        s + γ e              s + γ e / base

The kind of error changes only the likelihood. A gap has e = 0.
"""

from typing import NamedTuple

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.models.bfgs import (
    POINT,
    advance,
    begin,
    has_ended,
)
from nightcast.models.compiled import kernel, subroutine
from nightcast.models.differences import TRIAL_ITSELF, lay_out, take_slopes
from nightcast.models.lanes import WIDTH, Lanes, Row, first_lane, log, row_of, spread

# A point has the smoothing parameters, then the first states, one for each place in the season.
ALPHA, BETA, GAMMA, PHI, LEVEL, SLOPE, SEASON = range(7)
# What a path records for each period.
MEAN_AT, LEVEL_AT, SLOPE_AT, SEASON_AT = range(4)
_LOWEST_PHI, _HIGHEST_PHI = 0.8, 0.98
_LOG_EVERY = 16  # logarithms are slow, and this many scaled values cannot overflow a product


class Form(NamedTuple):
    """`period` is 1 without a season."""

    has_relative_errors: bool
    has_trend: bool
    is_damped: bool
    period: int
    is_multiplicative: bool


@subroutine
def _share(z: Lanes) -> Lanes:
    """Maps the line onto [0, 1], whose ends, where many optima lie, are at z = −1 and 1."""
    return 0.5 + z / (1.0 + z * z)


@subroutine
def _smoothing(point: Row, form: Form) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """α, β, γ and φ, in the usual region: β ≤ α and γ ≤ 1 − α."""
    alpha = _share(point[ALPHA])
    beta = alpha * _share(point[BETA]) * (1.0 * form.has_trend)
    gamma = (1.0 - alpha) * _share(point[GAMMA]) * (1.0 * (form.period > 1))
    phi = _LOWEST_PHI + (_HIGHEST_PHI - _LOWEST_PHI) * _share(point[PHI])
    return alpha, beta, gamma, phi if form.is_damped else spread(1.0)


@subroutine
def _deviance(values: Floats, form: Form, point: Row, season: Row, path: Floats) -> Lanes:
    """n ln σ², plus 2 Σ ln|μ| for relative errors. The first lane fills any rows of `path`."""
    alpha, beta, gamma, phi = _smoothing(point, form)
    level, slope = point[LEVEL], point[SLOPE]
    # The last place makes the season sum to zero, or average one.
    season[form.period - 1] = form.period * 1.0 * form.is_multiplicative
    for place in range(form.period - 1):
        season[place] = point[SEASON + place]
        season[form.period - 1] -= season[place]
    squares = logs = spread(0.0)
    product, n, place = spread(1.0), 0, 0
    for t in range(len(values)):
        slope = phi * slope
        level, effect = level + slope, season[place]
        mean = level * effect if form.is_multiplicative else level + effect
        if not np.isnan(values[t]):
            error, n = values[t] - mean, n + 1
            adjusted = error / effect if form.is_multiplicative else error
            season[place] = effect + gamma * (error / level if form.is_multiplicative else error)
            level, slope = level + alpha * adjusted, slope + beta * adjusted
            if form.has_relative_errors:
                error, product = error / mean, product * mean
                if n % _LOG_EVERY == 0:
                    logs, product = logs + log(product * product), spread(1.0)
            squares += error * error
        if len(path):
            path[t, MEAN_AT], path[t, LEVEL_AT] = first_lane(mean), first_lane(level)
            path[t, SLOPE_AT], path[t, SEASON_AT] = first_lane(slope), first_lane(season[place])
        place = place + 1 if place + 1 < form.period else 0
    return n * log(squares / n) + logs + log(product * product)


@kernel
def minimise(
    values: Floats,
    form: Form,
    start: Floats,
    variances: Floats,
    free: Ints,
    state: Floats,
    memory: Floats,
    path: Floats,
) -> None:
    """Descend from `start` in the `free` parameters, leaving the optimum in `state`.

    `path` gets the optimum's α, β, γ and φ, and then its mean and states in each period.
    """
    size, point = len(start), row_of(memory)
    season, result = point + size, 2 * size
    begin(state, size, start, variances)
    value = np.nan
    while not has_ended(state):
        for first in range(TRIAL_ITSELF, len(free), WIDTH):
            lay_out(state, size, free, first, memory)
            point[result] = _deviance(values, form, point, season, path[:0])
            if first == TRIAL_ITSELF:
                value = memory[result, 0]
            take_slopes(state, free, first, memory[result], value)
        advance(state, size, value)
    for i in range(size):
        point[i] = state[POINT, i]
    alpha, beta, gamma, phi = _smoothing(point, form)
    path[0, ALPHA], path[0, BETA] = first_lane(alpha), first_lane(beta)
    path[0, GAMMA], path[0, PHI] = first_lane(gamma), first_lane(phi)
    _deviance(values, form, point, season, path[1:])

"""Likelihood descent for a series with gaps, which the fast likelihood cannot take.

The Kalman filter gives the deviance, and the vector lanes give its gradient by forward differences.
"""

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.models.arma.descent import Optima, initial_variance
from nightcast.models.arma.filters import fill
from nightcast.models.arma.kalman import Filter, learn, move_on, new_memory, open_filter, reset
from nightcast.models.arma.parameters import Orders, degrees, expand, new_tables
from nightcast.models.bfgs import (
    NUMBERS,
    POINT,
    VALUE,
    advance,
    begin,
    has_converged,
    has_ended,
    new_states,
)
from nightcast.models.compiled import kernel, subroutine
from nightcast.models.differences import TRIAL_ITSELF, lay_out, take_slopes
from nightcast.models.lanes import WIDTH, Lanes, allocate, log, row_of, spread

_LOG_EVERY = 16  # logarithms are slow, and this many variance ratios cannot overflow a product


def descend_with_gaps(
    values: Floats, orders: Orders, start: Floats, mean: float, has_mean: bool
) -> Optima:
    """Minimise the deviance of standardised `values` from one start, the mean included."""
    n = int(np.count_nonzero(~np.isnan(values)))
    variances = np.append([initial_variance(each, n) for each in start], has_mean / n)
    state = new_states(1, orders.size + 1)[0]
    memory = new_memory(orders.ar_degree, orders.ma_degree)
    trial = allocate(orders.size + 3)
    point = np.append(start, mean)
    free, tables = np.flatnonzero(variances), new_tables(orders)
    variance = _run(values, orders, point, variances, free, state, memory, tables, trial)
    value, point = state[NUMBERS, [VALUE]], state[[POINT], : orders.size + 1]
    is_converged = np.array([has_converged(state)])
    return Optima(point[:, :-1], value, point[:, -1], np.array([variance]), is_converged)


@kernel
def _run(
    values: Floats,
    orders: Orders,
    start: Floats,
    variances: Floats,
    free: Ints,
    state: Floats,
    memory: Floats,
    tables: Floats,
    trial: Floats,
) -> float:
    """Leave the optimum in `state`, and return its σ². The last parameter is the mean."""
    p, q = degrees(orders)
    f, point, size = open_filter(memory, p, q), row_of(trial), len(start)
    begin(state, size, start, variances)
    value = variance = best_variance = np.nan
    while not has_ended(state):
        for first in range(TRIAL_ITSELF, len(free), WIDTH):
            lay_out(state, size, free, first, trial)
            expand(point, orders, row_of(tables), f.ar, f.ma)
            point[size], point[size + 1] = _deviance(f, values, point[size - 1])
            if first == TRIAL_ITSELF:
                value, variance = trial[size, 0], trial[size + 1, 0]
            take_slopes(state, free, first, trial[size], value)
        advance(state, size, value)
        if state[NUMBERS, VALUE] == value:
            best_variance = variance
    return best_variance


@subroutine
def _deviance(f: Filter, values: Floats, mean: Lanes) -> tuple[Lanes, Lanes]:
    """n ln σ² + Σ ln F_t over the observed periods, and σ²."""
    reset(f)
    fill(f.states, f.size, 0.0)
    squares = log_determinant = spread(0.0)
    product, n = spread(1.0), 0
    for t in range(len(values)):
        is_gap = np.isnan(values[t])
        error, ratio = spread(0.0) if is_gap else values[t] - mean - f.states[0], learn(f, is_gap)
        move_on(f, f.states, error)
        if not is_gap:
            squares += error * error / ratio
            product, n = product * ratio, n + 1
            if n % _LOG_EVERY == 0:
                log_determinant, product = log_determinant + log(product), spread(1.0)
    return n * log(squares / n) + log_determinant + log(product), squares / n

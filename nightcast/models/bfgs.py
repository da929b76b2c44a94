"""The BFGS minimiser (Nocedal and Wright, Numerical Optimization, ch. 6), one step at a time.

It never calls the objective. The caller evaluates `state[TRIAL]` and hands the result to
`advance`, so that several independent descents can share one evaluation in vector lanes, and a
likelihood written in Python can use the same steps as a compiled one.
"""

from math import isfinite

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.compiled import subroutine

# A descent's state is a matrix with these rows; the inverse Hessian takes all from _INVERSE on.
POINT, TRIAL, SLOPES, _GRADIENT, _DIRECTION, _CURVED, NUMBERS, _INVERSE = range(8)
# The entries of its NUMBERS row.
VALUE, EXPECTED_GAIN, EVALUATIONS, _STEP, _DESCENT_RATE = range(5)

MAX_EVALUATIONS = 1000
_TOLERANCE = 1e-6  # every objective here is a deviance
_LONGEST_MOVE = 0.4  # parameters are of order one, and a longer leap leaves the basin
_SUFFICIENT_DECREASE = 1e-4


def new_states(count: int, size: int) -> Floats:
    """Room for `count` descents over `size` parameters."""
    return np.zeros((count, _INVERSE + size, max(size, _DESCENT_RATE + 1)))


@subroutine
def begin(state: Floats, size: int, start: Floats, variances: Floats) -> None:
    """Start from `start`, with a diagonal inverse Hessian. A variance of 0 fixes a parameter."""
    for i in range(size):
        state[POINT, i] = state[TRIAL, i] = start[i]
        state[_DIRECTION, i] = 0.0
        for j in range(size):
            state[_INVERSE + i, j] = variances[i] if i == j else 0.0
    state[NUMBERS, VALUE] = state[NUMBERS, EXPECTED_GAIN] = np.inf
    state[NUMBERS, EVALUATIONS] = state[NUMBERS, _DESCENT_RATE] = state[NUMBERS, _STEP] = 0.0


@subroutine
def advance(state: Floats, size: int, value: float) -> None:
    """Take the objective's `value` at TRIAL, with its gradient in SLOPES, and move TRIAL on.

    EXPECTED_GAIN becomes the fall that the last step gave or the next promises, if that is more.
    """
    step, rate = state[NUMBERS, _STEP], state[NUMBERS, _DESCENT_RATE]
    gain = state[NUMBERS, VALUE] - value if value > -np.inf else np.nan
    state[NUMBERS, EVALUATIONS] += 1
    if gain >= _SUFFICIENT_DECREASE * step * rate:
        state[NUMBERS, VALUE] = value
        step = _turn(state, size, _learn_curvature(state, size, step, rate))
        state[NUMBERS, EXPECTED_GAIN] = max(gain, state[NUMBERS, _DESCENT_RATE] / 2)
    else:
        # Back off to the minimum of the parabola through what is known; furthest after a NaN.
        fraction = 0.5 * step * rate / (step * rate - gain)
        step *= fraction if fraction > 0.1 else 0.1
        state[NUMBERS, EXPECTED_GAIN] = step * rate
    state[NUMBERS, _STEP] = step
    for i in range(size):
        state[TRIAL, i] = state[POINT, i] + step * state[_DIRECTION, i]


@subroutine
def has_ended(state: Floats) -> bool:
    is_gaining = state[NUMBERS, EXPECTED_GAIN] > _TOLERANCE
    return bool(not is_gaining or state[NUMBERS, EVALUATIONS] >= MAX_EVALUATIONS)


def has_converged(state: Floats) -> bool:
    return isfinite(state[NUMBERS, VALUE]) and bool(state[NUMBERS, EVALUATIONS] < MAX_EVALUATIONS)


@subroutine
def _learn_curvature(state: Floats, size: int, step: float, rate: float) -> float:
    """Update the inverse Hessian H for the move s and the change y in the gradient (eq. 6.17).

    Returns the step to try next: 1, or a longer one where the surface curves downwards.
    """
    along = 0.0
    for i in range(size):
        state[_GRADIENT, i] = state[SLOPES, i] - state[_GRADIENT, i]
        along += step * state[_DIRECTION, i] * state[_GRADIENT, i]
    if rate == 0:
        return 1.0
    if not along > 1e-3 * step * step * rate:
        return 3.0 * step
    weight = along + _apply_inverse(state, size, _GRADIENT, _CURVED)
    for i in range(size):
        move = step * state[_DIRECTION, i] / along
        by_direction = step * (weight * move - state[_CURVED, i]) / along
        for j in range(size):
            state[_INVERSE + i, j] += by_direction * state[_DIRECTION, j] - move * state[_CURVED, j]
    return 1.0


@subroutine
def _turn(state: Floats, size: int, step: float) -> float:
    """Accept the trial point and face along −H g. Returns `step`, cut to the longest move."""
    state[NUMBERS, _DESCENT_RATE] = max(_apply_inverse(state, size, SLOPES, _DIRECTION), 0.0)
    for i in range(size):
        state[POINT, i], state[_GRADIENT, i] = state[TRIAL, i], state[SLOPES, i]
        state[_DIRECTION, i] = -state[_DIRECTION, i]
        if step * abs(state[_DIRECTION, i]) > _LONGEST_MOVE:
            step = _LONGEST_MOVE / abs(state[_DIRECTION, i])
    return step


@subroutine
def _apply_inverse(state: Floats, size: int, source: int, target: int) -> float:
    """Write H v to row `target`, for the vector v in row `source`. Returns v' H v."""
    form = 0.0
    for i in range(size):
        total = 0.0
        for j in range(size):
            total += state[_INVERSE + i, j] * state[source, j]
        state[target, i] = total
        form += total * state[source, i]
    return form

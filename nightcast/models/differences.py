"""Gradients by forward differences, with one nudged parameter in each vector lane.

Evaluations are numbered from `TRIAL_ITSELF`, then one for each of the `free` parameters. A pass
takes the WIDTH evaluations from number `first` on.
"""

from nightcast.arrays import Floats, Ints
from nightcast.models.bfgs import SLOPES, TRIAL
from nightcast.models.compiled import subroutine
from nightcast.models.lanes import WIDTH

TRIAL_ITSELF = -1
_NUDGE = 1e-7


@subroutine
def lay_out(state: Floats, size: int, free: Ints, first: int, points: Floats) -> None:
    """Write this pass's points to the first `size` rows of `points`."""
    for i in range(size):
        for lane in range(WIDTH):
            points[i, lane] = state[TRIAL, i]
    for k in range(max(first, 0), min(first + WIDTH, len(free))):
        points[free[k], k - first] += _NUDGE


@subroutine
def take_slopes(state: Floats, free: Ints, first: int, results: Floats, value: float) -> None:
    """Turn this pass's `results` into slopes, given the `value` at the trial point itself."""
    for k in range(max(first, 0), min(first + WIDTH, len(free))):
        state[SLOPES, free[k]] = (results[k - first] - value) / _NUDGE

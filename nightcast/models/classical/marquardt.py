"""Climbing a profile likelihood by the steps of Levenberg (1944) and Marquardt (1963).

Library optimisers want a box to stay in. Here the region is whatever the likelihood admits,
which for subset lags has no such form, so a step that leaves it is simply shortened.
"""

from dataclasses import replace

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.classical.profile import Estimate

_MAX_STEPS = 300
_DIFFERENCE = 1e-7
_FIRST_DAMPING = 1e-4
_LEAST_DAMPING = 1e-12
_MOST_DAMPING = 1e6
_LEAST_CURVATURE_SHARE = 1e-4


def climb(start: Estimate, tolerance: float) -> Estimate:
    """The optimum nearest to `start`, and never below it.

    It has converged when a step gains less than `tolerance` in log-likelihood.
    """
    size = float(np.linalg.norm(start.misfit))
    if not start.vector.size or not size:
        return start
    best, damping = start, _FIRST_DAMPING
    last_vector = last_gradient = start.vector
    for _ in range(_MAX_STEPS):
        jacobian = misfit_slopes(best) / size
        curvature, gradient = jacobian.T @ jacobian, jacobian.T @ best.misfit / size
        if best is not start:
            curvature = _corrected(curvature, best.vector - last_vector, gradient - last_gradient)
        last_vector, last_gradient = best.vector, gradient
        better, damping = _step(best, curvature, gradient, damping)
        gain, best = better.loglik - best.loglik, better
        if gain < tolerance:
            return best
    return replace(best, is_converged=False)


def misfit_slopes(here: Estimate) -> Floats:
    """The Jacobian J of the misfit, with a column for each free parameter."""
    misfit = here.misfit
    return np.column_stack([_slope(here, misfit, axis) for axis in np.eye(len(here.vector))])


def _corrected(curvature: Floats, move: Floats, gradient_change: Floats) -> Floats:
    """J′J with the curvature that the last move really met, by one BFGS update.

    The misfit is far from zero at the optimum, so J′J alone misjudges a ridge and crawls along it.
    """
    expected = curvature @ move
    met, assumed = float(move @ gradient_change), float(move @ expected)
    if not met > _LEAST_CURVATURE_SHARE * assumed > 0:
        return curvature
    change = np.outer(gradient_change, gradient_change) / met
    return curvature + change - np.outer(expected, expected) / assumed


def _step(
    here: Estimate, curvature: Floats, gradient: Floats, damping: float
) -> tuple[Estimate, float]:
    """Solve (curvature + λI) step = −gradient, raising λ until it helps. Returns the next λ too."""
    while damping < _MOST_DAMPING:
        step = np.linalg.lstsq(curvature + damping * np.eye(len(gradient)), -gradient)[0]
        there = here.problem.profile(here.vector + step)
        if there and there.loglik > here.loglik:
            return there, max(damping / 5, _LEAST_DAMPING)
        damping *= 8
    return here, damping


def _slope(here: Estimate, misfit: Floats, axis: Floats) -> Floats:
    """The misfit's derivative along an axis, from whichever side the likelihood admits."""
    for difference in (_DIFFERENCE, -_DIFFERENCE):
        nearby = here.problem.profile(here.vector + difference * axis)
        if nearby and nearby.n == here.n:
            return (nearby.misfit - misfit) / difference
    return np.zeros(len(misfit))

import numba
import numpy as np
from pytest import approx
from scipy.optimize import rosen, rosen_der

from nightcast.models import bfgs
from nightcast.models.bfgs import EVALUATIONS, MAX_EVALUATIONS, NUMBERS, POINT, SLOPES, TRIAL, VALUE


# Compiled callers, so that the arithmetic is that of the kernels.
@numba.njit(error_model="numpy")
def begin(state, start, variances):
    bfgs.begin(state, len(start), start, variances)


@numba.njit(error_model="numpy")
def advance(state, size, value):
    bfgs.advance(state, size, value)
    return bfgs.has_ended(state)


def minimise(objective, gradient, start, variances=None):
    """The last point, and the best value after each evaluation."""
    size = len(start)
    state, values, has_ended = bfgs.new_states(1, size)[0], [], False
    begin(state, np.array(start, float), np.array(variances or [1.0] * size))
    while not has_ended:
        trial = state[TRIAL, :size]
        state[SLOPES, :size] = gradient(trial)
        has_ended = advance(state, size, float(objective(trial)))
        values.append(state[NUMBERS, VALUE])
    assert state[NUMBERS, EVALUATIONS] == len(values)
    return state[POINT, :size], values


def test_it_follows_rosenbrocks_valley_and_never_climbs():
    point, values = minimise(rosen, rosen_der, [-1.2, 1, 0.5])
    assert point == approx(np.ones(3), abs=1e-2)
    assert (np.diff(values) <= 0).all()
    assert len(values) < 100


def test_it_learns_the_curvature_of_a_badly_scaled_bowl():
    scales = np.logspace(0, 4, 6)
    point, values = minimise(lambda x: scales @ x**2, lambda x: 2 * scales * x, np.full(6, 0.3))
    assert point == approx(np.zeros(6), abs=1e-3)
    assert len(values) < 50


def test_a_parameter_without_variance_stays_fixed():
    point, _ = minimise(rosen, rosen_der, [0.5, 0.0], [0.0, 1.0])
    assert point[0] == 0.5
    assert point[1] == approx(0.25, abs=1e-4)


def test_it_backs_away_from_where_the_objective_is_undefined():
    def walled(x):
        return (x[0] - 0.1) ** 2 if x[0] < 0.15 else np.nan

    point, values = minimise(walled, lambda x: 2 * (x - 0.1), [0.0])
    assert point == approx([0.1], abs=1e-3)
    assert values[1] == values[0]


def test_an_undefined_start_ends_at_once():
    assert minimise(lambda x: np.nan, lambda x: x, [0.0])[1] == [np.inf]


def test_an_endless_slope_runs_out_of_evaluations():
    assert len(minimise(lambda x: x[0], np.ones_like, [0.0])[1]) == MAX_EVALUATIONS

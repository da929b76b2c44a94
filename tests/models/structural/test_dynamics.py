"""The band matrices, against dense ones built from the components' own equations."""

import numpy as np
import pytest
from pytest import approx
from scipy import linalg

from nightcast.models.structural.dynamics import Dynamics, Filter, Part
from nightcast.models.structural.estimate import improved_dynamics
from nightcast.models.structural.sample import Sample
from nightcast.models.structural.state import State
from nightcast.models.structural.terms import DRIFT
from tests.support.cases import noise, series_of

POINT = np.array([-1, 0, -2, -5, -3, 0.8])


def responses(dynamics, n):
    """For each part, what a disturbance in each period (column) does to each value (row)."""
    ages = np.arange(n)
    shapes = (
        ages == 0,
        dynamics.persistence**ages,
        np.ones(n),
        np.cumsum(dynamics.damping**ages),
        ages % dynamics.week == 0,
    )
    return [linalg.toeplitz(shape.astype(float), np.zeros(n)) for shape in shapes]


@pytest.mark.parametrize("week", [1, 5, 7])
def test_errors_and_loadings_are_those_of_the_dense_covariance(week):
    n, dynamics = 60, Dynamics(week, 0.9, POINT, POINT)
    extra = np.zeros((len(Part), n))
    extra[Part.NOISE, 20], extra[Part.LEVEL, 33], extra[Part.CYCLE, 55] = 50, 9, 4
    variances = dynamics.variances[:, None] + extra
    pairs = zip(responses(dynamics, n), variances, strict=True)
    covariance = sum((response * variance) @ response.T for response, variance in pairs)
    operator = dynamics.differenced(np.eye(n))
    factor = np.linalg.cholesky(operator @ covariance @ operator.T)
    values, banded = noise((n, 11)), Filter(dynamics, extra)
    assert banded.whitened(values) == approx(np.linalg.solve(factor, operator @ values))
    assert banded.loadings(9) == approx(np.linalg.solve(operator[-9:, -9:], factor[-9:, -9:]))


def test_what_fills_a_gap_changes_nothing():
    values = noise(80).cumsum()
    gappy = series_of(np.where(np.arange(80) == 70, np.nan, values), "daily")
    state = State.of(Sample(gappy, (DRIFT,)), Dynamics(7, 0.9, POINT, POINT), np.zeros(1))
    refilled = state.filter.whitened(values + 30 * (np.arange(80) == 70))
    assert refilled[-9:] == approx(state.errors[-9:], abs=1e-4)


def test_the_parameters_of_a_simulated_series_are_recovered():
    n, truth = 2000, Dynamics(7, 0.9, np.array([-2, 1, -4, -11, -4, 1.5]), POINT)
    shocks = np.sqrt(truth.variances[:, None]) * noise((len(Part), n))
    values = sum(each @ row for each, row in zip(responses(truth, n), shocks, strict=True))
    sample = Sample(series_of(values, "daily"), (DRIFT,))
    found = improved_dynamics(
        State.of(sample, Dynamics(7, 0.9, POINT, POINT), np.zeros(1)), steps=8
    )
    assert found.persistence == approx(truth.persistence, abs=0.06)
    assert found.variances == approx(truth.variances, abs=0.1)

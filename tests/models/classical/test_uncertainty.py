"""Whether intervals hold, with the parameters taken as known and as estimated."""

import numpy as np
import pytest
from pytest import approx

from nightcast.models.theory import simulate
from tests.support.cases import noise
from tests.support.classical import CYCLE_ONLY, estimates, fit, std_errors

HORIZON = 6


def coverage(process, n, replications, drift=0.0, **keys):
    """The share of outcomes inside their 95% interval, at each horizon."""
    is_inside = []
    for seed in range(replications):
        values = simulate(n + HORIZON, **process, seed=seed) + drift * np.arange(n + HORIZON)
        lower, upper = fit(values[:n], **keys).predict(HORIZON).interval(95)
        is_inside.append((lower <= values[n:]) & (values[n:] <= upper))
    return np.mean(is_inside, axis=0)


@pytest.mark.parametrize(
    ("process", "keys"),
    [
        ({"ar": [0.7], "ma": [0.4]}, {"p": "0..2", "q": "0..1"}),
        ({"d": 0.3}, {"kind": "arfima", "p": 0, "q": 0}),
        ({"d": 0.2, "ar": [-0.4]}, {"kind": "arfima", "p": 1, "q": 0}),
    ],
)
def test_95_percent_intervals_cover_close_to_95_percent(process, keys):
    # With 300 series, one horizon's share has a standard error of 1.3 points.
    shares = coverage(process, 200, 300, **keys, **CYCLE_ONLY)
    assert shares.mean() == approx(0.95, abs=0.02)
    assert shares == approx(0.95, abs=0.04)


def test_parameter_uncertainty_mends_the_intervals_of_a_short_trending_series():
    keys = {"trend": 2, "seasonal": "none", "p": 1, "q": 0}
    known, estimated = (
        coverage({"ar": [0.3]}, 40, 200, 0.1, parameter_uncertainty=flag, **keys).mean()
        for flag in (False, True)
    )
    assert known < 0.87
    assert estimated > 0.9


@pytest.mark.parametrize("estimation", ["two_step", "joint"])
def test_with_no_cycle_it_is_the_regressions_prediction_variance(estimation):
    keys = {"trend": 1, "seasonal": "none", "p": 0, "q": 0, "estimation": estimation}
    fitted = fit(noise(30), parameter_uncertainty=True, **keys)
    past, future = np.split(np.vander(np.arange(35.0), 2), [30])
    leverage = np.diag(future @ np.linalg.inv(past.T @ past) @ future.T)
    assert fitted.predict(5).std_error ** 2 == approx(estimates(fitted, "sigma2") * (1 + leverage))


def test_for_an_ar1_it_is_the_delta_method():
    values = simulate(60, [0.6], seed=1)
    known, estimated = (
        fit(values, p=1, q=0, fixed={"mean": 0}, parameter_uncertainty=flag)
        for flag in (False, True)
    )
    steps = np.arange(1, 6)
    slope = steps * estimates(known, "ar1") ** (steps - 1) * values[-1]
    added = estimated.predict(5).std_error ** 2 - known.predict(5).std_error ** 2
    assert added == approx((slope * std_errors(known, "ar1")) ** 2, rel=1e-4)
    assert estimated.predict(5).centre == approx(known.predict(5).centre)

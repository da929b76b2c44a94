"""Exact likelihood, free and restricted, against statsmodels and closed forms."""

import numpy as np
import pytest
from pytest import approx
from statsmodels.tsa.arima.model import ARIMA

from nightcast.models.theory import autocovariance, simulate
from tests.support.classical import (
    CYCLE_ONLY,
    cells,
    dense_forecast,
    estimates,
    fit,
    std_errors,
    with_gaps,
)

pytestmark = pytest.mark.filterwarnings("ignore:::statsmodels")

VALUES = simulate(200, [0.7], [0.4], mean=5, seed=1)
TIME = np.arange(1, 201)


def assert_same_fit(fitted, witness, *terms):
    """statsmodels stops a little short of the optimum, which the tolerances allow for."""
    assert 0 <= fitted.details().loglik - witness.llf + 1e-6 < 1e-3
    assert (estimates(fitted, *terms) - witness.params) / witness.bse == approx(0, abs=0.05)
    assert std_errors(fitted, *terms) == approx(witness.bse, rel=0.01)


@pytest.mark.parametrize("gaps", [[], [1, 50, 51, 52, 198]])
def test_estimates_and_forecasts_match_statsmodels(gaps):
    values = with_gaps(VALUES, gaps)
    fitted = fit(values, p=1, q=1, **CYCLE_ONLY)
    witness = ARIMA(values, order=(1, 0, 1)).fit(cov_type="approx")
    assert_same_fit(fitted, witness, "mean", "ar1", "ma1", "sigma2")
    assert [fitted.details().aic] == approx([witness.aic], abs=1e-3)
    ours, theirs = fitted.predict(12), witness.get_forecast(12)
    assert np.transpose(ours.interval(90)) == approx(theirs.conf_int(alpha=0.1), abs=2e-3)


@pytest.mark.parametrize("gaps", [[], [7, 90]])
def test_joint_estimation_is_a_regression_with_arma_errors(gaps):
    values = with_gaps(VALUES + 0.05 * TIME, gaps)
    fitted = fit(values, trend=1, seasonal="none", p=1, q=1, estimation="joint")
    witness = ARIMA(values, order=(1, 0, 1), trend="ct").fit(cov_type="approx")
    assert_same_fit(fitted, witness, "mean", "trend1", "ar1", "ma1", "sigma2")
    assert fitted.label.specification == "linear trend, ARMA(1,1), estimated jointly"


def test_two_steps_keep_the_least_squares_slope_with_its_true_standard_error():
    values = VALUES + 0.05 * TIME
    fitted = fit(values, trend=1, seasonal="none", p=1, q=1)
    slope, ar, ma, sigma2 = estimates(fitted, "trend1", "ar1", "ma1", "sigma2")
    assert slope == approx(np.polyfit(TIME, values, 1)[0])
    weights = (TIME - TIME.mean()) / ((TIME - TIME.mean()) ** 2).sum()
    covariance = autocovariance([ar], [ma], sigma2=sigma2, lags=200)[abs(TIME[:, None] - TIME)]
    assert std_errors(fitted, "trend1") == approx(np.sqrt(weights @ covariance @ weights))


def test_subset_lags():
    values = simulate(300, [0, 0.6], [0, 0, 0.4], mean=2, seed=2)
    fitted = fit(values, ar_lags=[2], ma_lags=[3], **CYCLE_ONLY)
    witness = ARIMA(values, order=([2], 0, [3])).fit(cov_type="approx")
    assert_same_fit(fitted, witness, "mean", "ar2", "ma3", "sigma2")
    assert fitted.details().bic == approx(witness.bic, abs=1e-3)
    assert fitted.label.specification == "no trend, ARMA([2],[3])"


@pytest.mark.parametrize(
    ("fixed", "constraint"),
    [
        ({"mean": 4.5}, {"const": 4.5}),
        ({"ar": [0.5]}, {"ar.L1": 0.5}),
        ({"ma": [0.1]}, {"ma.L1": 0.1}),
        ({"sigma2": 2.0}, {"sigma2": 2.0}),
    ],
)
def test_what_is_not_fixed_is_estimated(fixed, constraint):
    fitted = fit(VALUES, p=1, q=1, fixed=fixed, **CYCLE_ONLY)
    witness = ARIMA(VALUES, order=(1, 0, 1)).fit_constrained(constraint, cov_type="approx")
    terms = ("mean", "ar1", "ma1", "sigma2")
    assert estimates(fitted, *terms) == approx(witness.params, abs=3e-3)
    assert std_errors(fitted, *terms) == approx(witness.bse, rel=0.01, nan_ok=True)
    assert fitted.details().aic == approx(witness.aic, abs=1e-3)


@pytest.mark.parametrize("values", [[9.6], [9.6, 8.0], [9.6, np.nan, 8.0]])
def test_known_parameters_need_no_minimum_sample(values):
    known = {"ar": [0.6, 0.1, -0.2], "ma": [0.3], "sigma2": 0.1}
    fitted = fit(values, fixed={"mean": 9, **known})
    covariances = autocovariance(**known, lags=len(values) + 2)
    mean, variance = dense_forecast(np.array(values) - 9, covariances)
    assert fitted.predict(3).centre == approx(9 + mean)
    assert fitted.predict(3).std_error ** 2 == approx(variance)
    assert np.isnan(std_errors(fitted, "mean", "ar1", "ma1", "sigma2")).all()


def test_a_known_mean_keeps_the_series_in_its_own_units():
    growing = np.exp(0.02 * TIME + 0.05 * VALUES)
    assert fit(growing, transform="auto", p=1, q=0).label.specification.startswith("log")
    fitted = fit(growing, transform="auto", p=1, q=0, fixed={"mean": 20})
    assert not fitted.label.specification.startswith("log")


def test_standard_errors_stay_right_on_the_ridge_near_a_unit_root():
    n = 8_000
    fitted = fit(simulate(n, [1.06, -0.0605], seed=3), p=2, q=0, **CYCLE_ONLY)
    (last,) = estimates(fitted, "ar2")
    assert std_errors(fitted, "ar1", "ar2") == approx(np.sqrt((1 - last**2) / n), rel=0.01)


@pytest.mark.parametrize(
    "keys",
    [{"estimation": "joint"}, {"method": "css"}, {"fixed": {"sigma2": 1}}, {"kind": "arfima"}],
)
def test_no_cell_is_below_one_that_it_contains(keys):
    grid = cells(fit(VALUES, trend=1, seasonal="none", p="0..2", q="0..2", **keys))
    logliks = np.array([row.loglik for row in grid.values()]).reshape(3, 3)
    assert min(np.diff(logliks, axis=0).min(), np.diff(logliks, axis=1).min()) > -1e-6

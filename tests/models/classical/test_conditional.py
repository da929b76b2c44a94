"""Conditional and ordinary least squares."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import least_squares
from scipy.signal import lfilter
from statsmodels.tsa.ar_model import AutoReg

from nightcast.models.theory import simulate
from tests.support.classical import CYCLE_ONLY, cells, estimates, fit, std_errors, with_gaps

TIME = np.arange(1, 241)
AR2 = simulate(240, [0.5, 0.3], mean=10, seed=4)


@pytest.mark.parametrize("estimation", ["two_step", "joint"])
def test_css_minimises_the_squares_with_presample_errors_at_zero(estimation):
    values = simulate(240, [0.6], [0.4], mean=3, seed=5) + 0.02 * TIME
    least_squares_slope = np.polyfit(TIME, values, 1)[0]

    def errors(point):
        mean, ar, ma, *slope = point
        cycle = values - mean - TIME * (slope[0] if slope else least_squares_slope)
        return lfilter([1], [1, ma], cycle[1:] - ar * cycle[:-1])

    terms = ["mean", "ar1", "ma1"] + ["trend1"] * (estimation == "joint")
    witness = least_squares(errors, np.zeros(len(terms)), xtol=1e-12, ftol=1e-12)
    fitted = fit(values, trend=1, seasonal="none", p=1, q=1, method="css", estimation=estimation)
    assert estimates(fitted, *terms) == approx(witness.x, abs=1e-3)
    assert estimates(fitted, "sigma2") == approx(np.mean(witness.fun**2))


def test_ols_with_a_trend_is_the_regression_on_lags():
    values = AR2 + 0.1 * TIME
    fitted = fit(values, trend=1, seasonal="none", p=2, method="ols", estimation="joint")
    witness = AutoReg(values, 2, trend="ct").fit()
    terms = ("intercept", "intercept_trend1", "ar1", "ar2")
    assert estimates(fitted, *terms) == approx(witness.params)
    assert std_errors(fitted, *terms) == approx(witness.bse, rel=1e-3)
    ours, theirs = fitted.predict(6), witness.get_prediction(240, 245)
    assert ours.centre == approx(theirs.predicted_mean)
    assert ours.std_error == approx(theirs.se_mean)


def test_ols_with_subset_lags():
    fitted = fit(AR2, ar_lags=[2], method="ols", **CYCLE_ONLY)
    assert estimates(fitted, "intercept", "ar2") == approx(AutoReg(AR2, [2]).fit().params)


def test_candidates_share_a_sample_and_the_winner_gets_its_own_back():
    fitted = fit(AR2, p="0..5", method="ols", **CYCLE_ONLY)
    for (p, _), row in cells(fitted).items():
        witness = AutoReg(AR2, p, hold_back=5).fit()
        assert [row.loglik, row.bic] == approx([witness.llf, witness.bic])
    assert fitted.label.specification == "no trend, ARMA(2,0) by OLS"
    assert fitted.details().loglik == approx(AutoReg(AR2, 2).fit().llf)


def test_joint_ols_chooses_the_degree_and_the_order_together():
    persistent = simulate(240, [0.9], seed=11)
    assert "no trend" not in fit(persistent, method="ols").label.specification
    fitted = fit(persistent, method="ols", estimation="joint")
    tried = {(row.trend, row.p) for row in fitted.candidates if row.stage == "arma"}
    assert tried == {(degree, p) for degree in range(3) for p in range(5)}
    assert fitted.label.specification == "no trend, ARMA(1,0) by OLS"


def test_a_gap_takes_its_predicted_value():
    known = {"mean": 10, "ar": [0.5], "sigma2": 1}
    values = with_gaps(AR2[:6], [3])
    residuals = fit(values, fixed=known, method="css").details().components.residual
    assert np.flatnonzero(np.isnan(residuals)).tolist() == [0, 3]
    assert residuals[4] == approx(values[4] - 10 - 0.25 * (values[2] - 10))

import numpy as np
import pytest
from pytest import approx
from statsmodels.tsa.statespace.sarimax import SARIMAX

import nightcast
from nightcast.errors import ConfigError, RefusedError
from nightcast.models.sarima.model import Sarima
from tests.support.cases import airline_values, dated, known_of, noise

PLAIN = {"model": "sarima", "transform": "none", "regressors": False}


@pytest.mark.parametrize(
    ("order", "seasonal", "drift"),
    [((0, 1, 1), (0, 1, 1), False), ((2, 0, 0), (1, 1, 0), True), ((0, 2, 0), (0, 0, 0), False)],
)
def test_estimates_and_likelihood_are_those_of_statsmodels(order, seasonal, drift):
    values = airline_values(120)
    model = Sarima(
        transform="none", regressors=(), order=order, seasonal_order=seasonal, drift=drift
    )
    details = model.fit(known_of(values)).details()
    theirs = SARIMAX(
        values, None, order, (*seasonal, 12), "c" if drift else "n", simple_differencing=True
    ).fit(disp=False, maxiter=200)
    lags = [row.estimate for row in details.coefficients if row.term not in ("drift", "sigma2")]
    assert lags == approx(theirs.params[drift:-1], abs=2e-3)
    assert (details.loglik, details.aic) == approx((theirs.llf, theirs.aic), abs=1e-3)


def test_the_forecast_is_that_of_statsmodels_and_the_backtest_keeps_the_orders():
    values = airline_values(120)
    orders = {"order": [0, 1, 1], "seasonal_order": [0, 1, 1]}
    result = nightcast.forecast(dated(values), 14, holdout=2, **PLAIN, **orders)
    theirs = SARIMAX(values - 500, None, (0, 1, 1), (0, 1, 1, 12)).fit(disp=False).get_forecast(14)
    assert list(result.table.forecast) == approx(500 + theirs.predicted_mean, abs=0.01)
    assert list(result.model_forecasts.std_error) == approx(theirs.se_mean, rel=0.02)
    tested = result.backtests.query("model == 'sarima'")
    assert set(tested.specification) == {"ARIMA(0,1,1)(0,1,1)[12]"}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"order": [1, 1]}, r"must be \[p, d, q\]"),
        ({"order": [1, 3, 1]}, "from 0 to 2"),
        ({"order": [0, 1, 1], "seasonal_order": [0, 1, 1, 12]}, "frequency sets"),
        ({"seasonal_order": [0, 1, 1]}, "needs `order`"),
        ({"order": [1, 0, 0], "drift": True}, "add up to 0"),
    ],
)
def test_orders_that_mean_nothing_are_refused(keys, words):
    with pytest.raises(ConfigError, match=words):
        nightcast.forecast(dated(noise(50)), **PLAIN, **keys)


@pytest.mark.parametrize(
    ("frequency", "words"),
    [("annual", "no season"), ("weekly", "whole number of weeks"), ("monthly", "needs 29 values")],
)
def test_orders_that_the_series_cannot_carry_are_refused(frequency, words):
    airline = Sarima(order=(0, 1, 1), seasonal_order=(0, 1, 1))
    with pytest.raises(RefusedError, match=words):
        airline.fit(known_of(np.cumsum(noise(26)), frequency=frequency))

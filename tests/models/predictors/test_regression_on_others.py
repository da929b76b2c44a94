"""Estimates against statsmodels, and intervals against closed forms."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.signal import lfilter
from statsmodels.tsa.statespace.sarimax import SARIMAX

import nightcast
from tests.support.cases import airline_values, dated, noise, series_of

N = 160
LEVELS = {"transform": "none", "regressors": False}
WALK = {"model": "sarima", "order": [0, 1, 0], **LEVELS}


def estimates(result):
    return result.coefficients.set_index("term")


def loglik(result):
    return float(str(result.summary()).split("Log likelihood:")[1].split()[0])


@pytest.mark.parametrize(
    "keys",
    [
        {"model": "sarima", "order": [1, 0, 1]},
        {"model": "arma", "p": 1, "q": 1, "trend": 0, "seasonal": "none"},
    ],
)
def test_arma_errors_agree_with_statsmodels(keys):
    price, rate = dated(5 + noise(N + 6, 1), name="price"), dated(noise(N + 6, 2), name="rate")
    exog = pd.DataFrame({"mean": 1.0, "price": price, "rate": rate, "rate_lag2": rate.shift(2)})
    sales = (exog.fillna(0) @ [20, -2, 1, 0.5])[:N] + lfilter([1, 0.4], [1, -0.6], noise(N))
    predictors = [price, {"series": rate, "lags": [0, 2]}]
    result = nightcast.forecast(sales, 6, predictors=predictors, **keys, **LEVELS)
    theirs = SARIMAX(sales[2:], exog[2:N], (1, 0, 1)).fit(disp=False, cov_type="oim", maxiter=200)
    ours = estimates(result).loc[[*exog, "ar1", "ma1"]]
    assert list(ours.estimate) == approx(list(theirs.params[:-1]), abs=2e-3)
    assert list(ours.std_error[1:4]) == approx(list(theirs.bse[1:4]), rel=0.05)
    assert loglik(result) == approx(theirs.llf, abs=2e-3)
    ahead = theirs.get_forecast(6, exog=exog[N:])
    assert list(result.table.forecast) == approx(list(ahead.predicted_mean), abs=5e-3)
    assert list(result.model_forecasts.std_error) == approx(list(ahead.se_mean), rel=0.04)


def test_seasonal_differenced_errors_agree_with_statsmodels():
    price = dated(noise(N, 1).cumsum(), name="price")
    sales = airline_values(N) - 1.5 * price.rename("sales")
    orders = {"order": (0, 1, 1), "seasonal_order": (0, 1, 1)}
    result = nightcast.forecast(sales, 3, "sarima", predictors=price, **orders, **LEVELS)
    theirs = SARIMAX(sales, price, (0, 1, 1), (0, 1, 1, 12), simple_differencing=True).fit(disp=0)
    ours = estimates(result).estimate[["price", "ma1", "sma1"]]
    assert list(ours) == approx(list(theirs.params[:-1]), abs=2e-3)
    assert loglik(result) == approx(theirs.llf, abs=2e-3)


def walks(n=600):
    rate = dated(noise(n, 1).cumsum(), name="rate")
    return 3 * rate.rename("sales") + noise(n).cumsum(), rate


def variances(result):
    return result.model_forecasts.std_error.to_numpy() ** 2


def covariance(result):
    errors = result.model_forecasts.std_error
    return result._fit.distribution.correlation() * np.outer(errors, errors)


def own_variances(series, horizon):
    return variances(nightcast.forecast(series, horizon))


def test_a_predictor_that_runs_out_is_forecast_and_adds_its_variance_and_covariance():
    sales, rate = walks()
    result = nightcast.forecast(sales, 6, predictors=rate, **WALK)
    own = nightcast.forecast(rate, 6)
    known = result.scenario({"rate": list(own.table.forecast)})
    beta = estimates(result).estimate["rate"]
    assert list(result.table.forecast) == approx(list(known.table.forecast))
    assert variances(result) == approx(variances(known) + beta**2 * variances(own))
    assert covariance(result) == approx(covariance(known) + beta**2 * covariance(own))
    assert "forecast: rate" in result.table.note[0] and pd.isna(known.table.note[0])


def test_a_lag_adds_nothing_until_it_runs_out():
    sales, rate = walks()
    predictor = {"series": rate, "lags": 2}
    result = nightcast.forecast(sales.shift(2), 4, predictors=predictor, **WALK)
    added = variances(result) - variances(result.scenario({"rate": [rate.iloc[-1]] * 4}))
    assert added == approx([0, 0, *9 * own_variances(rate, 2)], rel=0.1, abs=1e-6)


def test_the_error_in_a_late_predictor_is_not_counted_twice():
    sales, rate = walks()
    late, prompt = (nightcast.forecast(sales, 1, predictors=x, **WALK) for x in (rate[:-2], rate))
    # One step of the rate is new in both. Counting the two late steps as well would triple it.
    assert 0.7 < variances(late) / variances(prompt) < 1.5


def test_errors_of_predictors_that_move_together_cancel():
    _, rate = walks()
    other = (rate + 0.1 * noise(600, 5).cumsum()).rename("other")
    spread = (other - rate + 0.1 * noise(600, 6).cumsum()).rename("spread")
    result = nightcast.forecast(spread, 1, predictors=[rate, other], **WALK)
    assert 0.015 < variances(result)[0] < 0.05  # 0.02 in truth, and 2 were they independent


def test_a_value_stated_beyond_a_gap_makes_a_bridge():
    sales, rate = walks()
    result = nightcast.forecast(sales, 4, predictors=rate, **WALK)
    bridged = result.scenario({"rate": {"2050-04": rate.iloc[-1] + 8}})
    assert list(bridged.table.forecast - sales.iloc[-1]) == approx([6, 12, 18, 24], abs=1)
    assert variances(bridged)[3] < variances(bridged)[1] < variances(result)[1]


@pytest.mark.parametrize(
    ("frequency", "n"),
    [("annual", 50), ("quarterly", 80), ("monthly", 150), ("weekly", 200), ("daily", 300)],
)
def test_auto_finds_the_coefficient_and_the_future_at_every_frequency(frequency, n):
    dates = series_of(np.zeros(n + 4), frequency, "1970-01-03").dates
    promotion = pd.Series(noise(n + 4, 1) > 0, dates, float, "promotion")
    sales = (100 + 0.3 * noise(n + 4).cumsum() + 10 * promotion).rename("sales")
    predictor = {"series": promotion, "known_ahead": True}
    result = nightcast.forecast(sales[:n], 4, predictors=predictor, holdout=3)
    assert estimates(result).estimate["promotion"] == approx(10, rel=0.03)
    assert list(result.table.forecast) == approx(list(sales[n:]), abs=1.5)
    rmse = result.accuracy.query("horizon == 1").set_index("model").rmse
    assert rmse["auto"] < rmse["auto_alone"] / 3
    parts = result.components[["trend", "seasonal", "calendar", "outliers", "events", "cycle"]]
    assert list(parts.sum(axis=1)) == approx(list(sales[:n]))


def test_auto_uses_related_series_beside_predictors():
    lead, price = (
        dated(100 + noise(201, 1).cumsum(), name="lead"),
        dated(noise(201, 2), name="price"),
    )
    sales = (lead.shift(1) - 4 * price + 0.2 * noise(201, 3).cumsum()).rename("sales")
    both, one = (
        nightcast.forecast(sales[:200], 1, predictors=price, related=related, transform="none")
        for related in ([lead[:200], price], None)
    )
    assert both.table.specification[0].endswith("BVAR of 2 series, predictors")
    assert both.table.forecast[0] == approx(sales.iloc[200], abs=0.6)
    assert variances(both) < variances(one) / 2


def test_in_logs_a_coefficient_is_a_share():
    price = dated(noise(N + 1, 1), name="price")
    sales = np.exp(0.02 * np.arange(N + 1) + 0.01 * noise(N + 1).cumsum() - 0.3 * price)
    result = nightcast.forecast(sales[:N].rename("sales"), 1, predictors=price)
    assert estimates(result).estimate["price"] == approx(-0.3, abs=0.005)
    assert result.table.forecast[0] == approx(sales.iloc[N], rel=0.03)


def test_a_daily_series_that_collapsed_keeps_the_scale_that_it_has_alone():
    days = pd.date_range("2015-01-01", periods=1500)
    price = pd.Series(noise(1500, 1), days, name="price")
    logs = 0.03 * noise(1500) - 0.6 * (days.day_of_week > 4) - 2 * (np.arange(1500) > 900)
    riders = np.exp(10 + logs + 0.05 * price).rename("riders")
    result = nightcast.forecast(riders[:-7], 7, predictors=price)
    assert estimates(result).estimate["price"] == approx(0.05, abs=0.005)


def test_a_line_in_a_growing_predictor_is_not_put_in_logs():
    income = dated(np.exp(0.02 * np.arange(N) + 0.03 * noise(N, 1).cumsum()), name="income")
    sales = (2 * income + 0.01 * noise(N)).rename("sales")
    assert nightcast.forecast(sales, 1).table.specification[0].startswith("log")
    result = nightcast.forecast(sales, 1, predictors=income)
    assert estimates(result).estimate["income"] == approx(2, rel=0.01)

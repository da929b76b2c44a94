import numpy as np
import pytest
from pytest import approx
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.arima_process import arma_generate_sample
from statsmodels.tsa.stattools import kpss

from nightcast.models.sarima.differencing import kpss_statistic
from nightcast.models.sarima.model import Sarima
from tests.support.cases import airline_values, known_of, noise


def fit(values, frequency="monthly"):
    return Sarima(regressors=(), transform="none").fit(known_of(values, frequency=frequency))


@pytest.mark.filterwarnings("ignore::statsmodels.tools.sm_exceptions.InterpolationWarning")
@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("lags", [0, 3, 8])
def test_kpss_statistic_is_that_of_statsmodels(lags):
    values = noise(200).cumsum()
    assert kpss_statistic(values, lags) == approx(kpss(values, nlags=lags)[0])


def test_the_search_finds_the_airline_model_in_most_of_its_samples():
    names = [fit(airline_values(240, seed)).label.specification for seed in range(10)]
    assert names.count("ARIMA(0,1,1)(0,1,1)[12]") >= 7


def test_a_random_walk_is_differenced_and_its_drift_found():
    steps = 0.5 + noise(300)
    result = fit(steps.cumsum(), "annual")
    assert result.label.specification == "ARIMA(0,1,0) with drift"
    drift = result.details().coefficients[0]
    assert (drift.term, drift.estimate) == ("drift", approx(steps[1:].mean()))
    assert drift.std_error == approx(steps[1:].std(ddof=1) / np.sqrt(299))


def test_a_stationary_series_returns_to_its_mean_whether_or_not_it_is_differenced():
    for seed in range(5):
        draws = np.random.default_rng(seed).standard_normal
        values = 50 + arma_generate_sample([1, -0.5], [1], 400, distrvs=draws)
        prediction = fit(values, "annual").predict(30)
        assert prediction.median[-1] == approx(50, abs=0.6)
        assert prediction.std_error[-1] == approx(1 / np.sqrt(0.75), rel=0.2)


def test_standard_errors_of_the_airline_model_have_their_closed_form():
    terms = {row.term: row for row in fit(airline_values(360)).details().coefficients}
    for name in "ma1", "sma1":
        expected = np.sqrt((1 - terms[name].estimate ** 2) / 347)
        assert terms[name].std_error == approx(expected, rel=0.01)


def test_start_up_residuals_stay_out_of_the_ljung_box_test():
    details = fit(airline_values(240)).details()
    [chosen] = [row for row in details.candidates if row.is_selected]
    residuals = details.components.residual
    expected = acorr_ljungbox(residuals[13:], [24], model_df=2).iloc[0]
    assert np.isnan(residuals[:13]).all()
    assert (chosen.box_q, chosen.box_p) == approx((expected.lb_stat, expected.lb_pvalue))
    assert chosen.bic == min(row.bic for row in details.candidates if row.status == "ok")

import numpy as np
import pytest
from pytest import approx

from nightcast.errors import ModelError
from tests.support.cases import noise, seasonal_values, series_of
from tests.support.classical import CYCLE_ONLY, fit, with_gaps


@pytest.mark.parametrize(
    ("frequency", "keys"),
    [
        ("monthly", {"p": 1, "q": 1}),
        ("monthly", {"p": 1, "q": 0, "estimation": "joint", "transform": "log"}),
        ("quarterly", {"ar_lags": [2], "q": 0}),
        ("annual", {"p": 2, "q": 0, **CYCLE_ONLY}),
        ("weekly", {"p": 1, "q": 0, "seasonal": "fourier"}),
        ("business_daily", {"p": 0, "q": 1}),
        ("daily", {"fixed": {"ar": [0.5]}}),
    ],
)
def test_statsmodels_carries_on_with_the_same_likelihood_and_forecasts(frequency, keys):
    series = series_of(with_gaps(seasonal_values(120), [9]), frequency)
    fitted = fit(series, **keys)
    results = fitted.to_statsmodels()
    assert results.llf == approx(fitted.details().loglik, abs=1e-6)
    ours, theirs = fitted.predict(8), results.get_forecast(8)
    assert theirs.predicted_mean.to_numpy() == approx(ours.centre)
    assert theirs.se_mean.to_numpy() == approx(ours.std_error)
    assert (results.forecast(8).index == series.calendar.dates(series.future_periods(8))).all()
    assert "sigma2" in str(results.summary())


def test_what_statsmodels_cannot_hold_is_refused():
    with pytest.raises(ModelError, match="no ARFIMA"):
        fit(noise(50), "arfima", p=0, q=0).to_statsmodels()
    explosive = 1.01 ** np.arange(200) + 0.001 * noise(200)
    with pytest.raises(ModelError, match="not stationary"):
        fit(explosive, p=1, method="ols", **CYCLE_ONLY).to_statsmodels()

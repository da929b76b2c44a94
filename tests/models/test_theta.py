import numpy as np
from pytest import approx
from statsmodels.tsa.forecasting.theta import ThetaModel

from nightcast.models.theta import Theta
from tests.support.cases import dated, known_of, noise


def test_forecasts_are_those_of_statsmodels():
    values = 100 + (0.3 + noise(200)).cumsum() + 2 * noise(200, seed=1)
    theirs = ThetaModel(dated(values), deseasonalize=False).fit()
    for theta in 2, 50:
        ours = Theta(theta=theta).fit(known_of(values))
        assert ours.slope == approx(theirs.params["b0"])
        assert ours.predict(12).median == approx(theirs.forecast(12, theta).to_numpy(), rel=2e-4)


def test_a_multiplicative_season_is_put_back_in_its_months():
    factors = 1 + 0.2 * np.sin(np.arange(12) * np.pi / 6)
    values = 100 * np.resize(np.roll(factors, -4), 100) * (1 + 0.005 * noise(100))
    fit = Theta().fit(known_of(values, start="2000-05-01"))
    assert fit.label.specification == "multiplicative season, theta"
    assert fit.predict(12).median == approx(100 * np.roll(factors, -8), rel=0.01)

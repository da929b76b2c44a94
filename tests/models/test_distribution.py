"""Quantiles, the mean, the cdf and the paths of a forecast all describe one distribution."""

import numpy as np
import pytest
from pytest import approx
from statsmodels.tsa.arima_process import arma2ma

from nightcast.models.guarded import fit_model
from tests.support.cases import KINDS, known_of, noise, seasonal_values, settings_for

SERIES = {
    "seasonal": seasonal_values(),
    "wide in logs": np.exp(0.04 * np.arange(90) + 0.12 * noise(90).cumsum()),
    "held at zero": np.random.default_rng(0).poisson(1.0, 120),
    "suspect": np.append(seasonal_values(), 1e5),
}


def forecast(values, kind, horizon=14, **keys):
    return fit_model(settings_for(kind, **keys).model(kind), known_of(values), horizon).distribution


@pytest.mark.parametrize("name", SERIES)
@pytest.mark.parametrize("kind", KINDS)
def test_the_share_of_paths_inside_each_interval_is_its_level(kind, name):
    distribution = forecast(SERIES[name], kind)
    paths = distribution.paths(20_000)
    for level in (80, 95):
        lower, upper = distribution.interval(level)
        tail = (1 - level / 100) / 2
        assert (paths > upper).mean(axis=0) == approx(tail, rel=0.2)
        assert ((paths < lower).mean(axis=0) < 1.2 * tail).all()
        assert ((paths <= lower).mean(axis=0) > 0.8 * tail).all()


@pytest.mark.parametrize("name", SERIES)
@pytest.mark.parametrize("kind", ["auto", "arma"])
def test_bounds_and_mean_describe_one_distribution(kind, name):
    """The mean is the area under the quantile function, whatever its shape."""
    distribution = forecast(SERIES[name], kind)
    quantiles = distribution.quantile(np.arange(0.5, 40_000) / 40_000)
    lower, upper = distribution.interval(95)
    assert (np.abs(distribution.mean - quantiles.mean(axis=0)) < 0.02 * (upper - lower)).all()
    if name != "suspect":
        assert distribution.mean == approx(quantiles.mean(axis=0), rel=2e-3)
    assert distribution.cdf(upper) == approx(0.975)


def test_the_paths_of_a_known_arma_have_its_covariance():
    ar, ma, sigma2 = [0.7, -0.2], [0.5], 4.0
    model = {"arma": {"fixed": {"mean": 0, "ar": ar, "ma": ma, "sigma2": sigma2}}}
    paths = forecast(noise(200), "arma", 6, models=model).paths(20_000)
    psi = arma2ma([1, -0.7, 0.2], [1, *ma], 6)
    closed_form = [
        [sigma2 * psi[: min(i, j) + 1] @ psi[abs(i - j) : max(i, j) + 1] for j in range(6)]
        for i in range(6)
    ]
    assert np.cov(paths.T) == approx(np.array(closed_form), abs=0.01)


def test_the_error_in_a_drift_is_shared_by_every_horizon():
    values = noise(12).cumsum()
    steps, sigma2 = np.arange(1, 7), np.diff(values).var(ddof=1)
    closed_form = sigma2 * (np.minimum.outer(steps, steps) + np.outer(steps, steps) / 11)
    assert np.cov(forecast(values, "drift", 6).paths(20_000).T) == approx(closed_form, rel=0.01)


def test_paths_follow_the_seed_and_a_longer_horizon_only_adds_to_them():
    near, far = (forecast(SERIES["seasonal"], "auto", horizon) for horizon in (3, 9))
    assert far.paths(501)[:, :3] == approx(near.paths(501))
    assert not np.allclose(near.paths(501, seed=1), near.paths(501))

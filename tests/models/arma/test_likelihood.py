"""Both likelihoods against statsmodels and a dense Gaussian; the gradient against differences."""

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import toeplitz
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.arima_process import arma_acovf

from nightcast.models.arma import descent, kalman
from nightcast.models.arma.estimate import Standardised
from nightcast.models.arma.gaps import descend_with_gaps
from nightcast.models.arma.parameters import Orders, process_of
from nightcast.models.arma.process import Arma
from nightcast.models.lanes import WIDTH
from nightcast.models.theory import simulate
from tests.support.classical import dense_forecast, dense_loglik, with_gaps

PLAIN = [(0, 0), (1, 0), (0, 1), (1, 1), (2, 3), (5, 0), (0, 6), (4, 4), (8, 5), (3, 9)]
SEASONAL = [(0, 1, 0, 1, 12), (2, 0, 1, 0, 12), (1, 1, 1, 1, 4), (2, 2, 2, 2, 4), (5, 4, 1, 1, 4)]
EVERY_MODEL = pytest.mark.parametrize("orders", [Orders(*o) for o in PLAIN + SEASONAL], ids=str)
GAPS = {"no gaps": [], "gaps": [0, 7, 8, 9, 30, -1]}


def draw(orders, n=101):
    """A random point, its process with a mean and a variance, and a sample of that."""
    random = np.random.default_rng([n, *orders])
    point = random.uniform(-0.35, 0.35, orders.size)
    lags = process_of(point, orders)
    process = Arma(lags.ar, lags.ma, random.normal(), random.uniform(0.5, 2))
    values = process.mean + simulate(n, process.ar, process.ma, seed=int(random.integers(1000)))
    return point, process, values


def covariances(process, count):
    ar, ma = np.append(1, -process.ar), np.append(1, process.ma)
    return arma_acovf(ar, ma, count + len(ar), process.sigma2)[:count]


def by_dense_gaussian(values, process):
    return dense_loglik(values - process.mean, covariances(process, len(values)))


def by_statsmodels(values, process):
    model = ARIMA(values, order=(len(process.ar), 0, len(process.ma)), trend="c")
    model.ssm.tolerance = 0  # its steady-state shortcut is not exact
    return model.loglike(np.array([process.mean, *process.ar, *process.ma, process.sigma2]))


def evaluate(values, orders, points, has_mean=True):
    """The fast likelihood at `points`: a descent with nothing free stays where it starts."""
    return descent.descend(values, orders, points, has_mean, np.zeros(points.shape, bool))


def at_optimum(found, orders):
    """The log-likelihood's own process, in standard units."""
    lags = process_of(found.points[0], orders)
    return Arma(lags.ar, lags.ma, found.means[0], found.variances[0])


def loglik_of(found, values):
    return Standardised(values, 0.0, 1.0, np.isfinite(values).sum()).loglik(found.deviances)[0]


@EVERY_MODEL
@pytest.mark.parametrize("gaps", GAPS.values(), ids=GAPS)
@pytest.mark.parametrize("witness", [by_dense_gaussian, by_statsmodels])
def test_the_kalman_likelihood_is_exact(orders, gaps, witness):
    _, process, values = draw(orders)
    values = with_gaps(values, gaps)
    errors, _, ratios, _ = kalman.filtered((values - process.mean)[:, None], process)
    terms = np.log(2 * np.pi * process.sigma2 * ratios) + errors[:, 0] ** 2 / process.sigma2
    assert -0.5 * terms[~np.isnan(values)].sum() == approx(witness(values, process), abs=1e-6)


@EVERY_MODEL
@pytest.mark.parametrize("has_mean", [True, False])
@pytest.mark.parametrize("witness", [by_dense_gaussian, by_statsmodels])
def test_the_fast_likelihood_is_exact(orders, has_mean, witness):
    point, _, values = draw(orders)
    found = evaluate(values, orders, point[None], has_mean)
    assert loglik_of(found, values) == approx(witness(values, at_optimum(found, orders)), abs=1e-6)
    assert has_mean or found.means[0] == 0


@pytest.mark.parametrize("n", [2, 3, 4, 5, 6, 7, 13])
@pytest.mark.parametrize("orders", [Orders(3, 2), Orders(1, 1, 1, 1, 4)], ids=str)
def test_the_fast_likelihood_is_exact_on_samples_shorter_than_the_lags(orders, n):
    point, _, values = draw(orders, n)
    found = evaluate(values, orders, point[None])
    expected = by_dense_gaussian(values, at_optimum(found, orders))
    assert loglik_of(found, values) == approx(expected, abs=1e-6)


def test_the_fast_likelihood_is_exact_at_a_unit_ma_root():
    values, orders = np.diff(np.random.default_rng(0).normal(size=200)), Orders(0, 1)
    found = evaluate(values, orders, np.array([[-1.0]]))
    process = at_optimum(found, orders)
    assert process.ma == approx([-1])
    assert loglik_of(found, values) == approx(by_dense_gaussian(values, process), abs=1e-6)


@EVERY_MODEL
def test_the_mean_and_variance_are_those_of_generalised_least_squares(orders):
    point, process, values = draw(orders)
    precision = np.linalg.inv(toeplitz(covariances(process, len(values)))) * process.sigma2
    mean = precision.sum(axis=0) @ values / precision.sum()
    found = evaluate(values, orders, point[None])
    assert found.means[0] == approx(mean)
    assert found.variances[0] == approx((values - mean) @ precision @ (values - mean) / len(values))


@pytest.mark.parametrize("orders", [Orders(2, 0), Orders(2, 1), Orders(1, 1, 1, 1, 4)], ids=str)
@pytest.mark.parametrize("witness", [by_dense_gaussian, by_statsmodels])
def test_a_descent_with_gaps_ends_at_an_exact_likelihood_above_the_truth(orders, witness):
    point, process, values = draw(orders)
    values = with_gaps(values, GAPS["gaps"])
    found = descend_with_gaps(values, orders, point, process.mean, True)
    assert loglik_of(found, values) == approx(witness(values, at_optimum(found, orders)), abs=1e-6)
    assert loglik_of(found, values) > witness(values, process)


@EVERY_MODEL
@pytest.mark.parametrize("has_mean", [True, False])
def test_the_gradient_equals_central_differences(orders, has_mean, monkeypatch):
    point, _, values = draw(orders)
    nudges = 1e-6 * np.eye(orders.size)
    up, down = (evaluate(values, orders, point + way, has_mean) for way in (nudges, -nudges))

    # The search keeps no gradient, so read it from the memory that the lanes wrote it to.
    memories, allocate = [], descent.allocate
    monkeypatch.setattr(
        descent, "allocate", lambda *shape: memories.append(allocate(*shape)) or memories[-1]
    )
    evaluate(values, orders, point[None], has_mean)
    gradient = memories[0][descent._GRADIENTS, : orders.size, 0]
    assert gradient == approx((up.deviances - down.deviances) / 2e-6, rel=1e-5, abs=1e-4)


def test_each_lane_is_independent_of_its_neighbours():
    orders = Orders(3, 2)
    points = np.random.default_rng(0).uniform(-0.5, 0.5, (2 * WIDTH + 3, orders.size))
    points[4] = np.nan
    values = draw(orders)[2]
    together = evaluate(values, orders, points)
    alone = [evaluate(values, orders, point[None]).deviances[0] for point in points]
    assert together.deviances.tolist() == alone
    assert np.flatnonzero(~together.is_converged).tolist() == [4]


@EVERY_MODEL
@pytest.mark.parametrize("gaps", GAPS.values(), ids=GAPS)
def test_forecasts_are_the_gaussian_conditional_moments(orders, gaps):
    _, process, values = draw(orders)
    values = with_gaps(values, gaps)
    mean, variance = dense_forecast(values - process.mean, covariances(process, len(values) + 15))
    found_mean, found_variance = kalman.project(values, process, 15)
    assert found_mean == approx(process.mean + mean, abs=1e-7)
    assert found_variance == approx(variance, rel=1e-7)


def test_whitening_many_columns_is_a_cholesky_solve():
    _, process, _ = draw(Orders(2, 2))
    columns = np.random.default_rng(0).normal(size=(40, 2 * WIDTH + 1))
    columns[[3, 20], 0] = np.nan
    seen = np.flatnonzero(~np.isnan(columns[:, 0]))
    factor = np.linalg.cholesky(toeplitz(covariances(process, 40))[np.ix_(seen, seen)])
    factor /= np.sqrt(process.sigma2)
    errors, _, ratios, _ = kalman.filtered(columns, process)
    assert errors[seen] == approx(np.linalg.solve(factor, columns[seen]))
    assert ratios[seen] == approx(np.diag(factor) ** 2)
    assert np.isnan(errors[[3, 20]]).all()

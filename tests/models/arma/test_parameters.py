import numpy as np
import pytest
from pytest import approx
from statsmodels.tsa.arima_process import arma_pacf

from nightcast.models.arma.parameters import Orders, parameters_of, polynomial_of, process_of


def largest_inverse_root(polynomial):
    return np.abs(np.roots(polynomial)).max()


@pytest.mark.parametrize("degree", [0, 1, 2, 5, 8])
def test_polynomials_lead_back_to_their_parameters(degree):
    parameters = np.random.default_rng(degree).uniform(-0.6, 0.6, (3, 4, degree))
    assert parameters_of(polynomial_of(parameters)) == approx(parameters)


def test_parameters_give_the_partial_autocorrelations():
    z = np.array([0.3, -0.2, 0.5, 0.1])
    assert -arma_pacf(polynomial_of(z), [1], lags=5)[1:] == approx(2 * z / (1 + z**2))


def test_every_real_point_is_stationary():
    points = np.random.default_rng(0).normal(0, 3, (200, 4))
    assert max(map(largest_inverse_root, polynomial_of(points))) <= 1 + 1e-9


@pytest.mark.parametrize("polynomial", [[1, -1.0], [1, -1.5], [1, -2, 1], [1, 0.2, -1.3]])
def test_roots_on_or_inside_the_circle_give_a_valid_start(polynomial):
    parameters = parameters_of(np.array(polynomial, float))
    assert (np.abs(parameters) < 1).all()


def test_seasonal_factors_multiply_out():
    ma, seasonal_ma, ar, seasonal_ar = 0.4, -0.6, 0.5, 0.3
    factors = [[1, ma], [1, seasonal_ma], [1, -ar], [1, -seasonal_ar]]
    process = process_of(parameters_of(np.array(factors)).ravel(), Orders(1, 1, 1, 1, 4))
    assert process.ar == approx([ar, 0, 0, seasonal_ar, -ar * seasonal_ar])
    assert process.ma == approx([ma, 0, 0, seasonal_ma, ma * seasonal_ma])

import numpy as np
import pytest

from nightcast.models.related.regression import Design


def draws(rows, columns, seed=0):
    generator = np.random.default_rng(seed)
    return generator.normal(size=(rows, columns)), generator.normal(size=rows)


@pytest.mark.parametrize("columns", [30, 200])
def test_many_small_effects_give_a_ridge_regression_and_its_held_out_errors(columns):
    x, noise = draws(120, columns)
    y = x.sum(axis=1) / columns**0.5 * 2 + noise
    estimate = Design(x, np.ones(columns)).regress(y, barred=range(columns))
    penalties = x.T @ (y - x @ estimate.many) / estimate.many
    assert penalties == pytest.approx(penalties[0])
    for row in (0, 57):
        rest, values = np.delete(x, row, axis=0), np.delete(y, row)
        slopes = np.linalg.solve(rest.T @ rest + penalties[0] * np.eye(columns), rest.T @ values)
        assert estimate.errors[row] == pytest.approx(y[row] - x[row] @ slopes)


def test_one_strong_regressor_among_hundreds_is_found_and_left_unshrunk():
    x, noise = draws(150, 400)
    y = 0.8 * x[:, 17] + 0.5 * noise
    many = Design(x, np.ones(400)).regress(y).many
    assert many[17] == pytest.approx(x[:, 17] @ y / (x[:, 17] @ x[:, 17]), rel=0.01)
    assert np.count_nonzero(many) == 1


def test_noise_is_seldom_given_any_weight():
    design = Design(draws(150, 50)[0], np.ones(50))
    assert sum(design.regress(draws(150, 1, seed)[1]).many.any() for seed in range(1, 101)) <= 10

import numpy as np
import pytest
from pytest import approx

from nightcast.models.classical.outlook import cycle_outlook
from nightcast.models.theory import simulate
from tests.support.classical import CYCLE_ONLY, fit, with_gaps


def test_an_ar1_settles_to_zero_and_its_unconditional_variance():
    outlook = cycle_outlook({"mean": 7, "ar1": 0.8, "sigma2": 2}, np.array([1.0, 3.0]), 200)
    assert outlook.mean == approx(3 * 0.8 ** np.arange(1, 201))
    assert [outlook.variance[-1], outlook.long_run_variance] == approx([2 / (1 - 0.64)] * 2)


@pytest.mark.parametrize(
    "keys", [{"p": 1, "q": 1}, {"ar_lags": [3], "q": 0}, {"kind": "arfima", "p": 1, "q": 0}]
)
def test_it_rebuilds_the_forecast_from_stored_tables(keys):
    fitted = fit(with_gaps(simulate(150, [0.6], mean=4, seed=0), [147]), **keys, **CYCLE_ONLY)
    details, prediction = fitted.details(), fitted.predict(30)
    stored = {row.term: row.estimate for row in details.coefficients}
    outlook = cycle_outlook(stored, details.components.cycle, 30)
    assert stored["mean"] + outlook.mean == approx(prediction.centre)
    assert outlook.variance == approx(prediction.std_error**2)


def test_a_random_walk_never_settles():
    outlook = cycle_outlook({"ar1": 1, "sigma2": 1}, np.array([0.0, 2.0]), 3)
    assert outlook.mean == approx([2, 2, 2])
    assert outlook.variance == approx([1, 2, 3])
    assert outlook.long_run_variance == np.inf

import numpy as np
import pytest
from pytest import approx
from statsmodels.datasets import sunspots
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa import stattools

from nightcast.models.diagnostics import acf, box_lags, box_test, pacf, white_noise_band
from nightcast.periods import Frequency

SUNSPOTS = sunspots.load().data["SUNACTIVITY"].to_numpy()


def test_correlograms_equal_statsmodels():
    assert acf(SUNSPOTS, 30) == approx(stattools.acf(SUNSPOTS, nlags=30))
    assert pacf(SUNSPOTS, 30) == approx(stattools.pacf(SUNSPOTS, nlags=30, method="ldb"))


def test_a_gap_keeps_its_place():
    values = SUNSPOTS.copy()
    values[[5, 6, 100]] = np.nan
    assert acf(values, 20) == approx(stattools.acf(values, nlags=20, missing="conservative"))


@pytest.mark.parametrize(("form", "prefix"), [("ljung_box", "lb"), ("box_pierce", "bp")])
def test_box_tests_equal_statsmodels(form, prefix):
    noise = np.random.default_rng(1).standard_normal(150)
    expected = acorr_ljungbox(noise, lags=[12], model_df=3, boxpierce=True).iloc[0]
    result = box_test(noise, 12, n_fitted=3, form=form)
    assert result.statistic == approx(expected[f"{prefix}_stat"])
    assert result.p_value == approx(expected[f"{prefix}_pvalue"])


def test_ljung_box_keeps_its_size_among_many_gaps():
    generator = np.random.default_rng(2)
    noise = generator.standard_normal((1000, 300))
    noise[generator.random(noise.shape) < 0.3] = np.nan
    assert np.mean([box_test(row, 12).p_value < 0.05 for row in noise]) == approx(0.05, abs=0.02)


def test_no_verdict_without_variation_or_degrees_of_freedom():
    assert np.isnan(box_test(np.full(30, 0.1), 5).p_value)
    assert np.isnan(pacf(np.full(30, np.nan), 5)).all()
    assert np.isnan(box_test(SUNSPOTS, 5, n_fitted=5).p_value)


@pytest.mark.parametrize(
    ("n", "frequency", "n_fitted", "expected"),
    [
        (212, Frequency.QUARTERLY, 0, 14),
        (212, Frequency.QUARTERLY, 16, 19),
        (212, Frequency.MONTHLY, 0, 24),
        (212, Frequency.WEEKLY, 0, 14),
        (14, Frequency.MONTHLY, 0, 13),
    ],
)
def test_lag_rule(n, frequency, n_fitted, expected):
    assert box_lags(n, frequency, n_fitted) == expected


def test_band():
    assert white_noise_band(100) == approx(0.196, abs=1e-4)

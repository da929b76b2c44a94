"""The published studies. The values are those of R 4.2's `arima`, to the digits that it prints."""

import pandas as pd
import pytest
from pytest import approx

from tests.support.cases import known_of, series_of
from tests.support.classical import CYCLE_ONLY, cells, estimates, fit, std_errors

GRID = {"p": "0..8", "q": "0..8", **CYCLE_ONLY}
CLASSROOM_TEST = {"box_test": "box_pierce", "box_lags": 14, "box_adjust": False}


def training_sample(path):
    return pd.read_csv(path, index_col=0, parse_dates=True).iloc[:, 0][:"2011-12"]


def quarterly_starts(shared, name):
    monthly = training_sample(shared / "data/fred" / f"{name}.csv")
    return series_of(monthly.resample("QS").mean(), "quarterly", "1959-01-01")


@pytest.fixture(scope="module")
def adjusted(shared):
    return quarterly_starts(shared, "HOUST")


@pytest.fixture(scope="module")
def unadjusted(shared):
    return quarterly_starts(shared, "HOUSTNSA")


@pytest.fixture(scope="module")
def electricity(shared):
    path = shared / "data/hk/hk_electricity_total_monthly_1979_2026.csv"
    return series_of(training_sample(path), start="1979-01-01")


@pytest.mark.parametrize("keys", [{}, {"box_adjust": False}, CLASSROOM_TEST])
def test_adjusted_housing_starts_choose_arma_2_1(adjusted, keys):
    fitted = fit(adjusted, **GRID, **keys)
    assert fitted.label.specification == "no trend, ARMA(2,1)"
    assert [round(cells(fitted)[p, 0].aic) for p in (0, 1)] == [3128, 2633]


@pytest.mark.parametrize(
    ("p", "q", "criteria", "coefficients", "mean", "forecasts", "errors"),
    [
        (
            *(2, 1, [-1300.897, 2611.795, 2628.578]),
            *({"ar1": 1.811, "ar2": -0.8436, "ma1": -0.687}, 1484.8),
            *([773.4, 1471.8], [111.15, 348.3]),
        ),
        (
            *(3, 0, [-1301.334, 2612.669, 2629.452]),
            *({"ar1": 1.146, "ar2": -0.001, "ar3": -0.217}, 1466.4),
            *([750.4, 1216.6], [111.40, 355.3]),
        ),
        (
            *(0, 8, [-1305.612, 2631.224, 2664.790]),
            *({"ma1": 1.223}, 1474.4),
            *([802.7, 1470.4], [113.65, 324.4]),
        ),
    ],
)
def test_adjusted_housing_models(adjusted, p, q, criteria, coefficients, mean, forecasts, errors):
    fitted = fit(adjusted, p=p, q=q, **CYCLE_ONLY)
    details, prediction = fitted.details(), fitted.predict(8)
    assert [details.loglik, details.aic, details.bic] == approx(criteria, abs=1e-3)
    assert estimates(fitted, *coefficients) == approx(list(coefficients.values()), abs=1e-3)
    assert estimates(fitted, "mean") == approx(mean, abs=0.1)
    assert prediction.median[[0, 7]] == approx(forecasts, abs=0.1)
    assert prediction.std_error[[0, 7]] == approx(errors, abs=0.1)


def test_adjusted_housing_standard_errors(adjusted):
    fitted = fit(adjusted, p=2, q=1, **CYCLE_ONLY)
    assert std_errors(fitted, "ar1", "ar2", "ma1") == approx([0.088, 0.083, 0.125], abs=5e-4)
    assert std_errors(fitted, "mean") == approx(74.0, abs=0.05)
    assert estimates(fitted, "sigma2") == approx(12355, abs=0.5)


def test_adjusted_housing_box_tests(adjusted):
    def row(**keys):
        return cells(fit(adjusted, p=2, q=1, **CYCLE_ONLY, **keys))[2, 1]

    assert row().box_q == approx(14.38, abs=5e-3)
    p_values = [row().box_p, row(box_adjust=False).box_p, row(**CLASSROOM_TEST).box_p]
    assert p_values == approx([0.213, 0.422, 0.467], abs=1e-3)


@pytest.mark.parametrize("keys", [{"box_adjust": False}, CLASSROOM_TEST])
def test_unadjusted_housing_starts_choose_arma_5_4(unadjusted, keys):
    fitted = fit(unadjusted, **GRID, **keys)
    best = cells(fitted)[5, 4]
    assert best.is_selected
    assert best.loglik == approx(-814.317, abs=1e-3)
    assert [best.aic, best.bic] == approx([1650.63, 1687.56], abs=0.01)
    assert round(cells(fitted)[0, 0].aic) == 2130


@pytest.mark.parametrize(("box_adjust", "p_value"), [(False, 0.487), (True, 0.019)])
def test_unadjusted_housing_box_test(unadjusted, box_adjust, p_value):
    row = cells(fit(unadjusted, p=5, q=4, box_adjust=box_adjust, **CYCLE_ONLY))[5, 4]
    assert row.box_q == approx(13.51, abs=0.01)
    assert row.box_p == approx(p_value, abs=1e-3)


def test_electricity_chooses_a_quadratic_trend_with_dummies(electricity):
    fitted = fit(electricity, transform="log", p=0, q=0)
    trends = {row.specification: [row.aic, row.bic] for row in fitted.candidates}
    assert trends["linear trend"] == approx([-58.202, -46.258], abs=1e-3)
    assert trends["quadratic trend"] == approx([-220.966, -205.040], abs=1e-3)
    assert trends["quadratic trend, monthly dummies"] == approx([-1378.795, -1319.074], abs=1e-3)
    assert fitted.label.specification == "log, quadratic trend, monthly dummies, ARMA(0,0)"


def test_electricity_estimated_jointly(electricity):
    fitted = fit(electricity, transform="log", p=1, q=1, estimation="joint")
    assert fitted.details().loglik == approx(720.109, abs=1e-3)
    assert estimates(fitted, "ar1", "ma1") == approx([0.522, -0.276], abs=1e-3)


def test_known_parameters_and_an_update():
    fitted = fit([9.6, 9, 9, 8.9], fixed={"mean": 9, "ar": [0.6], "sigma2": 0.1})
    prediction = fitted.predict(4)
    assert prediction.median == approx([8.94, 8.964, 8.9784, 8.98704])
    half_widths = prediction.interval(95)[1] - prediction.median
    assert half_widths == approx([0.6198, 0.7228, 0.7565, 0.7682], abs=1e-4)
    updated = fitted.extend(known_of([9.6, 9, 9, 8.9, 8.8]))
    assert updated.predict(3).median == approx([8.88, 8.928, 8.9568])


def test_the_long_memory_of_the_nile(shared):
    minima = pd.read_csv(shared / "data/longmemory/nile_minima_622_1284.csv")["minimum"]
    fitted = fit(series_of(minima, "annual", "0622-01-01"), "arfima", p=0, q=0, trend=0)
    assert fitted.details().loglik == approx(-3757.960, abs=1e-3)
    assert estimates(fitted, "d") == approx(0.3926, abs=1e-4)
    assert estimates(fitted, "mean", "sigma2") == approx([1150.2, 4893.9], abs=0.05)

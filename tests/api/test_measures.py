"""Growth rates, totals and odds, against closed forms."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import nightcast
from tests.support.cases import ORDERED, dated, noise, seasonal_values

MEAN, PHI, SIGMA = 50, 0.8, 2
# To August 2004, so that four months of the year are still to come.
HISTORY = dated(MEAN + 3 * noise(56))
STEPS = np.arange(1, 29)
CENTRES = MEAN + PHI**STEPS * (HISTORY.iloc[-1] - MEAN)
LOADINGS = SIGMA * np.tril(PHI ** np.subtract.outer(STEPS, STEPS).clip(0))


@pytest.fixture(scope="module")
def ar1():
    known = {"mean": MEAN, "ar": [PHI], "sigma2": SIGMA**2}
    return nightcast.forecast(HISTORY, 28, "arma", fixed=known)


def normal_sum(weights, known=0.0):
    """The distribution of `known` plus these weights on the first future values."""
    weights = np.pad(np.array(weights, float), (0, 28 - len(weights)))
    return stats.norm(known + weights @ CENTRES, np.linalg.norm(weights @ LOADINGS))


def assert_agrees(row, truth):
    expected = truth.ppf([0.025, 0.1, 0.5, 0.9, 0.975])
    assert list(row[ORDERED]) == approx(expected, abs=0.02 * np.ptp(expected))
    assert row["mean"] == approx(truth.mean())


def test_every_monthly_change(ar1):
    changes = ar1.measure("change")
    assert_agrees(changes.iloc[0], normal_sum([1], -HISTORY.iloc[-1]))
    for step in range(1, 28):
        assert_agrees(changes.iloc[step], normal_sum([*[0] * (step - 1), -1, 1]))


def test_annual_means_and_a_total_that_is_partly_observed(ar1):
    means, totals = (ar1.measure("level", "annual", how) for how in ("mean", "sum"))
    assert list(totals.target_date.dt.year) == [2004, 2005, 2006]
    assert_agrees(totals.iloc[0], normal_sum([1] * 4, HISTORY["2004"].sum()))
    assert_agrees(means.iloc[1], normal_sum([*[0] * 4, *[1 / 12] * 12]))
    assert_agrees(means.iloc[2], normal_sum([*[0] * 16, *[1 / 12] * 12]))
    assert_agrees(ar1.measure("level", "annual", "last").iloc[1], normal_sum([*[0] * 15, 1]))


def test_growth_on_a_known_base_is_exact(ar1):
    growth, base = ar1.measure("pc1")[:12], HISTORY.to_numpy()[-12:, None]
    assert growth[ORDERED].to_numpy() == approx(
        100 * (ar1.table[ORDERED][:12].to_numpy() / base - 1)
    )
    annualised = 100 * ((ar1.table.forecast[0] / HISTORY.iloc[-1]) ** 12 - 1)
    assert ar1.measure("growth_annualized").forecast[0] == approx(annualised)


def test_quantiles_and_probabilities(ar1):
    june = normal_sum([*[0] * 9, 1])
    assert list(ar1.quantiles([0.01, 0.6]).loc["2005-06-01"]) == approx(june.ppf([0.01, 0.6]))
    assert ar1.probability(above=52)["2005-06-01"] == approx(june.sf(52))
    assert ar1.probability(48, 52)["2005-06-01"] == approx(june.cdf(52) - june.cdf(48))
    total = normal_sum([1] * 4, HISTORY["2004"].sum())
    found = ar1.probability(below=total.ppf(0.2), frequency="annual", aggregate="sum")
    assert found.iloc[0] == approx(0.2, abs=0.01)


def test_at_any_time_this_year(ar1):
    highest = HISTORY["2004"].max()
    four = stats.multivariate_normal(CENTRES[:4], (LOADINGS @ LOADINGS.T)[:4, :4])
    above = ar1.probability(above=highest + 0.1, frequency="annual", aggregate="max").iloc[0]
    assert above == approx(1 - four.cdf([highest + 0.1] * 4), abs=0.01)
    assert ar1.probability(above=highest - 0.1, frequency="annual", aggregate="max").iloc[0] == 1
    rises = ar1.paths(8192).diff()["2005":"2005"].max()
    assert ar1.measure("change", "annual", "max").forecast[1] == approx(rises.median())


def test_the_level_is_the_forecast_and_paths_are_by_date():
    result = nightcast.forecast(dated(seasonal_values()))
    level = result.measure()
    pd.testing.assert_frame_equal(level, result.table[level.columns], check_exact=True)
    assert result.paths(7).shape == (24, 7)
    assert list(result.paths(7).index) == list(result.table.target_date)


def test_a_gap_in_the_base_gives_a_labelled_answer():
    values = dated(seasonal_values(), "2018-01-01")
    result = nightcast.forecast(values.drop("2025-10-01"), 12, "drift")
    growth = result.measure("growth_yoy").set_index("target_date")
    assert list(growth.index[growth.note.notna()]) == [pd.Timestamp("2026-10-01")]
    base = values[["2025-09-01", "2025-11-01"]].mean()
    assert growth.forecast["2026-10-01"] == approx(100 * (result.table.forecast[9] / base - 1))


def test_growth_exists_only_where_its_base_is_positive():
    history = dated([*noise(40), 2, -1, 0.5])
    bases = nightcast.forecast(history, 24, "naive").measure("growth_yoy").target_date
    assert list(bases - pd.DateOffset(years=1)) == list(history[-12:].index[history[-12:] > 0])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda r: r.measure("growht"), "growth"),
        (lambda r: r.measure(frequency="weekly"), "monthly, quarterly, annual"),
        (lambda r: r.measure(frequency="annual"), "completes a period"),
        (lambda r: r.measure(aggregate="median"), "aggregate"),
        (lambda r: r.quantiles([5, 95]), "between 0 and 1"),
        (lambda r: r.probability(), "above"),
        (lambda r: r.paths(0), "n: "),
        (lambda r: r.scenario({"rate": [1]}), "no series called"),
    ],
)
def test_a_bad_question_names_the_cure(call, words):
    with pytest.raises(nightcast.NightcastError, match=words):
        call(nightcast.forecast(HISTORY, 2, "naive"))

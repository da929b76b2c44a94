"""`nightcast.arma_grid`."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from statsmodels.tsa.arima.model import ARIMA

import nightcast
from tests.support.cases import TABLE_COLUMNS, dated, noise

VALUES = nightcast.theory.simulate(200, ar=[0.7], ma=[0.5], mean=50, seed=1)


@pytest.fixture(scope="module")
def grid():
    return nightcast.arma_grid(VALUES, max_p=3, max_q=2)


def test_there_is_a_row_for_each_order_and_the_true_one_is_selected(grid):
    assert tuple(grid.columns) == ("series_id", *TABLE_COLUMNS["candidates"])
    assert list(zip(grid.p, grid.q, strict=True)) == list(np.ndindex(4, 3))
    assert grid[grid.is_selected].specification.item() == "ARMA(1,1)"


@pytest.mark.filterwarnings("ignore:Non-invertible starting MA")
@pytest.mark.parametrize("gaps", [[], [17, 90]])
def test_likelihoods_and_criteria_are_statsmodels(gaps):
    values = VALUES.copy()
    values[gaps] = np.nan
    cells = nightcast.arma_grid(values, 1, 1)
    fits = [ARIMA(values, order=(p, 0, q)).fit() for p, q in np.ndindex(2, 2)]
    assert list(cells.loglik) == approx([fit.llf for fit in fits], abs=1e-3)
    assert list(cells.aic) == approx([fit.aic for fit in fits], abs=2e-3)


@pytest.mark.parametrize(
    "spelling",
    [
        list(VALUES),
        VALUES[:, None],
        pd.Series(VALUES),
        pd.DataFrame({"y": VALUES}),
        dated(VALUES)[::-1],
        pd.Series(VALUES, pd.date_range("2020", periods=200, freq="h")),
        [np.nan, *VALUES, None],
    ],
    ids=["list", "column", "series", "frame", "dated backwards", "hourly", "empty ends"],
)
def test_any_container_gives_the_same_fits(grid, spelling):
    assert list(nightcast.arma_grid(spelling, 3, 2).loglik) == approx(list(grid.loglik))


def test_the_criterion_and_the_box_test_decide_the_selection():
    values = nightcast.theory.simulate(150, ar=[0.5, 0.18], seed=3)
    for criterion in ("aic", "bic"):
        cells = nightcast.arma_grid(values, 3, 1, criterion=criterion, box_level=0)
        assert cells.is_selected.idxmax() == cells.query("status == 'ok'")[criterion].idxmin()
    keys = [{}, {"box_lags": 5}, {"box_adjust": False}, {"box_test": "box_pierce"}]
    assert len({nightcast.arma_grid(values, 1, 0, **each).box_p[1] for each in keys}) == 4


def test_orders_that_the_sample_cannot_carry_are_skipped_with_the_reason():
    cells = nightcast.arma_grid(noise(15))
    assert len(cells) == 81 and cells.is_selected.sum() == 1
    assert (cells.status.iloc[-1], cells.note.iloc[-1]) == ("skipped", "needs 50 values")


@pytest.mark.parametrize(
    ("values", "keys", "message"),
    [
        ([1, 2], {}, "at least 3"),
        ([], {}, "at least 3"),
        ([7] * 30, {}, "constant"),
        ([1, 2, np.inf, 4], {}, "position 2 is infinite"),
        (np.ones((9, 2)), {}, "one column"),
        (np.zeros(300_000), {}, "limit"),
        (VALUES, {"max_p": -1}, "^max_p: must be from 0"),
        (VALUES, {"max_q": 500}, "^max_q: must be from 0"),
        (VALUES, {"criterion": "hqc"}, "^criterion:"),
    ],
)
def test_bad_input_is_refused_with_its_cause(values, keys, message):
    with pytest.raises(nightcast.NightcastError, match=message):
        nightcast.arma_grid(values, **keys)


def test_the_housing_study(shared):
    starts = pd.read_csv(shared / "data/fred/HOUST.csv", index_col=0, parse_dates=True).iloc[:, 0]
    cells = nightcast.arma_grid(starts[:"2011"].resample("QS").mean().to_numpy())
    winner = cells[cells.is_selected].iloc[0]
    assert (winner.p, winner.q, winner.aic) == (2, 1, approx(2611.795, abs=0.01))

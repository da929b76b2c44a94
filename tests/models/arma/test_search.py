"""The search finds the best known optimum in nearly every cell, and never breaks the nesting."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from statsmodels.datasets import macrodata, nile, sunspots
from statsmodels.tsa.arima.model import ARIMA

import nightcast
from benchmarks.studies import load_studies, nesting_violations
from nightcast.models.arma.descent import Pruning, descend
from nightcast.models.arma.estimate import refine, search_grid
from nightcast.models.arma.parameters import Orders
from nightcast.models.theory import simulate
from tests.support.cases import noise
from tests.support.classical import with_gaps

pytestmark = pytest.mark.filterwarnings("ignore:::statsmodels")

SIMULATED = simulate(150, [1.2, -0.5], [0.4], seed=1)
SAMPLES = {
    "sunspots": sunspots.load().data["SUNACTIVITY"].to_numpy()[:150],
    "nile": nile.load().data["volume"].to_numpy(),
    "unemployment": macrodata.load().data["unemp"].to_numpy(),
    "simulated": SIMULATED,
    "overdifferenced": np.diff(noise(120, seed=2)),
    "gaps": with_gaps(SIMULATED, [3, 40, 41, 42, 90, 148]),
}


def logliks(values, order):
    table = nightcast.arma_grid(values, order, order)
    assert table.status.isin(["ok", "unstable"]).all()
    return table.pivot(index="p", columns="q", values="loglik").to_numpy()


def assert_best_known(found, rivals):
    assert np.isfinite(found).all()
    assert np.mean(found >= rivals - 0.1) >= 0.97
    assert nesting_violations(found, 1e-4) == 0


@pytest.mark.parametrize("name", ["housing_sa", "housing_nsa", "hk_electricity"])
def test_the_study_grids_reach_the_best_peer(shared, name):
    study = load_studies(shared)[name]
    peers = pd.read_csv(shared / "reference/grids.csv", index_col=["study", "p", "q"]).xs(name)
    best = peers.max(axis=1).unstack().to_numpy()
    found = logliks(study.values, study.order)
    assert found[:3, 0] == approx(best[:3, 0], abs=0.01)  # so it is the peers' series
    assert_best_known(found, best)


@pytest.mark.parametrize("values", SAMPLES.values(), ids=SAMPLES)
def test_other_grids_reach_statsmodels(values):
    orders = range(4)
    rivals = [[ARIMA(values, order=(p, 0, q)).fit().llf for q in orders] for p in orders]
    assert_best_known(logliks(values, orders[-1]), np.array(rivals))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("gaps", [[], [10, 11, 50]], ids=["no gaps", "gaps"])
def test_overfitted_grids_keep_their_nesting(seed, gaps):
    values = with_gaps(simulate(90, [0.9], [-0.3], seed=seed), gaps)
    assert nesting_violations(logliks(values, 6), 1e-4) == 0


def test_a_cell_below_any_that_it_contains_is_a_violation():
    assert nesting_violations(np.array([[0.0, 5.0], [1.0, 4.0], [np.nan, 4.5]]), 0.1) == 2


@pytest.mark.parametrize("name", ["simulated", "gaps"])
def test_units_change_nothing_else(name):
    plain, scaled = (search_grid(SAMPLES[name] * unit + 3 * unit, 3, 3) for unit in (1, 1e9))
    for cell, estimate in plain.items():
        assert scaled[cell].process.ar == approx(estimate.process.ar, abs=1e-6)
        assert scaled[cell].process.mean == approx(1e9 * estimate.process.mean)
        assert scaled[cell].process.sigma2 == approx(1e18 * estimate.process.sigma2)


@pytest.mark.parametrize("name", ["simulated", "gaps"])
@pytest.mark.parametrize("with_mean", [True, False])
def test_refining_on_more_data_reaches_statsmodels_estimates(name, with_mean):
    values = SAMPLES[name]
    found = refine(values, search_grid(values[:-20], 2, 1, with_mean)[2, 1].process, with_mean)
    expected = ARIMA(values, order=(2, 0, 1), trend="c" if with_mean else "n").fit()
    process = found.process
    assert found.is_converged
    assert found.loglik == approx(expected.llf, abs=1e-3)
    estimates = [*[process.mean] * with_mean, *process.ar, *process.ma, process.sigma2]
    assert estimates == approx(expected.params, abs=5e-3)


def test_a_smaller_model_can_share_the_lanes_of_a_larger():
    is_free = np.array([[True, False, True, False, False], [True] * 5])
    shared_lanes = descend(SIMULATED, Orders(3, 2), np.zeros((2, 5)), True, is_free)
    alone = descend(SIMULATED, Orders(1, 1), np.zeros((1, 2)), True)
    assert shared_lanes.deviances[0] == approx(alone.deviances[0])
    assert not shared_lanes.points[~is_free].any()


def test_a_start_that_cannot_catch_up_is_abandoned():
    start, orders = np.zeros((1, 8)), Orders(4, 4)
    pruning = Pruning(np.array([0]), np.array([-1e6]))
    abandoned = descend(SIMULATED, orders, start, True, pruning=pruning)
    assert abandoned.deviances[0] > descend(SIMULATED, orders, start, True).deviances[0]
    assert pruning.records[0] == -1e6

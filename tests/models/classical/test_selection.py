"""Which cycle wins, what cannot win, the fallback, and refusals."""

import numpy as np
import pytest
from pytest import approx
from statsmodels.stats.diagnostic import acorr_ljungbox

from nightcast.errors import RefusedError
from nightcast.models.classical.exact import CompiledEstimator
from nightcast.models.theory import simulate
from tests.support.cases import noise
from tests.support.classical import CYCLE_ONLY, cells, estimates, fit

# BIC prefers an AR(1), whose residuals keep the small term at lag 4.
SUBTLE = simulate(300, [0.5, 0, 0, 0.2], seed=0)
SMALL_GRID = {"p": "0..2", "q": "0..2", **CYCLE_ONLY}


def winner(fitted):
    (row,) = [row for row in cells(fitted).values() if row.is_selected]
    return row


@pytest.mark.parametrize("criterion", ["aic", "aicc", "bic"])
def test_the_smallest_criterion_wins_among_those_that_pass(criterion):
    fitted = fit(SUBTLE, criterion=criterion, **CYCLE_ONLY)
    passed = [row for row in cells(fitted).values() if row.status == "ok" and row.box_p >= 0.05]
    assert winner(fitted) is min(passed, key=lambda row: getattr(row, criterion))


def test_white_residuals_come_before_the_criterion():
    screened, unscreened = (
        winner(fit(SUBTLE, q=0, box_level=level, box_lags=8, **CYCLE_ONLY)) for level in (0.05, 0)
    )
    assert unscreened.bic < screened.bic
    assert unscreened.box_p < 0.05 < screened.box_p


def test_the_box_test_is_that_of_statsmodels():
    fitted = fit(SUBTLE, p=1, q=1, **CYCLE_ONLY)
    witness = acorr_ljungbox(fitted.details().components.residual, lags=[24], model_df=2)
    assert [winner(fitted).box_q, winner(fitted).box_p] == approx(witness.iloc[0].tolist())


def test_when_none_passes_the_label_says_so():
    fitted = fit(simulate(300, [0] * 11 + [0.8], seed=1), p="0..1", q=0, **CYCLE_ONLY)
    assert fitted.label.note == "no candidate's residuals pass the Ljung-Box test at 0.05"
    assert winner(fitted).bic == min(row.bic for row in cells(fitted).values())


def test_a_cell_that_cannot_be_tested_says_so():
    grid = cells(fit(SUBTLE, p="0..3", q=0, box_lags=3, **CYCLE_ONLY))
    assert grid[3, 0].note == "3 lags leave the Box test no freedom"
    assert grid[2, 0].note is None


def test_an_unstable_cell_keeps_its_likelihood_and_cannot_win():
    fitted = fit(np.diff(noise(200, seed=1)), p="0..1", q="0..1", box_level=0, **CYCLE_ONLY)
    overdifferenced = cells(fitted)[0, 1]
    assert overdifferenced.status == "unstable"
    assert overdifferenced.note == "an MA root has modulus 1.0000"
    assert overdifferenced.bic < winner(fitted).bic


def test_a_search_that_did_not_converge_cannot_win(monkeypatch):
    fit(SUBTLE, p=1, q=1)  # so that no kernel is compiled, and cached, with the lowered limit
    monkeypatch.setattr("nightcast.models.bfgs.MAX_EVALUATIONS", 3)
    fitted = fit(SUBTLE, ar_lags=[1, 4], ma_lags=[2], **CYCLE_ONLY)
    assert cells(fitted)[4, 2].status == "not_converged"
    assert fitted.label.is_fallback
    assert "ran out of steps" in fitted.label.note


def test_when_every_mixed_fit_fails_a_least_squares_ar_answers(monkeypatch):
    search = CompiledEstimator.search

    def break_mixed_fits(self, regression, shapes):
        pairs = zip(shapes, search(self, regression, shapes), strict=True)
        return [None if shape.p and shape.q else estimate for shape, estimate in pairs]

    monkeypatch.setattr(CompiledEstimator, "search", break_mixed_fits)
    fitted, by_ols = fit(SUBTLE, **SMALL_GRID), fit(SUBTLE, method="ols", **CYCLE_ONLY)
    assert fitted.label.is_fallback
    assert fitted.label.note.startswith("every mixed fit failed")
    assert fitted.label.specification == by_ols.label.specification
    assert fitted.predict(5).centre == approx(by_ols.predict(5).centre)
    assert cells(fitted)[1, 1].status == "failed"
    assert sum(row.is_selected for row in cells(fitted, "fallback").values()) == 1


def test_a_series_with_a_unit_root_does_not_jump_to_its_mean():
    walk = np.cumsum(1 + 0.1 * noise(300))
    fitted = fit(walk, p="0..1", q="0..1", **CYCLE_ONLY)
    assert fitted.label.is_fallback
    assert fitted.predict(1).centre == approx(walk[-1] + 1, abs=0.3)


def test_orders_beyond_the_sample_are_skipped_in_a_grid():
    grid = cells(fit(noise(12), **CYCLE_ONLY))
    assert (grid[4, 4].status, grid[4, 4].note) == ("skipped", "needs 26 values")
    assert grid[1, 0].status == "ok"


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"p": 8, "q": 8}, r"ARMA\(8,8\) needs 50 observed values .* this sample has 20"),
        ({"ar_lags": [12], "q": 0}, r"ARMA\(\[12\],0\) needs 26"),
        ({"kind": "arfima", "p": 4, "q": 4}, r"ARFIMA\(4,d,4\) needs 29"),
        ({"trend": 5}, "trend = 5 cannot be fitted: it needs 22 values, not 20"),
        ({"kind": "arfima", "fixed": {"ar": [0.9999]}}, "fixed.ar has an inverse root"),
    ],
)
def test_what_cannot_be_fitted_is_refused_by_name(keys, message):
    with pytest.raises(RefusedError, match=message):
        fit(noise(20), **CYCLE_ONLY | keys)


def test_an_exact_fit_needs_no_cycle():
    time = np.arange(1, 64.0)
    fitted = fit(5 + time[:60] ** 2)
    assert fitted.label.note == "the trend and season fit exactly"
    assert estimates(fitted, "mean", "trend1", "trend2") == approx([5, 0, 1], abs=1e-8)
    assert fitted.predict(3).centre == approx(5 + time[60:] ** 2)


def test_a_d_can_serve_when_every_cell_with_an_ar_term_is_unstable():
    fitted = fit([*[7] * 30, *(7 + noise(20))], "arfima", p="0..1", q=0, **CYCLE_ONLY)
    assert cells(fitted)[1, 0].status == "unstable"
    assert fitted.label.specification == "no trend, ARFIMA(0,d,0)"


def test_a_d_does_not_hide_a_unit_root():
    walk = np.cumsum(1 + 0.1 * noise(300))
    fitted = fit(walk, "arfima", p="0..1", q="0..1", **CYCLE_ONLY)
    assert fitted.predict(1).centre == approx(walk[-1] + 1, abs=1.5)

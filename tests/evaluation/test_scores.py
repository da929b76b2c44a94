"""Scores, recomputed from the backtest rows, and the size and power of the tests."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from statsmodels.tsa.stattools import acovf

from nightcast.evaluation.analysis import analyse
from nightcast.evaluation.significance import coverage_test, zero_mean_test
from tests.support.cases import noise, seasonal_values, series_of, settings_for, tables_for

TESTS = ["dm_statistic", "dm_p", "bias_p", "coverage_80_p", "coverage_95_p"]


@pytest.fixture(scope="module")
def tables():
    settings = settings_for("drift", holdout=40, horizon=4)
    return analyse(series_of(seasonal_values(120)), settings).tables


def pick(table, model, horizon):
    rows = table[table.model == model]
    if horizon is None:
        return rows[rows.horizon.isna()] if "mase" in rows else rows
    return rows[rows.horizon == horizon]


def overlapping_errors(n, overlap, columns, seed=0):
    shocks = np.random.default_rng(seed).normal(size=(n + overlap - 1, columns))
    return sum(shocks[lag : lag + n] for lag in range(overlap)) / np.sqrt(overlap)


@pytest.mark.parametrize("horizon", [1, 4, None])
def test_scores_follow_from_the_backtest_rows(tables, horizon):
    rows, rival = (pick(tables["backtests"], m, horizon) for m in ("drift", "seasonal_naive"))
    errors, training = rows.forecast - rows.actual, seasonal_values(120)[:80]
    miss = (rows.lower_95 - rows.actual).clip(0) + (rows.actual - rows.upper_95).clip(0)
    expected = {
        "n": len(rows),
        "mspe": (errors**2).mean(),
        "rmse": np.sqrt((errors**2).mean()),
        "mae": errors.abs().mean(),
        "mase": errors.abs().mean() / np.abs(training[12:] - training[:-12]).mean(),
        "bias": errors.mean(),
        "coverage_80": 100 * rows.actual.between(rows.lower_80, rows.upper_80).mean(),
        "coverage_95": 100 * rows.actual.between(rows.lower_95, rows.upper_95).mean(),
        "interval_score_95": (rows.upper_95 - rows.lower_95 + 40 * miss).mean(),
        "skill": 1 - np.sqrt((errors**2).mean() / ((rival.forecast - rival.actual) ** 2).mean()),
    }
    scores = pick(tables["accuracy"], "drift", horizon).iloc[0]
    assert scores[list(expected)].to_dict() == approx(expected)


@pytest.mark.parametrize("h", [1, 2, 3])
def test_diebold_mariano_has_the_small_sample_correction(tables, h):
    own, rival = (pick(tables["backtests"], m, h) for m in ("drift", "seasonal_naive"))
    losses = [((rows.forecast - rows.actual) ** 2).to_numpy() for rows in (own, rival)]
    difference = losses[0] - losses[1]
    n, gamma = len(difference), acovf(difference)
    statistic = difference.mean() / np.sqrt((gamma[0] + 2 * gamma[1:h].sum()) / n)
    statistic *= np.sqrt((n + 1 - 2 * h + h * (h - 1) / n) / n)
    scores = pick(tables["accuracy"], "drift", h).iloc[0]
    assert scores.dm_statistic == approx(statistic)
    assert scores.dm_p == approx(2 * stats.t.sf(abs(statistic), n - 1))


def test_one_step_ahead_the_tests_are_students_and_the_binomial(tables):
    rows, scores = (pick(tables[name], "drift", 1) for name in ("backtests", "accuracy"))
    assert scores.bias_p.item() == approx(stats.ttest_1samp(rows.forecast - rows.actual, 0).pvalue)
    held = int(rows.actual.between(rows.lower_80, rows.upper_80).sum())
    tails = [stats.binomtest(held, len(rows), 0.8, side).pvalue for side in ("less", "greater")]
    assert scores.coverage_80_p.item() == approx(min(2 * min(tails), 1))


@pytest.mark.parametrize("overlap", [1, 4])
def test_overlap_does_not_make_false_alarms(overlap):
    errors, overlaps = overlapping_errors(40, overlap, 2000), np.full(2000, overlap)
    assert 0.03 < (zero_mean_test(errors, overlaps)[1] < 0.05).mean() < 0.10
    hits = (np.abs(errors) < stats.norm.ppf(0.9)).astype(float)
    assert (coverage_test(hits, overlaps, 80) < 0.05).mean() < 0.05


def test_real_faults_are_detected():
    errors, overlaps = overlapping_errors(60, 2, 500), np.full(500, 2)
    assert (zero_mean_test(errors + 0.8, overlaps)[1] < 0.05).mean() > 0.9
    assert (coverage_test((np.abs(errors) < 0.8).astype(float), overlaps, 95) < 0.05).mean() > 0.9


def test_tests_are_missing_where_origins_are_too_few():
    accuracy = tables_for(series_of(noise(100).cumsum()), "drift")["accuracy"]
    is_tested = (accuracy.horizon <= 6).fillna(False)
    assert accuracy[is_tested][TESTS].notna().all(axis=None)
    assert accuracy[~is_tested][TESTS].isna().all(axis=None)
    assert accuracy[~is_tested].note.str.contains("too few origins").all()
    assert accuracy.skill.notna().all()


def test_the_benchmark_has_no_skill_and_no_test_against_itself(tables):
    rows = tables["accuracy"].query("model == 'seasonal_naive'")
    assert (rows.skill == 0).all()
    assert rows.dm_p.isna().all()


def test_mase_is_scaled_by_single_steps_when_training_is_under_a_season():
    accuracy = tables_for(series_of([1, 3, 2, 5, 9]), "naive", holdout=1)["accuracy"]
    assert list(accuracy.mase) == approx([2, 2])


def test_floating_point_noise_is_neither_a_miss_nor_a_bias():
    accuracy = tables_for(series_of(0.1 * np.arange(1, 101)), "drift")["accuracy"]
    assert (accuracy.coverage_80 == 100).all()
    assert accuracy.bias_p.isna().all()

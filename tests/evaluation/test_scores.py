"""Scores, recomputed from the backtest rows."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from nightcast.evaluation.significance import zero_mean_test
from tests.support.cases import (
    evaluated,
    noise,
    seasonal_values,
    series_of,
    settings_for,
    tables_for,
)

TESTS = ["dm_statistic", "dm_p", "bias_p", "coverage_80_p", "coverage_95_p"]


@pytest.fixture(scope="module")
def tables():
    settings = settings_for("drift", holdout=40, horizon=4)
    return evaluated(series_of(seasonal_values(120)), settings).tables


def pick(table, model, horizon):
    rows = table[table.model == model]
    if horizon is None:
        return rows[rows.horizon.isna()] if "mase" in rows else rows
    return rows[rows.horizon == horizon]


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


@pytest.mark.parametrize("h", [1, 3])
def test_each_horizon_is_tested_on_its_own_errors_and_overlap(tables, h):
    own, rival = (pick(tables["backtests"], m, h) for m in ("drift", "seasonal_naive"))
    errors, rival_errors = ((rows.forecast - rows.actual).to_numpy() for rows in (own, rival))
    columns = np.column_stack([errors**2 - rival_errors**2, errors])
    statistics, p_values = zero_mean_test(columns, np.array([h, h]))
    scores = pick(tables["accuracy"], "drift", h).iloc[0]
    assert [scores.dm_statistic, scores.dm_p, scores.bias_p] == approx([statistics[0], *p_values])


def test_one_step_ahead_the_test_of_coverage_is_the_binomial(tables):
    rows, scores = (pick(tables[name], "drift", 1) for name in ("backtests", "accuracy"))
    held = int(rows.actual.between(rows.lower_80, rows.upper_80).sum())
    tails = [stats.binomtest(held, len(rows), 0.8, side).pvalue for side in ("less", "greater")]
    assert scores.coverage_80_p.item() == approx(min(2 * min(tails), 1))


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


def test_skill_against_the_best_simple_forecast_does_not_flatter_a_trend():
    trending = series_of((2 + noise(90)).cumsum())
    simple = ["naive", "seasonal_naive", "drift"]
    everything = evaluated(trending, settings_for("theta", models=["theta", *simple], horizon=3))
    rmse = (
        everything.tables["accuracy"].fillna({"horizon": 0}).pivot_table("rmse", "horizon", "model")
    )
    scores = tables_for(trending, "theta", horizon=3)["accuracy"].fillna({"horizon": 0})
    scores = scores.sort_values("horizon")
    assert list(scores.skill_vs_simple) == approx(list(1 - rmse.theta / rmse[simple].min(axis=1)))
    assert (scores.skill > 0).all() and (scores.skill_vs_simple < 0).all()

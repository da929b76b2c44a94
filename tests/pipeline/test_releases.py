"""What a run learned: releases, surprises, revisions and poor skill."""

import datetime as dt

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.support.project import from_file, monthly

ALERTS = "SELECT run_id, series_id, date::TEXT, kind FROM alerts WHERE run_id > 1"


@pytest.mark.parametrize(
    ("score", "alerts"), [(0.6, []), (-2.5, [(2, "a", "2023-01-01", "surprise")])]
)
def test_a_release_stands_beside_its_last_forecast(project, score, alerts):
    project.run()
    [(forecast, std_error, lower, upper)] = project.rows(
        "SELECT forecast, std_error, lower_95, upper_95 FROM model_forecasts "
        "WHERE series_id = 'a' AND model = 'drift' AND horizon = 1"
    )
    data = monthly(37, seed=1)
    data.iloc[-1] = forecast + score * std_error
    project.save("a", data)
    for _ in range(2):
        assert not project.run().alerts
    [(*keys, value, expected, low, high, percentile)] = project.rows("FROM releases")
    assert keys == [2, "a", dt.date(2023, 1, 1)]
    assert (value, expected, low, high) == approx((data.iloc[-1], forecast, lower, upper))
    assert percentile == approx(100 * stats.norm.cdf(score), abs=0.01)
    assert project.rows(ALERTS) == alerts


def test_revisions_are_listed_and_a_large_one_is_an_alert(project):
    project.run()
    for name, seed, change in (("a", 1, 0.1), ("b", 2, 15)):
        project.save(name, monthly(seed=seed) + change * (np.arange(36) == 30))
    project.run()
    found = project.rows("SELECT series_id, date::TEXT, value - previous_value FROM revisions")
    assert found == [("a", "2022-07-01", approx(0.1)), ("b", "2022-07-01", approx(15))]
    assert project.rows(ALERTS) == [(2, "b", "2022-07-01", "large_revision")]
    assert project.rows("FROM releases") == []


def test_a_rebasing_is_no_surprise(project):
    project.run()
    project.save("a", monthly(37, seed=1) / 2)
    project.run()
    assert [row[-1] for row in project.rows(ALERTS)] == ["large_revision"]
    assert project.column("SELECT value BETWEEN lower_95 AND upper_95 FROM releases") == [True]


def test_a_model_that_clearly_loses_to_a_simple_forecast_is_flagged_once(project):
    project.configure(
        a=from_file("a", "holdout = 12"),
        b=from_file("a", 'holdout = 12\nmodels = "seasonal_naive"'),
    )
    for months in (60, 61):
        project.save("a", monthly(months, seed=1))
        project.run()
    assert project.rows("SELECT run_id, series_id FROM alerts WHERE kind = 'poor_skill'") == [
        (1, "a")
    ]

"""What was published, how it fared, and why it moved."""

import datetime as dt

import pytest

from nightcast.config.load import settings_from
from nightcast.config.settings import ForecastSettings
from tests.support.cases import KINDS
from tests.support.project import from_file, monthly

PARTS = (
    "SELECT change, from_revisions, from_new_data, from_model FROM forecast_changes "
    "WHERE series_id = 'a' AND target_date = '2023-03-01' AND run_id = ?"
)
OLD = monthly(seed=1)


def drift_to_march(data):
    steps = 39 - len(data)
    return data.iloc[-1] + steps * (data.iloc[-1] - data.iloc[0]) / (len(data) - 1)


@pytest.mark.parametrize(
    ("revision", "months", "model"),
    [(4, 36, "drift"), (0, 37, "drift"), (0, 36, "naive"), (4, 37, "drift"), (4, 38, "naive")],
)
def test_the_parts_are_those_worked_out_by_hand(project, revision, months, model):
    project.run()
    new = monthly(months, seed=1)
    new["2022-12-01"] += revision
    project.save("a", new)
    project.configure(a=from_file("a", f'models = ["{model}"]'), b=from_file("b"))
    project.run()
    p, a, b = drift_to_march(OLD), drift_to_march(new[:36]), drift_to_march(new)
    n = b if model == "drift" else new.iloc[-1]
    assert project.rows(PARTS, 2) == [pytest.approx((n - p, a - p, b - a, n - b), abs=1e-9)]
    assert project.column("SELECT DISTINCT series_id FROM forecast_changes") == ["a"]


def test_a_move_back_to_an_earlier_result_is_explained_too(project):
    project.run()
    project.save("a", OLD + 2)
    project.run()
    project.save("a", OLD)
    assert project.run().series_fitted == 0
    assert project.rows(PARTS, 3) == [pytest.approx((-2, -2, 0, 0))]
    runs = "SELECT DISTINCT run_id FROM forecast_history WHERE series_id = 'a' ORDER BY 1"
    assert project.column(runs) == [1, 2, 3]


def test_another_source_is_a_change_of_model_and_scores_no_old_forecast(project):
    project.run()
    other = monthly(37, seed=5)
    project.save("other", other)
    project.configure(a=from_file("other"))
    project.run()
    move = drift_to_march(other) - drift_to_march(OLD)
    assert project.rows(PARTS, 2) == [pytest.approx((move, 0, 0, move))]
    assert project.rows("FROM track_record") == []


def test_the_track_record_scores_what_was_published_against_first_and_latest(project):
    project.run()
    [published] = project.column("SELECT forecast FROM forecasts LIMIT 1")
    new = monthly(37, seed=1)
    for value in (150, 160):
        new.iloc[-1] = value
        project.save("a", new)
        project.run()
    assert project.rows(
        "SELECT run_id, series_id, target_date, forecast, first_actual, actual FROM track_record"
    ) == [(1, "a", dt.date(2023, 1, 1), published, 150, 160)]


def test_cutting_a_series_short_keeps_what_was_already_scored(project):
    project.run()
    project.save("a", monthly(38, seed=1))
    project.run()
    scored = project.rows("FROM track_record")
    assert len(scored) == 2
    for keys in ('end = "2023-01"', ""):
        project.configure(a=from_file("a", keys))
        project.run()
        assert project.rows("FROM track_record") == scored


def test_moving_the_end_back_is_a_change_of_settings_and_moving_it_on_is_new_data(project):
    project.run()
    for end in ("2022-11", "2022-12"):
        project.configure(a=from_file("a", f'end = "{end}"'))
        project.run()
    parts = (
        "SELECT from_revisions, from_new_data / change, from_model / change FROM forecast_changes"
    )
    assert set(project.rows(f"{parts} WHERE run_id = 2")) == {(0, 0, 1)}
    assert set(project.rows(f"{parts} WHERE run_id = 3")) == {(0, 1, 0)}
    assert project.rows("FROM observation_history WHERE valid_to IS NOT NULL") == []


def test_a_renamed_file_is_the_same_source(project):
    project.run(at="2023-01-10")
    project.save("renamed", monthly(37, seed=1))
    project.configure(a=from_file("renamed"))
    project.run(at="2023-02-10")
    actual = monthly(37, seed=1).iloc[-1]
    assert project.rows("SELECT run_id, first_actual FROM track_record") == [(1, actual)]
    [(change, *parts)] = project.rows(PARTS, 2)
    assert parts == [0, change, 0]
    first_seen = "SELECT min(valid_from) FROM observation_history WHERE series_id = 'a'"
    assert project.column(first_seen) == [dt.datetime(2023, 1, 10)]


def test_the_track_record_puts_actuals_on_the_base_of_each_forecast(project):
    project.run()
    for months, base in ((37, 1), (38, 0.8), (39, 0.8)):
        project.save("a", base * monthly(months, seed=1))
        project.run()
    found = project.rows(
        "SELECT run_id, month(target_date), first_actual, actual FROM track_record ORDER BY ALL"
    )
    real = monthly(39, seed=1)["2023"].to_numpy()
    expected = [(1, 1, 1), (1, 2, 1), (1, 3, 1), (2, 2, 1), (2, 3, 1), (3, 3, 0.8)]
    assert found == [
        pytest.approx((run, month, base * real[month - 1], base * real[month - 1]))
        for run, month, base in expected
    ]


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"models": KINDS, "publish": "best", "levels": [0.5, 99.5], "window": 60},
        {"events": [{"name": "strike", "date": "2020Q2"}, {"name": "law", "date": "2021-03"}]},
        {"models": {"m": {"kind": "arma", "trend": 0, "ar_lags": [1, 12], "q": "0..2"}}},
        {"models": {"m": {"kind": "arma", "fixed": {"mean": 9, "ar": [0.6], "sigma2": 0.1}}}},
    ],
)
def test_stored_settings_can_be_fitted_again(keys):
    stored = settings_from(keys).canonical_json()
    assert ForecastSettings.model_validate_json(stored).canonical_json() == stored

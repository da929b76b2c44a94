"""An edit to one series' keys is no news, there or in what depends on it."""

import datetime as dt

import pandas as pd
import pytest

from tests.support.cases import noise
from tests.support.project import derived, from_file, monthly

PARTS = (
    "SELECT bool_or(from_revisions <> 0), bool_or(from_new_data <> 0), bool_or(from_model <> 0) "
    "FROM forecast_changes WHERE series_id = ?"
)


@pytest.mark.parametrize("cut", ['end = "2022-11"', 'start = "2020-06"'])
def test_cutting_a_parent_does_not_revise_a_derived_series(project, cut):
    for keys in ("", cut):
        project.configure(a=from_file("a", keys), twice=derived("2 * a"))
        project.run()
    assert project.rows(PARTS, "twice") == [(False, False, True)]


@pytest.mark.parametrize("edit", [from_file("b"), from_file("lead", 'end = "2022-11"')])
def test_an_edit_to_a_related_series_is_no_news(project, edit):
    dates = pd.date_range(end="2022-12-01", periods=150, freq="MS", name="date")
    walk, other = (pd.Series(100 + noise(150, seed).cumsum(), dates, name="v") for seed in (1, 2))
    project.save("a", (walk.shift() + 0.2 * noise(150, 3)).dropna())
    project.save("lead", walk)
    project.save("b", other)
    target = from_file("a", 'models = "bvar"\nrelated = "lead"\nholdout = 0')
    for lead in (from_file("lead"), edit):
        project.configure(a=target, lead=f"{lead}\nforecast = false")
        project.run()
    assert project.rows(PARTS, "a") == [(False, False, True)]
    assert not project.rows("FROM forecast_news WHERE series_id = 'a'")


def test_values_that_were_cut_off_are_not_released_again(project):
    project.run()
    project.save("a", monthly(37, seed=1))
    for keys in ("", 'end = "2022-12"', ""):
        project.configure(a=from_file("a", keys))
        project.run()
    assert project.column("SELECT run_id FROM releases") == [2]


def test_a_release_is_not_set_beside_the_forecast_of_another_source(project):
    project.run()
    project.configure(a=from_file("debt", 'transform = "log"'))
    for months in (36, 37):
        project.save("debt", -monthly(months))
        assert list(project.run().failed) == ["a"]
    assert project.rows("SELECT date::TEXT, forecast FROM releases") == [("2023-01-01", None)]
    assert not project.rows("FROM alerts WHERE kind = 'surprise'")


def test_a_result_as_of_a_date_does_not_stand_in_for_one_that_knows_later_events(project):
    project.save("a", 0 * monthly() + 5)  # a constant series costs no fit
    project.configure(a=from_file("a"))
    project.run(at="2023-01-05")
    strike = '{ name = "strike", date = "2022-10", end = "2023-03" }'
    project.configure(a=from_file("a", f'models = "sarima"\nevents = [{strike}]'))
    assert project.run(at="2023-01-20", as_of=dt.date(2023, 1, 10)).series_fitted == 1
    assert project.run(at="2023-01-21").series_fitted == 1


def test_vintages_can_be_turned_on_for_a_file_that_is_stored(project):
    days = {"2022-12-15": 35, "2023-01-15": 36}
    project.save("v", pd.concat(monthly(n).to_frame().assign(vintage=d) for d, n in days.items()))
    project.save("held", monthly())
    for name, keys in (("held", ""), ("v", "vintages = true")):
        (project.folder / f"{name}.csv").replace(project.folder / "a.csv")
        project.configure(a=from_file("a", keys))
        assert not project.run().failed
    assert project.column("SELECT min(valid_from)::DATE::TEXT FROM observation_history") == [
        "2022-12-15"
    ]

"""Series that depend on others: formulas, related series, their news and their scenarios."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import nightcast
from nightcast.errors import ConfigError
from nightcast.pipeline.preview import preview
from tests.support.cases import noise
from tests.support.nights import request_for
from tests.support.project import derived, from_file, monthly

FILES = {"a": from_file("a"), "b": from_file("b")}
AUTO = 'models = "auto"\nholdout = 2'


def values(project, series_id):
    return project.column("SELECT value FROM observations WHERE series_id = ?", series_id)


def test_a_derived_series_follows_its_parents_and_has_their_vintages(project):
    project.configure(growth=derived("growth_yoy(ratio)"), ratio=derived("100 * a / b"), **FILES)
    project.run(at="2023-01-10")
    ratio = 100 * monthly(seed=1) / monthly(seed=2)
    assert values(project, "growth") == approx(list(100 * ratio.pct_change(12).dropna()))
    assert project.run(at="2023-01-11").series_fitted == 0
    project.save("b", monthly(seed=2) + (np.arange(36) == 35))
    assert project.run(at="2023-02-10", series=("b",)).series == ("a", "b", "growth", "ratio")
    spans = "SELECT valid_from FROM observation_history WHERE series_id = 'growth' AND date = ?"
    assert project.column(spans, "2022-12-01") == [
        dt.datetime(2023, 1, 10),
        dt.datetime(2023, 2, 10),
    ]
    assert project.column("SELECT count(*) FROM backtests WHERE series_id = 'growth'")[0]
    first = project.rows("SELECT series_id, forecast FROM forecast_history WHERE run_id = 1")
    project.run(as_of=dt.date(2023, 1, 31), offline=True)
    assert project.rows("SELECT series_id, forecast FROM as_of_forecasts") == first


def test_division_by_zero_is_a_gap_with_an_alert(project):
    project.save("b", monthly(seed=2) * (np.arange(36) != 20))
    project.configure(ratio=derived("a / b"), **FILES)
    project.run()
    assert [place for place, value in enumerate(values(project, "ratio")) if value is None] == [20]
    assert project.rows("SELECT series_id, date::TEXT, kind FROM alerts") == [
        ("ratio", "2021-09-01", "missing_period")
    ]


def test_an_alert_ends_when_its_date_is_cut_off(project):
    project.save("b", monthly(seed=2) * ~np.isin(np.arange(36), [2, 20, 34]))
    project.configure(ratio=derived("a / b", 'start = "2020-06"\nend = "2022-06"'), **FILES)
    project.run()
    assert project.column("SELECT date::TEXT FROM alerts WHERE series_id = 'ratio'") == [
        "2021-09-01"
    ]


def test_what_rests_on_a_filled_gap_is_marked_through_formulas_and_conversions(project):
    project.save("a", monthly().drop(pd.Timestamp("2021-11-01")))
    project.configure(
        a=from_file("a", 'frequency = "quarterly"\nfill_gaps = 1'),
        step=derived("change(a)"),
        cut=derived("2 * a", 'start = "2021"'),
        year=derived("2 * a", 'frequency = "annual"'),
    )
    project.run()
    assert project.rows("SELECT series_id, date::TEXT FROM observations WHERE is_filled") == [
        ("a", "2021-10-01"),
        ("cut", "2021-10-01"),
        ("step", "2021-10-01"),
        ("step", "2022-01-01"),
        ("year", "2021-01-01"),
    ]


def test_a_derived_series_that_fails_keeps_its_vintages_for_those_related_to_it(project):
    days = {"2022-12-15": 35, "2023-01-15": 36}
    project.save("b", pd.concat(monthly(n).to_frame().assign(vintage=d) for d, n in days.items()))
    project.configure(
        a=from_file("a", 'models = "bvar"\nrelated = "twice"\nholdout = 0'),
        b=from_file("b", "vintages = true"),
        twice=derived("2 * b"),
    )
    project.run()
    (project.folder / "b.csv").unlink()
    summary = project.run()
    assert (list(summary.failed), summary.series_fitted) == (["b", "twice"], 0)


def test_a_scenario_for_a_series_that_no_forecast_uses_is_warned_of(project):
    project.save("wide", pd.DataFrame({"rate": monthly(), "idle": monthly(seed=3)}))
    project.configure(
        "[scenarios.up]\n" + "".join(f"{n} = {{ 2023-01 = 1 }}\n" for n in ("rate", "idle", "rat")),
        a=from_file("a", 'models = "bvar"\nrelated = "rate"\nholdout = 0'),
        panel=from_file("wide", 'column = "*"\nforecast = false'),
    )
    [warning] = project.run().warnings
    assert warning.startswith("scenarios.up: no forecast uses idle, rat,")
    assert not project.run(series=("idle",)).warnings


def test_a_failure_spreads_to_what_needs_it_and_no_further(project):
    project.configure(
        total=derived("a + b"),
        twice=derived("2 * a"),
        mixed=derived("a / q"),
        q=from_file("a", 'frequency = "quarterly"'),
        **FILES,
    )
    assert 'frequency = "quarterly"' in project.run().failed["mixed"]
    forecasts = project.forecasts()
    (project.folder / "b.csv").unlink()
    failed = project.run().failed
    assert list(failed) == ["b", "mixed", "total"]
    assert "needs b" in failed["total"]
    assert project.forecasts() == forecasts


@pytest.mark.parametrize(
    ("tables", "top", "words"),
    [
        ({"x": derived("a / bb")}, "", 'no series is called "bb"'),
        ({"x": derived("y + a"), "y": derived("x")}, "", "cycle"),
        ({"x": derived("a +")}, "", "needs a series or a number at its end"),
        ({"x": from_file("a", f'{AUTO}\nrelated = "c"')}, "", 'no series is called "c"'),
        ({"x": from_file("a", 'related = "b"')}, "", "no model uses them"),
        ({"x": from_file("a", 'models = "bvar"')}, "", "needs some"),
        ({"x": from_file("a", "overrides.y.horizon = 1")}, "", "needs a list of ids"),
        ({}, "[scenarios.up]\nb = { 2023-01 = 1 }", "has no effect"),
    ],
)
def test_what_cannot_work_is_refused_before_a_run(project, tables, top, words):
    project.configure(top, **FILES, **tables)
    with pytest.raises(ConfigError, match=words):
        project.run()


def test_members_of_a_file_can_be_stored_only_or_have_keys_of_their_own(project):
    project.save("wide", pd.DataFrame({"x": monthly(), "North / Exports": monthly(seed=3)}))
    own = (
        'forecast = true, horizon = 1, title = "Ex", units = "t", adjusted = true, headline = "pc1"'
    )
    keys = f'column = "*"\nforecast = false\noverrides = {{ x = {{ {own} }}, z = {{}} }}'
    project.configure(
        panel=from_file("wide", keys), gap=derived("x - `North / Exports`"), typo=derived("y")
    )
    summary = project.run()
    assert (summary.series_fitted, summary.series_reused) == (2, 0)
    assert 'no series is called "y"' in summary.failed["typo"]
    assert 'no series is called "z"' in summary.warnings[0]
    assert project.rows("SELECT series_id, count(*) FROM forecasts GROUP BY 1 ORDER BY 1") == [
        ("gap", 3),
        ("x", 1),
    ]
    about = "SELECT title, units, is_adjusted, headline FROM series WHERE series_id = 'x'"
    assert project.rows(about) == [("Ex", "t", True, "growth_yoy")]
    assert len(values(project, "North / Exports")) == 36


def economy(months):
    """A target, a series that leads it by a month, and one that says nothing of it."""
    dates = pd.date_range("2005-01-01", periods=220, freq="MS", name="date")
    lead, idle = (100 + noise(220, seed).cumsum() for seed in (1, 2))
    target = np.roll(lead, 1) + 0.2 * noise(220, 3).cumsum()
    return pd.DataFrame({"target": target, "lead": lead, "idle": idle}, dates)[1:months]


@pytest.fixture
def related(project):
    def save(months, **ends):
        for name, column in economy(220).items():
            project.save(name, column[: ends.get(name, months)])

    others = {name: from_file(name, "forecast = false") for name in ("lead", "idle")}
    scenario = "[scenarios.boom]\nlead = { 2021-10 = 120, 2021-11 = 120 }"
    project.configure(scenario, target=from_file("target", f'{AUTO}\nrelated = "*"'), **others)
    project.save_to = save
    save(200)
    return project


def test_a_related_forecast_is_the_apis_and_is_scored_beside_the_plain_one(related):
    related.run()
    data = economy(201)
    result = nightcast.forecast(data.target, 3, related=data, transform="none")
    assert related.column("SELECT forecast FROM forecasts") == approx(list(result.table.forecast))
    rmse = dict(related.rows("SELECT model, rmse FROM accuracy WHERE horizon = 1"))
    assert rmse["auto"] < rmse["auto_alone"]
    supposed = result.scenario({"lead": [120, 120]}).table.forecast
    difference = supposed - result.table.forecast
    assert difference[1] > 5
    found = related.rows("SELECT scenario, forecast, difference FROM scenario_forecasts")
    assert found == [
        ("boom", approx(a), approx(b)) for a, b in zip(supposed, difference, strict=True)
    ]


def test_news_names_the_release_and_adds_up(related):
    related.run()
    related.save_to(200, lead=201, idle=201)
    [action] = preview(request_for(related.config))
    assert action.reason == "changed: idle, lead"
    related.run()
    related.save_to(201)
    related.run()
    sizes = "SELECT from_series_id, sum(abs(impact)) FROM forecast_news WHERE run_id = ? GROUP BY 1"
    second = dict(related.rows(sizes, 2))
    assert second["lead"] > 5 * second.get("idle", 0) and "target" not in second
    assert list(dict(related.rows(sizes, 3))) == ["target"]
    sums = related.rows(
        "SELECT sum(impact), any_value(from_revisions + from_new_data), any_value(change) "
        "FROM forecast_changes LEFT JOIN forecast_news USING (run_id, series_id, target_date) "
        "GROUP BY run_id, target_date"
    )
    assert len(sums) == 5
    assert all(row == approx((row[0],) * 3) for row in sums)


def test_a_related_series_that_fails_leaves_the_target_forecast_and_warned(related):
    related.run()
    (related.folder / "lead.csv").unlink()
    summary = related.run()
    assert (summary.series_reused, list(summary.failed)) == (1, ["lead"])
    assert "failed: lead" in summary.caveats["target"]
    assert related.statuses()["target"] == "ok"

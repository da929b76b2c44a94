"""Measures, news and scenarios on the pages of a small economy, against the views."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

from nightcast.report.build import build_report
from nightcast.report.markup import prose
from tests.report.pages import blocks, cells, column, described, trace
from tests.support.nights import rows
from tests.support.showcase import economy


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    return economy(tmp_path_factory.mktemp("economy"))


@pytest.fixture(scope="module")
def pages(database):
    return described(database)


@pytest.fixture(scope="module")
def site(database, tmp_path_factory):
    folder = build_report(database, tmp_path_factory.mktemp("site")).parent
    return {path.stem: path.read_text("utf-8") for path in folder.rglob("*.html")}


def test_each_view_of_the_fan_is_a_measure_of_the_database(pages, database):
    views = blocks(pages, "output", "Forecast")["History and forecast"].views
    assert list(views) == ["Annualised", "Level", "% on the year", "Annual total", "Annual growth"]
    for name, which in {
        "Annualised": "measure = 'growth_annualised' AND frequency = 'quarterly'",
        "Annual total": "measure = 'level' AND frequency = 'annual'",
    }.items():
        own = f"WHERE series_id = 'output' AND {which}"
        future = column(database, f"SELECT forecast FROM forecast_measures {own}")
        past = column(database, f"SELECT value FROM observed_measures {own}")
        assert list(trace(views[name], "Forecast")["y"]) == future
        assert list(trace(views[name], "Actual")["y"]) == pytest.approx(past)


def test_the_nowcast_ends_at_the_published_growth_and_its_bars_sum_to_its_moves(pages, database):
    [figure] = blocks(pages, "output", "What moved it")["The forecast, run by run"].views.values()
    [(growth,), *_] = rows(
        database,
        "SELECT forecast FROM forecast_measures WHERE series_id = 'output' "
        "AND measure = 'growth_annualised' AND frequency = 'quarterly'",
    )
    path = trace(figure, "Forecast")["y"]
    bars = {each["name"]: each["y"] for each in go.Figure(figure).data if each["type"] == "bar"}
    assert path[-1] == pytest.approx(growth)
    assert sum(bars.values()) == pytest.approx(np.diff(path, prepend=path[0]))
    # The second night brought only orders, and the third only a revision of output.
    assert np.flatnonzero(bars["Orders"]).tolist() == [1]
    assert np.flatnonzero(bars["Its own data"]).tolist() == [2]


def test_an_earlier_nowcast_is_measured_against_the_base_that_it_knew(pages, database):
    [figure] = blocks(pages, "output", "What moved it")["The forecast, run by run"].views.values()
    level, *_ = column(database, "SELECT forecast FROM forecast_history WHERE series_id = 'output'")
    [base] = column(database, "SELECT previous_value FROM revisions WHERE series_id = 'output'")
    assert trace(figure, "Forecast")["y"][0] == pytest.approx(100 * ((level / base) ** 4 - 1))


def test_a_scenario_is_drawn_beside_the_plain_forecast_as_conditional(pages, database, site):
    views = blocks(pages, "output", "Scenarios")["Conditional forecasts"].views
    for view, name, sql in (
        ("Level", "slump", "SELECT forecast FROM scenario_forecasts"),
        ("Level", "Plain forecast", "SELECT forecast FROM forecasts WHERE series_id = 'output'"),
        ("Difference", "slump", "SELECT difference FROM scenario_forecasts"),
    ):
        assert list(trace(views[view], name)["y"]) == column(database, sql)
    assert "conditional forecasts, not causal effects" in site["output"]
    assert "Scenarios" not in site["prices"]


def test_the_backtest_says_what_the_related_series_bought(pages, database):
    sql = "SELECT model, rmse FROM accuracy WHERE series_id = 'output' AND horizon = 1"
    rmse = dict(rows(database, sql))
    table = blocks(pages, "output", "Backtest")["What the related series bought"]
    assert cells(table, "Gain")[0] == f"{1 - rmse['auto'] / rmse['auto_alone']:+.0%}"


def test_the_trend_follows_a_level_shift(pages):
    [figure] = blocks(pages, "prices", "Inside auto")["Trend"].views.values()
    trend, actual = (pd.Series(trace(figure, name)["y"]) for name in ("Trend", "Actual"))
    assert (trend / actual - 1).abs().max() < 0.02  # the shift is of 30%


def test_a_series_that_is_not_forecast_shows_its_history(pages, site):
    summary, [section] = pages["orders"]
    assert (summary.state, summary.headline, section.title) == ("ok", None, "History")
    assert summary.latest.detail == "Nov 2023"
    assert "is not forecast" in site["orders"]


def test_a_derived_series_shows_its_formula_and_its_open_alert_once(site):
    assert "prices / (orders - orders * flag)" in site["ratio"]
    assert site["ratio"].count("divides by zero") == site["ratio"].count("Open alert") == 1


def test_a_model_that_loses_to_a_simple_forecast_is_flagged(pages, site):
    assert [name for name, (s, _) in pages.items() if s.headline and s.headline.loss] == ["ratio"]
    assert site["index"].count(">Loses to a simple forecast<") == 1


def test_the_overview_opens_with_the_digest_of_its_own_series(site, database, tmp_path):
    digest = site["index"].partition('class="digest"')[2].partition('class="toolbar"')[0]
    assert "Revised" in digest and 'href="series/output.html"' in digest
    assert "Revised" not in build_report(database, tmp_path, ["prices"]).read_text("utf-8")


def test_backticks_become_code_and_markup_stays_text(site):
    assert prose("Set `<b>` <i>") == "Set <code>&lt;b&gt;</code> &lt;i&gt;"
    assert [name for name, html in site.items() if "`" in html] == []

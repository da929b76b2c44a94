"""What the pages say, against the database's own views."""

import json
import re

import numpy as np
import plotly.graph_objects as go
import pytest

from nightcast.report.blocks import Chart
from nightcast.report.sections import long_run
from nightcast.storage import reading
from tests.report.pages import blocks, cells, column, described, trace
from tests.support.nights import rows


@pytest.fixture(scope="module")
def pages(database):
    return described(database)


def test_a_page_has_every_part(pages):
    assert list(blocks(pages, "sales", "Backtest")) == [
        *("Models side by side", "Forecasts of the hold-out", "What each model expects now"),
        *("Error by horizon", "Coverage by horizon"),
    ]
    assert set(blocks(pages, "sales", "Inside arma")) >= {
        *("Trend", "Season", "Cycle", "Residuals", "Coefficients", "The cycle in the long run"),
        *(f"Residuals with {degree} trend" for degree in ("no", "linear", "quadratic")),
        *("Autocorrelation (ACF)", "Partial autocorrelation (PACF)"),
        *("AIC grid", "BIC grid", "Box test grid", "The choice against AR, MA and no ARMA"),
    }


def test_every_figure_is_valid_plotly(pages):
    charts = [
        block
        for name in ("sales", "weekly", "constant")
        for section in pages[name][1]
        for group in section.groups
        for block in group
        if isinstance(block, Chart)
    ]
    assert len(charts) > 30
    for chart in charts:
        for figure in chart.views.values():
            assert go.Figure(figure).data, chart.title


def test_the_headline_is_the_published_forecast(pages, database):
    sql = "SELECT forecast FROM forecast_history WHERE series_id = 'sales' "
    *_, before, now = column(database, sql + "AND target_date = '2024-01-01' ORDER BY run_id")
    [(skill, coverage)] = rows(
        database,
        "SELECT skill_vs_simple, coverage_95 FROM accuracy "
        "WHERE series_id = 'sales' AND model = 'auto' AND horizon IS NULL",
    )
    headline = pages["sales"][0].headline
    assert f"in Dec 2023, the forecast is {now:,.0f} for Jan 2024 (95%" in headline.sentence
    assert headline.change.rank == pytest.approx(100 * (now / before - 1))
    assert headline.skill.rank == pytest.approx(100 * skill)
    assert headline.coverage.text == f"{coverage:.0f}%"
    assert pages["tiny"][0].headline.change.detail == "unchanged"
    assert pages["weekly"][0].headline.skill.detail == "no backtest"


def test_the_table_has_the_configured_levels_beside_the_standard_ones(pages, database):
    [(lower, upper)] = rows(
        database,
        "SELECT lower, upper FROM forecast_intervals WHERE series_id = 'sales' "
        "AND model = 'auto' AND level = 50 AND target_date = '2024-03-01'",
    )
    table = blocks(pages, "sales", "Forecast")["The forecast in numbers: level"]
    assert [each.heading[:3] for each in table.columns[2:-1]] == ["50%", "80%", "95%"]
    assert cells(table, "50% interval")[2] == f"{lower:,.0f} to {upper:,.0f}"


def test_a_calculation_that_breaks_down_costs_one_chart(database, monkeypatch):
    def break_down(*_):
        raise np.linalg.LinAlgError("singular matrix")

    monkeypatch.setattr(long_run, "cycle_outlook", break_down)
    inside = blocks(described(database, "weekly"), "weekly", "Inside arma")
    assert "singular matrix" in inside["No long-run view"].caption
    assert "Coefficients" in inside


def test_the_adjusted_series_is_the_published_models(pages, database):
    [figure] = blocks(pages, "sales", "Forecast")["Seasonally adjusted"].views.values()
    sql = "SELECT adjusted FROM components WHERE series_id = 'sales' AND model = 'auto'"
    assert list(trace(figure, "Adjusted")["y"]) == column(database, sql)
    low, high = figure["layout"]["yaxis"]["range"]
    assert all(low < value < high for value in column(database, sql)[-72:])


def test_members_and_effects_are_listed(pages, database):
    inside = blocks(pages, "sales", "Inside auto")
    sql = "SELECT member, weight FROM members WHERE series_id = 'sales' AND sample = 'full'"
    table = inside["Members and weights"]
    listed = sorted(zip(cells(table, "Member"), cells(table, "Weight"), strict=True))
    assert listed == sorted((member, f"{weight:.0%}") for member, weight in rows(database, sql))
    effects = inside["Effects found"]
    sizes = dict(zip(cells(effects, "When"), cells(effects, "Size"), strict=True))
    assert re.fullmatch(r"−(39|40)\.\d%", sizes["Apr 2020"])  # the data was cut by 40%
    assert "strike" in cells(effects, "Effect")


def test_the_hold_out_is_the_backtest(pages, database):
    views = blocks(pages, "sales", "Backtest")["Forecasts of the hold-out"].views
    sql = "SELECT forecast FROM backtests WHERE series_id = 'sales' AND model = 'arma' AND "
    for name, condition in {
        "From Jun 2023": "origin_date = '2023-06-01'",
        "1 month ahead": "horizon = 1",
    }.items():
        expected = column(database, f"{sql}{condition} ORDER BY target_date")
        assert list(trace(views[name], "arma")["y"]) == expected


def test_a_heat_map_marks_the_choice(pages, database):
    grid = rows(
        database,
        "SELECT p, q, bic, is_selected FROM candidates WHERE series_id = 'sales' "
        "AND model = 'arma' AND sample = 'full' AND stage = 'arma' AND status = 'ok'",
    )
    figure = blocks(pages, "sales", "Inside arma")["BIC grid"].views["All data"]
    [cells], [frame] = figure["data"], figure["layout"]["shapes"]
    texts = dict(zip(zip(cells["y"], cells["x"], strict=True), cells["text"], strict=True))
    lowest = min(bic for _, _, bic, _ in grid)
    for p, q, bic, is_selected in grid:
        assert float(texts[p, q].strip("</b>")) == pytest.approx(bic - lowest, abs=0.5)
        assert ((frame["y0"], frame["x0"]) == (p - 0.5, q - 0.5)) == is_selected


def test_a_trend_candidates_residuals_are_those_of_least_squares(pages, database):
    values = np.array(column(database, "SELECT value FROM observations WHERE series_id = 'sales'"))
    sql = "SELECT transform FROM models WHERE series_id = 'sales' AND model = 'arma' "
    if column(database, sql + "AND sample = 'full'") == ["log"]:
        values = 100 * np.log(values)
    time = np.arange(len(values))
    views = blocks(pages, "sales", "Inside arma")["Residuals with linear trend"].views
    [plain] = [figure for name, figure in views.items() if "no season" in name]
    expected = values - np.polyval(np.polyfit(time, values, 1), time)
    assert trace(plain, "Residual")["y"] == pytest.approx(expected)


def test_the_long_run_continues_the_forecast_and_settles(pages, database):
    [figure] = blocks(pages, "weekly", "Inside arma")["The cycle in the long run"].views.values()
    path, band = trace(figure, "Forecast"), trace(figure, "95&#37; interval")
    [std_error] = column(
        database,
        "SELECT std_error FROM model_forecasts WHERE series_id = 'weekly' AND model = 'arma'",
    )
    assert str(path["x"][0]) == "2024-01-13"
    assert band["y"][0] - path["y"][0] == pytest.approx(1.96 * std_error, rel=1e-3)
    assert abs(path["y"][-1]) < 0.02 * band["y"][-1]


def test_the_track_record_scores_first_and_latest_values(pages, database):
    [expected] = rows(
        database,
        "SELECT count(*), avg(abs(forecast - first_actual)), avg(abs(forecast - actual)) "
        "FROM track_record WHERE series_id = 'sales' AND horizon = 1",
    )
    table = blocks(pages, "sales", "Track record")["Scores"]
    shown = [float(each.cells[0]) for each in table.columns[1:4]]
    assert shown == pytest.approx(expected, abs=0.5)
    assert "Nothing to score yet" in blocks(pages, "tiny", "Track record")


def test_the_causes_of_a_move_add_up(pages):
    [figure] = blocks(pages, "sales", "What moved it")["Why the forecast last moved"].views.values()
    causes = sum(each["y"] for each in figure["data"] if each["type"] == "bar")
    assert trace(figure, "Revisions")["y"].any()
    assert causes == pytest.approx(trace(figure, "Total")["y"])


def test_a_failed_series_says_why(report, database):
    [message] = column(database, "SELECT message FROM series_status WHERE series_id = 'two'")
    never, once = ((report / "series" / f"{n}.html").read_text("utf-8") for n in ("two", "gone"))
    assert message in never
    assert "no earlier forecast" in never
    assert "gone.csv" in once
    assert "last good forecast" in once
    assert 'class="chart"' in once


def test_providers_notices_appear_with_their_data(report):
    assert "not endorsed" in (report / "index.html").read_text("utf-8")
    assert "not endorsed" not in (report / "series" / "sales.html").read_text("utf-8")


def test_a_page_stores_each_array_once_with_gaps_as_null(report):
    html = (report / "series" / "weekly.html").read_text("utf-8")
    payload = json.loads(re.search('class="figures">(.*?)</script>', html)[1])
    actual = trace(payload["figures"][0], "Actual")
    values = payload["arrays"][actual["y"]["array"]]
    assert [place for place, value in enumerate(values) if value is None] == [70, 72]
    assert "markers" in actual["mode"]  # or the value between the gaps would not show
    assert payload["arrays"].count(payload["arrays"][actual["x"]["array"]]) == 1


def test_batches_leave_out_no_series(database, monkeypatch):
    monkeypatch.setattr(reading, "_SERIES_PER_BATCH", 4)
    with reading.open_reader(database) as reader:
        lengths = {series.series_id: len(series.observations) for series in reader}
    sql = "SELECT series_id, count(date) FROM series LEFT JOIN observations USING (series_id) "
    assert lengths == dict(rows(database, sql + "GROUP BY ALL"))

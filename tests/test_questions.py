"""The manual's queries on the demo's second night, and the answers of the Questions page."""

import datetime as dt
import re
from types import SimpleNamespace

import pandas as pd
import pytest
from pytest import approx
from statsmodels.datasets import elec_equip, macrodata

from nightcast.cli.demo import set_up, write_data
from nightcast.digest.build import read_digest
from nightcast.digest.render import as_text
from tests.support.manual import ROOT, blocks, every_block
from tests.support.nights import rows, run_night

PAGE = (ROOT / "docs/questions.md").read_text("utf-8")
# The last row is 2009 Q3.
TRUE = macrodata.load_pandas().data


def code_under(words):
    return re.search(rf"^## [^\n]*{words}.*?^```\w+\n(.*?)^```", PAGE, re.M | re.S)[1]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("questions")
    config = set_up(folder)
    for night in (1, 2):
        write_data(folder, night)
        database = run_night(config).database

    def forecasts(series_id, run_id=2):
        sql = "SELECT forecast FROM forecast_history WHERE series_id = ? AND run_id = ?"
        return [value for (value,) in rows(database, sql, series_id, run_id)]

    return SimpleNamespace(
        folder=folder,
        database=database,
        forecasts=forecasts,
        ask=lambda words: rows(database, code_under(words)),
    )


def growth(new, old):
    return 100 * (new / old - 1)


@pytest.mark.parametrize("query", every_block("sql"))
def test_queries_return_rows(query, demo):
    assert rows(demo.database, query)


def test_the_second_night_has_news_and_a_third_refits_nothing(demo):
    news = {each.kind: each.lines for each in read_digest(demo.database).sections}
    assert news["moved"][0].series_id == "real_gdp"
    assert "the release of investment" in news["moved"][0].text
    assert [line.series_id for line in news["revised"]] == ["investment"]
    assert run_night(demo.folder / "nightcast.toml").series_fitted == 0


def test_the_readme_shows_what_the_demo_gives(demo):
    [excerpt], [query] = blocks("text", ROOT / "README.md"), blocks("sql", ROOT / "README.md")
    assert set(excerpt.splitlines()) <= set(as_text(read_digest(demo.database)).splitlines())
    [answer] = rows(demo.database, query)
    assert "-- " + ", ".join(f"{value:.1f}" for value in answer) in query


def test_growth_rates_follow_from_the_levels(demo):
    [(inflation, lower, upper)] = demo.ask("inflation")
    assert lower < inflation < upper
    assert inflation == approx(growth(demo.forecasts("cpi")[2], TRUE.cpi.iloc[-2]))
    gdp = [*TRUE.realgdp[:-1], *demo.forecasts("real_gdp")[:2]]
    [(date, quarter, *_)] = demo.ask("GDP grow")
    assert (date, quarter) == (dt.date(2009, 7, 1), approx(growth((gdp[-2] / gdp[-3]) ** 4, 1)))
    annual, fourth = demo.ask("And this year")
    assert annual[1] == approx(growth(sum(gdp[-4:]), sum(gdp[-8:-4])), abs=0.05)
    assert fourth[1] == approx(growth(gdp[-1], gdp[-5]))


def test_a_total_counts_the_months_observed(demo):
    known = elec_equip.load_pandas().data.iloc[:, 0]["2016":]
    rest = demo.forecasts("electrical_equipment", run_id=1)[: 12 - len(known)]
    [(_, total, lower, upper)] = demo.ask("sales")
    assert total == approx(known.sum() + sum(rest), abs=0.05 * (upper - lower))


def test_chances_agree_between_sql_and_python(demo, monkeypatch):
    monkeypatch.chdir(demo.folder)
    printed = []
    exec(code_under("at any time"), {"print": printed.append})
    [(at_the_end,)], [at_any_time] = demo.ask("above 10%"), printed
    assert 0.1 < at_the_end < 0.9
    # It stayed below 10% in the three quarters observed, so only the last can get there.
    assert at_any_time["2009-01-01"] == approx(at_the_end, abs=0.1)


def test_the_worst_case_lies_between_the_two_lower_bounds(demo):
    bounds = rows(
        demo.database,
        "SELECT lower_95, lower_80 FROM forecast_measures "
        "WHERE series_id = 'real_gdp' AND measure = 'growth' AND frequency = 'annual'",
    )
    pairs = zip(demo.ask("worst case"), bounds, strict=True)
    assert [low < worst < high for (_, worst), (low, high) in pairs] == [True, True]


def test_derived_series_and_scenarios(demo):
    real = 100 * TRUE.m1.iloc[-1] / TRUE.cpi.iloc[-1]
    assert demo.ask("real terms")[0][1] == approx(real, rel=0.03)
    assert demo.ask("keeps rising")[3][2] < 0


def test_news_is_measured_against_the_first_night(demo):
    before, value = demo.forecasts("cpi", run_id=1)[0], TRUE.cpi.iloc[-1]
    released = {series_id: rest for series_id, _, *rest in demo.ask("a surprise")}
    assert released["cpi"][:2] == approx([value, before])
    assert (released["cpi"][2] > 50) == (value > before)
    assert demo.ask("past forecasts")[0][:4] == ("cpi", 1, 1, approx(abs(value - before)))
    impacts = dict(demo.ask("What moved"))
    assert impacts.keys() == {"consumption", "investment", "unemployment"}
    move = demo.forecasts("real_gdp")[0] - demo.forecasts("real_gdp", run_id=1)[0]
    assert sum(impacts.values()) == approx(move)


def test_the_revision_and_what_it_replaced(demo):
    [(series_id, date, first, latest)] = demo.ask("revised")
    assert (series_id, latest) == ("investment", approx(TRUE.realinv.iloc[-2]))
    assert first < latest
    assert demo.ask("know at the time")[-1] == (date, first)


def test_skill_and_the_chart_cover_what_was_forecast(demo):
    skilled = [row[0] for row in demo.ask("simple rule")]
    assert len(skilled) == len(set(skilled)) == 7
    line = pd.DataFrame(demo.ask("one line"))
    assert list(line[1]) == approx([*TRUE.cpi, *demo.forecasts("cpi")])

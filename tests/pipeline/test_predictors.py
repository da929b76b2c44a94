"""A predictor is a parent that the forecast needs."""

import datetime as dt

import pandas as pd
import pytest
from pytest import approx

import nightcast
from nightcast.errors import ConfigError
from nightcast.pipeline.preview import preview
from tests.support.cases import dated, noise
from tests.support.nights import request_for
from tests.support.project import from_file

PRICE, RATE = (dated(20 + noise(99, seed).cumsum()).rename_axis("date") for seed in (1, 2))
SALES = 100 - 2 * PRICE + RATE.shift(1).bfill() + 0.2 * noise(99).cumsum()
SARIMA = 'models = "sarima"\nholdout = 2\ntransform = "none"'
BOTH = 'predictors = ["price", { series = "rate", lags = "0..1" }]'


@pytest.fixture
def shop(project):
    def save(**ends):
        for name, column in {"sales": SALES, "price": PRICE, "rate": RATE}.items():
            project.save(name, column[: ends.get(name, 96)])

    project.configure(
        "[scenarios.dear]\nprice = { 2008-02 = 30 }",
        sales=from_file("sales", f"{SARIMA}\n{BOTH}"),
        price=from_file("price"),
        rate=from_file("rate", "forecast = false"),
        other=from_file("rate"),
    )
    project.save_to = save
    save()
    return project


def of_sales(project, view, column="forecast"):
    return project.column(f"SELECT {column} FROM {view} WHERE series_id = 'sales'")


def test_the_forecast_its_coefficients_and_its_scenario_are_the_apis(shop):
    shop.run()
    predictors = [PRICE[:96].rename("price"), {"series": RATE[:96].rename("rate"), "lags": [0, 1]}]
    result = nightcast.forecast(SALES[:96], 3, "sarima", predictors=predictors, transform="none")
    assert of_sales(shop, "forecasts") == approx(list(result.table.forecast))
    supposed = result.scenario({"price": {"2008-02": 30}})
    assert of_sales(shop, "scenario_forecasts") == approx(list(supposed.table.forecast))
    sizes = dict(
        shop.rows(
            "SELECT term, estimate FROM coefficients WHERE model = 'sarima' AND sample = 'full'"
        )
    )
    assert [sizes[term] for term in ("price", "rate", "rate_lag1")] == approx([-2, 0, 1], abs=0.1)


def test_a_predictors_release_refits_is_news_and_can_be_rewound(shop):
    shop.run(at="2008-01-10")
    first = of_sales(shop, "forecasts")
    shop.save_to(price=97, rate=97)
    reasons = {action.series_id: action.reason for action in preview(request_for(shop.config))}
    assert reasons["sales"] == "changed: price, rate"
    assert shop.run(at="2008-02-10", series=("price",)).series == ("price", "rate", "sales")
    assert set(of_sales(shop, "forecast_news", "from_series_id")) == {"price", "rate"}
    moved = sum(of_sales(shop, "forecasts")) - sum(first)
    assert of_sales(shop, "forecast_news", "sum(impact)") == [approx(moved)]
    shop.run(as_of=dt.date(2008, 1, 31), offline=True)
    assert of_sales(shop, "as_of_forecasts") == first


def test_a_failed_predictor_fails_its_target_alone(shop):
    (shop.folder / "price.csv").unlink()
    failed = shop.run().failed
    assert list(failed) == ["price", "sales"]
    assert "needs price" in failed["sales"]
    assert shop.statuses()["other"] == "ok"


def test_series_may_name_each_other_and_a_shared_predictor_passes_by_itself(shop):
    shop.save("wide", PRICE.to_frame("x").assign(y=SALES))
    shop.configure(
        panel=from_file("wide", f'column = "*"\n{SARIMA}\npredictors = ["x", "y"]'),
        typo=from_file("sales", f'{SARIMA}\npredictors = "z"'),
    )
    failed = shop.run().failed
    assert list(failed) == ["typo"] and 'predictors, no series is called "z"' in failed["typo"]
    terms = "SELECT DISTINCT series_id, term FROM coefficients WHERE term IN ('x', 'y') ORDER BY 1"
    assert shop.rows(terms) == [("x", "y"), ("y", "x")]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (f'{SARIMA}\npredictors = "prise"', 'Did you mean "price"'),
        (f'{SARIMA}\npredictors = "sales"', "the series itself"),
        ('models = "theta"\npredictors = "price"', "no model uses them"),
    ],
)
def test_what_cannot_work_is_refused_before_a_run(project, keys, words):
    project.configure(sales=from_file("a", keys), price=from_file("b"))
    with pytest.raises(ConfigError, match=words):
        project.run()


def test_a_backtest_sees_a_predictor_as_it_was_first_published(shop):
    def backtests(revision):
        vintages = [
            (PRICE[:n] + revision * (n == 96) * noise(n, 7))
            .to_frame("value")
            .assign(vintage=PRICE.index[n] + dt.timedelta(9))
            for n in range(90, 97)
        ]
        shop.save("price", pd.concat(vintages))
        shop.configure(
            sales=from_file("sales", f'{SARIMA}\npredictors = "price"'),
            price=from_file("price", "vintages = true\nforecast = false"),
        )
        assert not shop.run().failed
        found = (
            "SELECT forecast FROM backtests WHERE model = 'sarima' ORDER BY origin_date, horizon"
        )
        return shop.column(found), of_sales(shop, "forecasts")

    (tested, forecasts), (tested_again, revised) = backtests(0), backtests(1)
    assert tested and tested == tested_again
    assert forecasts != revised

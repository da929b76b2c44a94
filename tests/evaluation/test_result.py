"""The result tables, the benchmark and the choice of what to publish."""

import numpy as np
import pytest
from pytest import approx
from statsmodels.tsa.stattools import acf, pacf

from nightcast.config.load import settings_from
from nightcast.errors import RefusedError
from tests.support.cases import (
    KINDS,
    TABLE_COLUMNS,
    assert_sound,
    evaluated,
    noise,
    seasonal_values,
    series_of,
    tables_for,
)

SEASONAL = series_of(seasonal_values())
TOO_LARGE = {"kind": "arma", "p": 12, "q": 12}


def run(series, **keys):
    return evaluated(series, settings_from(keys))


def benchmark_of(result):
    return result.tables["models"].query("is_benchmark").model.unique().item()


@pytest.fixture(scope="module")
def default():
    return run(SEASONAL, holdout=6)


def test_the_default_publishes_auto_beside_arma_and_a_benchmark(default):
    models = default.tables["models"]
    assert default.published_model == "auto"
    assert list(models.model.unique()) == ["auto", "arma", "seasonal_naive"]
    assert list(models.is_published) == [True, True, False, False, False, False]
    assert list(models.n) == [96, 90] * 3
    assert not models.is_fallback.any()
    assert not default.warnings
    assert_sound(default.tables["model_forecasts"])
    assert_sound(default.tables["backtests"])
    for table in ("candidates", "coefficients", "members"):
        assert set(default.tables[table]["sample"]) == {"training", "full"}


def test_columns_and_types_are_the_same_when_tables_are_empty(default):
    bare = run(series_of([1, 2, 4]), models=["naive"]).tables
    assert bare["backtests"].empty and bare["candidates"].empty
    assert set(bare["models"]["sample"]) == {"full"}
    for name, columns in TABLE_COLUMNS.items():
        assert tuple(bare[name].columns) == columns
        assert bare[name].dtypes.to_dict() == default.tables[name].dtypes.to_dict()


def test_years_before_1677_keep_their_dates():
    tables = tables_for(series_of(noise(30), "annual", "0622-01-01"), "naive")
    assert tables["model_forecasts"].target_date.iloc[0] == np.datetime64("0652-01-01")
    assert tables["components"].date.iloc[0] == np.datetime64("0622-01-01")


def test_intervals_are_given_at_each_configured_level():
    tables = tables_for(SEASONAL, "naive", levels=[0.5, 99], horizon=1)
    forecast, intervals = tables["model_forecasts"].iloc[0], tables["forecast_intervals"]
    assert list(intervals.level) == [50, 99]
    reach = (intervals.upper - forecast.forecast) / forecast.std_error
    assert list(reach) == approx([0.67449, 2.57583], abs=1e-5)


@pytest.mark.parametrize("kind", KINDS)
def test_components_add_up_and_correlograms_are_those_of_the_residuals(kind):
    tables = tables_for(SEASONAL, kind, holdout=0, transform="none")
    parts = tables["components"].drop(columns=["model", "date", "adjusted"])
    assert parts.drop(columns="residual").sum(axis=1).to_numpy() == approx(SEASONAL.values)
    residuals, rows = parts.residual.dropna(), tables["correlograms"]
    assert list(rows.lag) == list(range(1, 37))
    assert list(rows.acf) == approx(acf(residuals, nlags=36)[1:])
    assert list(rows.pacf) == approx(pacf(residuals, nlags=36, method="ldb")[1:])
    assert list(rows.band) == approx([1.96 / np.sqrt(len(residuals))] * 36, rel=1e-4)


def test_the_implied_correlogram_is_the_models():
    tables = run(SEASONAL, models={"arma": {"p": 1, "q": 0}}, holdout=0).tables
    phi = tables["coefficients"].query("term == 'ar1'").estimate.item()
    rows = tables["correlograms"].query("model == 'arma'")
    assert list(rows.implied_acf) == approx(list(phi**rows.lag))
    assert list(rows.implied_pacf) == approx([phi, *[0] * 35])
    assert rows.cycle_acf.iloc[0] == approx(phi, abs=0.05)


def test_the_benchmark_is_seasonal_only_for_a_seasonal_series():
    assert benchmark_of(run(SEASONAL, models=["drift"])) == "seasonal_naive"
    assert benchmark_of(run(series_of(noise(96).cumsum()), models=["drift"])) == "naive"


def test_the_benchmark_is_decided_on_the_training_sample():
    late_season = series_of(np.r_[100 + noise(30), seasonal_values(120)])
    assert benchmark_of(run(late_season, models=["drift"], holdout=0)) == "seasonal_naive"
    assert benchmark_of(run(late_season, models=["drift"], holdout=120, horizon=1)) == "naive"


def test_a_configured_model_of_the_benchmarks_kind_is_the_benchmark():
    result = run(SEASONAL, models={"last_year": {"kind": "seasonal_naive"}})
    assert set(result.tables["models"].model) == {benchmark_of(result)} == {"last_year"}


def test_the_benchmark_does_not_take_a_configured_name():
    result = run(SEASONAL, models={"seasonal_naive": {"kind": "drift"}})
    kinds = result.tables["models"].set_index("model").kind.to_dict()
    assert kinds == {"seasonal_naive": "drift", "seasonal_naive_benchmark": "seasonal_naive"}


def test_best_publishes_the_lowest_mase_and_says_that_it_is_optimistic():
    result = run(series_of((2 + noise(90)).cumsum()), models=["naive", "drift"], publish="best")
    assert result.published_model == "drift"
    for table in ("models", "model_forecasts", "accuracy"):
        rows = result.tables[table]
        assert list(rows.note.str.contains("optimistic")) == list(rows.model == "drift")


def test_best_with_no_backtest_publishes_the_first_and_says_so():
    result = run(series_of([1, 2, 4]), models=["drift", "naive"], publish="best")
    assert result.published_model == "drift"
    assert "no backtest" in result.tables["model_forecasts"].note[0]


@pytest.mark.parametrize("publish", ["naive", "best"])
def test_a_refused_model_is_a_failed_row_and_a_warning(publish):
    result = run(series_of(noise(15)), models={"big": TOO_LARGE, "naive": {}}, publish=publish)
    row = result.tables["models"].query("model == 'big'").iloc[0]
    assert (row.status, result.published_model) == ("failed", "naive")
    assert row.note in result.warnings[0]
    assert set(result.tables["model_forecasts"].model) == {"naive"}


@pytest.mark.parametrize("publish", ["big", "best"])
def test_a_refusal_of_all_that_could_be_published_fails_the_series(publish):
    with pytest.raises(RefusedError):
        run(series_of(noise(15)), models={"big": TOO_LARGE}, publish=publish)


def test_known_parameters_are_published_where_the_benchmark_is_refused():
    known = {"fixed": {"mean": 9, "ar": [0.6], "sigma2": 0.1}}
    result = run(series_of([9, 8.9]), models={"arma": known})
    assert result.tables["model_forecasts"].forecast[0] == approx(8.94)

"""`nightcast forecast FILE`."""

import io
import json
import subprocess
import sys
from dataclasses import fields

import numba
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import nightcast
from nightcast.cli.forecast_flags import BacktestOptions, DataOptions, FileOptions, ModelOptions
from nightcast.config.files import FileSource
from nightcast.config.job import Shape
from nightcast.config.settings import ForecastSettings
from nightcast.models.auto.model import Auto
from nightcast.models.simple import Walk
from nightcast.models.theta import Theta
from tests.support.cases import ORDERED, dated, seasonal_values

SALES = dated(seasonal_values(), name="sales")
MIXED = "date,good,short,typo\n2020-01,1,,5\n2020-02,3,2,x\n2020-03,2,,4\n2020-04,5,,4\n"


@pytest.fixture
def sales(tmp_path):
    SALES.to_csv(tmp_path / "sales.csv", index_label="date")
    return tmp_path / "sales.csv"


@pytest.fixture
def run(command, tmp_path):
    """Runs the command on a path, or on a file of the given text."""

    def run(file, *flags):
        if isinstance(file, str):
            (tmp_path / "data.csv").write_text(file)
            file = tmp_path / "data.csv"
        return command("forecast", str(file), *flags)

    return run


def test_the_default_gives_the_apis_forecast_and_says_what_was_read(run, sales):
    status, out, err = run(sales, "--format", "csv")
    printed, expected = pd.read_csv(io.StringIO(out)), nightcast.forecast(SALES).table
    assert status == 0
    assert list(printed.columns) == list(expected.columns)
    assert printed[ORDERED].to_numpy() == approx(expected[ORDERED].to_numpy())
    assert (printed.series_id[0], printed.target_date[0]) == ("sales", "2008-01-01")
    read = "Read sales.csv: sales, monthly, 2000-01-01 to 2007-12-01, 96 values, no gaps."
    assert err.splitlines()[0] == read
    assert [path.name for path in sales.parent.iterdir()] == ["sales.csv"]


def test_the_table_leaves_the_specification_to_standard_error(run, sales):
    _, out, err = run(sales, "--model", "arma", "--horizon", "2")
    assert out.split()[:3] == ["series_id", "model", "origin_date"]
    assert len(out.splitlines()) == 4
    assert "monthly dummies" in err and "dummies" not in out


def test_only_a_series_that_ended_long_ago_is_called_stale(run, sales):
    assert "sales is stale: its forecast follows on from 2007-12-01" in run(sales)[2]
    to_this_month = pd.period_range(end=pd.Timestamp.today(), periods=len(SALES), freq="M")
    SALES.set_axis(to_this_month.to_timestamp()).to_csv(sales)
    status, _, err = run(sales)
    assert (status, "stale" in err) == (0, False)


def test_json_holds_numbers_dates_and_nulls(run, sales):
    (row,) = json.loads(run(sales, "--model", "naive", "--horizon", "1", "--format", "json")[1])
    assert row["forecast"] == approx(SALES.iloc[-1])
    assert (row["origin_date"], row["is_fallback"], row["note"]) == ("2007-12-01", False, None)


def test_bad_series_spare_the_rest_and_make_the_status_1(run):
    status, out, err = run(MIXED, "--format", "csv")
    assert status == 1
    assert set(pd.read_csv(io.StringIO(out)).series_id) == {"good"}
    assert "error: short: a forecast needs at least 3" in err
    assert "error: typo: The value 'x'" in err and "--missing" in err
    assert "warning: Forecast of good by a fallback for auto" in err


def test_many_series_keep_their_order_and_match_their_lone_forecasts(run):
    frame = pd.DataFrame({name: dated(seasonal_values(60, ord(name))) for name in "dcba"})
    text, flags = frame.to_csv(index_label="date"), ("--horizon", "1", "--format", "json")
    together = json.loads(run(text, *flags)[1])
    assert together == [json.loads(run(text, "--column", name, *flags)[1])[0] for name in "dcba"]


def test_worker_processes_print_what_one_process_does(run, monkeypatch):
    frame = pd.DataFrame({f"s{seed}": dated(seasonal_values(48, seed)) for seed in range(30)})
    frame["short"] = frame["s0"].tail(2)
    text, flags = frame.to_csv(index_label="date"), ("--model", "theta", "--format", "csv")
    alone = run(text, *flags, "--workers", "1")[1]
    monkeypatch.setattr(Theta, "fit", None)  # now only another process can fit
    status, out, err = run(text, *flags, "--workers", "2")
    assert (status, out) == (1, alone)
    assert "error: short: a forecast needs at least 3" in err


def test_an_ambiguous_file_names_the_flag_that_settles_it(run):
    text = "date,y\n01/02/2020,1\n02/02/2020,2\n03/02/2020,4\n"
    status, _, err = run(text)
    assert status == 2 and "--day-first" in err
    assert "y, daily" in run(text, "--day-first")[2]
    assert "y, monthly" in run(text, "--month-first")[2]


def test_every_key_of_the_file_source_is_a_flag():
    flags = {field.name for field in fields(FileOptions)}
    assert flags == FileSource.model_fields.keys() - {"source", "path", "column"}


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("", [], "Cannot read"),
        (MIXED, ["--column", "short"], "short: a forecast needs at least 3"),
        (MIXED, ["--column", "goood"], "Did you mean 'good'"),
        (MIXED, ["--horizon", "0"], "--horizon: must be from 1"),
        (MIXED, ["--model", "arima"], "--model:"),
        (MIXED, ["--workers", "0"], "--workers must be 1 or more"),
        (MIXED, ["--decimal", "x"], "--decimal:"),
        (MIXED, ["--aggregate", "sum"], "--aggregate: has no effect without --per"),
        (MIXED, ["--fill-gaps", "1"], "--fill-gaps: has no effect"),
        (MIXED, ["--per", "decade"], "--per:"),
        (MIXED, ["--column", "good", "--per", "week"], "--per: the series is monthly"),
        (MIXED, ["--column", "good", "--start", "2030"], "between --start and --end"),
        (MIXED, ["--event", "strike,soon"], "--event"),
        (MIXED, ["--set", "p"], "--set: 'p' has no key"),
        (MIXED, ["--related", "goood"], "--related:"),
        (MIXED, ["--related", "good", "--model", "ets"], "--related: no model uses them"),
        (MIXED, ["--chart", "chart.png"], "--chart writes HTML"),
        ("date,a,b\n2020-01,1,2\n2020-02,3,4\n", [], "None of the 2 series"),
    ],
)
def test_a_refusal_is_a_sentence_with_status_2_and_no_output(run, text, flags, message):
    status, out, err = run(text, *flags)
    assert (status, out) == (2, "")
    assert message in err.splitlines()[-1]


def test_a_compile_is_explained_once_and_only_when_it_happens(run, sales, monkeypatch):
    def compile_and_fit(_, known):
        for number in (1, 1.0):
            numba.njit(lambda x: x)(number)
        return Walk().fit(known.series)

    run(sales)
    assert "Compiling" not in run(sales)[2]
    monkeypatch.setattr(Auto, "fit", compile_and_fit)
    assert run(sales)[2].count("Compiling") == 1


def test_the_default_path_imports_nothing_slow(sales):
    script = (
        "import sys; from nightcast.cli.main import main; "
        "print(main(['forecast', sys.argv[1]]), *sys.modules)"
    )
    out = subprocess.check_output([sys.executable, "-c", script, sales], text=True)
    status, *loaded = out.splitlines()[-1].split()
    assert status == "0"
    assert not {"duckdb", "plotly", "prefect", "scipy.stats", "statsmodels"} & set(loaded)


def printed(run, file, flags):
    status, out, err = run(file, *flags.split(), "--format", "csv")
    assert status == 0, err
    return pd.read_csv(io.StringIO(out))


def test_every_key_of_a_series_is_a_flag():
    groups = (DataOptions, ModelOptions, BacktestOptions)
    flags = {field.name for group in groups for field in fields(group)}
    others = {"horizon", "levels", "models", "publish", "events", "predictors"}
    assert {*Shape.model_fields, *ForecastSettings.model_fields} - others <= flags


@pytest.mark.parametrize(
    ("flags", "data", "keys"),
    [
        ("--start 2002 --end 2006-06", SALES["2002":"2006-06"], {}),
        ("--frequency q --aggregate sum", SALES.resample("QS").sum(), {}),
        ("--adjusted --transform log", SALES, {"adjusted": True, "transform": "log"}),
        ("--bounds -inf,101 --detect false", SALES, {"bounds": (None, 101), "detect": False}),
        (
            "--model arma --set p=[1,2] --set q=0,trend=1",
            SALES,
            {"model": "arma", "p": [1, 2], "q": 0, "trend": 1},
        ),
        (
            "--event closure,2008-02,end=2008-03,effect=-40%",
            SALES,
            {
                "events": [
                    {"name": "closure", "date": "2008-02", "end": "2008-03", "effect": "-40%"}
                ]
            },
        ),
    ],
)
def test_flags_mean_what_the_python_arguments_do(run, sales, flags, data, keys):
    expected = nightcast.forecast(data, **keys).table[ORDERED].to_numpy()
    assert printed(run, sales, flags)[ORDERED].to_numpy() == approx(expected)
    assert not np.array_equal(expected, nightcast.forecast(SALES).table[ORDERED].to_numpy())


def test_this_years_total_counts_the_months_observed(run, sales):
    flags = "--end 2007-11 --model naive --transform none --levels 50"
    [month, *_] = printed(run, sales, flags).itertuples()
    [year, *_] = printed(run, sales, f"{flags} --per year --aggregate sum").itertuples()
    known, spread = SALES["2007-01":"2007-11"].sum(), SALES[:"2007-11"].diff().std()
    assert month.upper_50 - month.forecast == approx(0.6745 * spread, rel=0.05)
    assert year.target_date == "2007-01-01"
    assert (year.lower_50, year.upper_50) == approx(
        (known + month.lower_50, known + month.upper_50)
    )


def test_growth_is_printed_and_drawn(run, sales, tmp_path):
    level = printed(run, sales, "--model drift")
    growth = printed(run, sales, "--model drift --measure pc1 --chart growth.html")
    assert growth.upper_95[0] == approx(100 * (level.upper_95[0] / SALES["2007-01-01"] - 1))
    page = (tmp_path / "growth.html").read_text("utf-8")
    assert "sales: monthly growth yoy" in page and "95% interval" in page
    assert '<script src="http' not in page


def test_related_series_come_from_columns_or_other_files(run, tmp_path):
    rng = np.random.default_rng(0)
    early = dated(100 + rng.normal(size=121).cumsum(), name="early")
    late = (early + 0.1 * rng.normal(size=121)).rename("late")[:-1]
    early.to_csv(tmp_path / "early.csv", index_label="date")
    text = pd.concat([late, early], axis=1, sort=True).to_csv(index_label="date")
    expected = nightcast.forecast(late, 1, related=[early]).table.forecast[0]
    assert expected != approx(nightcast.forecast(late, 1).table.forecast[0])
    for place in ("early", "*", "early.csv", "early.csv:early"):
        found = printed(run, text, f"--column late --horizon 1 --related {place}")
        assert found.forecast[0] == approx(expected)


def test_a_backtest_shows_its_scores(run, sales):
    flags = "--model drift --holdout 6 --window 30"
    expected = nightcast.forecast(SALES, model="drift", holdout=6, window=30).accuracy
    assert list(printed(run, sales, f"{flags} --scores").rmse) == approx(list(expected.rmse))
    assert f"{expected.rmse[expected.horizon.isna()].iloc[0]:.6g}" in run(sales, *flags.split())[2]

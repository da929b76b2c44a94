"""`nightcast forecast FILE`."""

import io
import json
import subprocess
import sys
from dataclasses import fields

import numba
import pandas as pd
import pytest
from pytest import approx

import nightcast
from nightcast.cli.forecast import FileOptions
from nightcast.config.files import FileSource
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
    SALES.set_axis(pd.date_range(end="today", periods=96, freq="MS")).to_csv(sales)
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

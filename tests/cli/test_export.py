import csv
import datetime as dt
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from python_calamine import CalamineWorkbook

from nightcast.cli.main import main
from nightcast.storage import export_formats
from tests.support.nights import rows
from tests.support.showcase import ODD_ID, ODD_MODEL, ODD_TITLE


@pytest.fixture
def export(database):
    return lambda *arguments: main(["export", "--db", str(database), *arguments])


def read_csv(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def read_sheet(path, name):
    return CalamineWorkbook.from_path(path).get_sheet_by_name(name).to_python()


def test_the_default_is_the_forecasts_as_csv_with_every_digit(export, database, capsys):
    assert export() == 0
    assert Path(capsys.readouterr().out.strip()) == Path("export/forecasts.csv")
    saved = [
        (row["target_date"], float(row["forecast"])) for row in read_csv("export/forecasts.csv")
    ]
    assert saved == rows(database, "SELECT target_date::VARCHAR, forecast FROM forecasts")


def test_parquet_holds_every_view_exactly(export, database):
    assert export("--all", "--format", "parquet") == 0
    views = [view for (view,) in rows(database, "SHOW TABLES")]
    assert sorted(path.stem for path in Path("export").iterdir()) == sorted(views)
    for view in views:
        saved = [tuple(row.values()) for row in pq.read_table(f"export/{view}.parquet").to_pylist()]
        assert saved == rows(database, f"FROM {view}"), view


def test_a_workbook_has_typed_cells_and_a_glossary(export, database):
    assert export("observations", "RUNS", "as_of_forecasts", "--out", "all.xlsx") == 0
    observations = read_sheet("all.xlsx", "observations")
    assert observations[0] == ["series_id", "date", "value", "is_filled"]
    assert len(observations) - 1 == len(rows(database, "FROM observations"))
    assert ["short", dt.date(2023, 12, 1), 213, False] in observations
    assert ["ancient", "1201-01-01"] in [row[:2] for row in observations]
    assert read_sheet("all.xlsx", "runs")[1][:2] == [1, dt.datetime(2024, 1, 10, 2)]
    assert len(read_sheet("all.xlsx", "as_of_forecasts")) == 1
    [meaning] = [row[2] for row in read_sheet("all.xlsx", "glossary") if row[1] == "value"]
    assert "gap" in meaning


def test_text_never_becomes_a_formula(export):
    for out in ("odd", "odd.xlsx"):
        assert export("series", "forecasts", "--series", ODD_ID, "--out", out) == 0
    assert [row[:2] for row in read_sheet("odd.xlsx", "series")[1:]] == [[ODD_ID, ODD_TITLE]]
    first = read_csv("odd/forecasts.csv")[0]
    assert (first["series_id"], first["model"]) == (f"'{ODD_ID}", f"'{ODD_MODEL}")


def test_a_view_too_long_for_a_spreadsheet_leaves_the_old_file(export, monkeypatch, capsys):
    Path("old.xlsx").write_text("yesterday's")
    monkeypatch.setattr(export_formats, "_MOST_ROWS", 100)
    assert export("observations", "--out", "old.xlsx") == 2
    assert "--format parquet" in capsys.readouterr().err
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"old.xlsx": "yesterday's"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["forcasts"], 'Did you mean "forecasts"?'),
        (["--series", "sale"], 'Did you mean "sales"?'),
        (["series", "--all"], "not both"),
        (["series", "runs", "--out", "two.csv"], "can hold one view"),
        (["--out", "a.csv", "--format", "xlsx"], "does not match"),
        (["--out", "a.json"], "a .csv, .parquet or .xlsx file"),
    ],
)
def test_bad_usage_writes_nothing(export, arguments, message, capsys):
    assert export(*arguments) == 2
    assert message in capsys.readouterr().err
    assert list(Path().iterdir()) == []


def test_an_unwritable_place_is_explained(export, capsys):
    Path("plain").write_text("")
    assert export("--out", "plain/forecasts.csv") == 1
    assert "Cannot export to plain" in capsys.readouterr().err


def test_a_measure_and_its_period_narrow_the_measures(export, database):
    assert export("--measure", "pch", "--per", "year", "--out", "growth.csv") == 0
    sql = "SELECT forecast FROM forecast_measures WHERE measure = 'growth' AND frequency = 'annual'"
    saved = [(float(row["forecast"]),) for row in read_csv("growth.csv")]
    assert saved == rows(database, sql) != []
    assert export("forecasts", "--measure", "growth") == export("--measure", "grwth") == 2


def test_a_workbook_of_everything_leaves_out_bulky_views(export, monkeypatch, capsys):
    monkeypatch.setattr("nightcast.storage.export._MOST_BULKY_ROWS", 10)
    assert export("--all", "--series", "sales", "--out", "all.xlsx") == 0
    sheets = CalamineWorkbook.from_path("all.xlsx").sheet_names
    assert "forecast_measures" in sheets and "forecast_quantiles" not in sheets
    assert "forecast_quantiles is left out" in capsys.readouterr().err

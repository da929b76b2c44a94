"""What the commands print under a narrow locale, and when text looks like a formula."""

import csv
import io
import json
import sys

import pandas as pd
import pytest

from nightcast.cli.main import main
from tests.support.project import Project, monthly


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("published"))
    project.save("odd", pd.DataFrame({"=1+1": -monthly(), "香港": monthly()}))
    project.configure(odd='source = "file"\npath = "odd.csv"\ncolumn = "*"')
    project.run()
    return project


@pytest.fixture
def printed(published, monkeypatch, capsys):
    """Runs a command with its output redirected, and gives the bytes and the warnings."""
    monkeypatch.chdir(published.folder)

    def run(*arguments, encoding="utf-8"):
        with monkeypatch.context() as patch:
            patch.setattr("sys.stdout", io.TextIOWrapper(io.BytesIO(), encoding))
            assert main(arguments) == 0
            return sys.stdout.buffer.getvalue(), capsys.readouterr().err

    return run


def cells(output):
    return list(csv.reader(io.StringIO(output.decode(), newline="")))


FORECAST = ("forecast", "odd.csv", "--model", "drift", "--horizon", "1")
NAMES = ("sql", "SELECT series_id, forecast FROM forecasts WHERE horizon = 1")


@pytest.mark.parametrize("command", [NAMES, FORECAST])
def test_csv_warns_of_a_formula_and_spreadsheet_guards_it(printed, command):
    output, warnings = printed(*command, "--format", "csv")
    assert [row[0] for row in cells(output)] == ["series_id", "=1+1", "香港"]
    assert "'=1+1' as a formula" in warnings

    safe, warnings = printed(*command, "--format", "spreadsheet")
    assert b",-" in safe, "a negative number stays a number"
    assert safe == output.replace(b"=1+1", b"'=1+1")
    assert "formula" not in warnings


def test_a_negative_number_is_no_formula(printed):
    assert printed("sql", "SELECT -1.5 AS x", "--format", "csv") == (b"x\n-1.5\n", "")


def test_neither_a_heading_nor_a_line_break_lets_a_formula_through(printed):
    query = "SELECT 'a' || chr(13) || '=1' AS \"@x\", chr(9) || '+1' AS y"
    output, _ = printed("sql", query, "--format", "spreadsheet")
    assert cells(output) == [["'@x", "y"], ["a\r=1", "'\t+1"]]


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
@pytest.mark.parametrize("command", [NAMES, FORECAST, ("run", "--dry-run")])
def test_a_table_escapes_what_the_locale_lacks(printed, monkeypatch, command, encoding):
    monkeypatch.setattr("nightcast.cli.run.prepare_process", lambda is_verbose: None)
    _, rule, _, row = printed(*command, encoding=encoding)[0].splitlines()
    assert row.split()[0] == rb"\u9999\u6e2f"
    assert len(rule.split()[0]) == len(row.split()[0])


def test_a_message_escapes_it_too(printed, tmp_path):
    output, _ = printed("export", "--out", str(tmp_path / "é香.csv"), encoding="cp1252")
    assert output.endswith(b"\xe9\\u9999.csv\n")


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_data_loses_no_character(printed, encoding):
    output, warnings = printed(*NAMES, "--format", "csv", encoding=encoding)
    assert output == printed(*NAMES, "--format", "csv")[0]
    assert "in UTF-8" in warnings
    records = json.loads(printed(*NAMES, "--format", "json", encoding=encoding)[0])
    assert records[1]["series_id"] == "香港"
    assert printed("check", "--schema", encoding=encoding)[0] == printed("check", "--schema")[0]


def test_csv_stays_in_a_locale_that_can_hold_it(printed):
    assert printed("sql", "SELECT 'é' AS x", "--format", "csv", encoding="cp1252") == (
        b"x\n\xe9\n",
        "",
    )


def test_a_query_may_hold_what_the_locale_cannot_decode(printed, capsys):
    as_python_gives_it = "SELECT '香' AS x".encode().decode("ascii", "surrogateescape")
    assert cells(printed("sql", as_python_gives_it, "--format", "csv")[0]) == [["x"], ["香"]]
    assert main(["sql", "SELECT '\udce9'"]) == 2
    assert "not valid text" in capsys.readouterr().err

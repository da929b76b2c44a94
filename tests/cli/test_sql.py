"""`nightcast sql`."""

import csv
import io
import json
import signal

import psutil
import pytest

from nightcast.cli.main import main
from tests.support.processes import finish, wait_until
from tests.support.project import Project, from_file


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("published"))
    project.run()
    return project


@pytest.fixture
def sql(published, monkeypatch, capsys):
    monkeypatch.chdir(published.folder)
    return lambda *arguments: (main(["sql", *arguments]), *capsys.readouterr())


def test_csv_and_json_keep_every_digit(sql, published):
    query = "SELECT forecast, target_date, note FROM forecasts LIMIT 1"
    [(value, _, _)] = published.rows(query)
    record = {"forecast": value, "target_date": "2023-01-01", "note": None}
    assert json.loads(sql(query, "--format", "json")[1]) == [record]
    lines = list(csv.reader(io.StringIO(sql(query, "--format", "csv")[1])))
    assert lines == [list(record), [repr(value), "2023-01-01", ""]]


def test_an_empty_table_says_so(sql):
    assert sql("SELECT 1 AS one WHERE false")[2] == "No rows.\n"


def test_the_table_is_plain_and_keeps_escapes_from_the_terminal(sql):
    query = "-- a comment\nSELECT chr(27) || '[2J' AS text, 1 / 3 AS third"
    assert sql(query) == (0, "text        third\n-------  --------\n\\x1b[2J  0.333333\n", "")


@pytest.mark.parametrize(
    "query",
    [
        "",
        "SELEC 1",
        "FROM forcasts",
        "DROP VIEW forecasts",
        "COPY forecasts TO 'out.csv'",
        "FROM read_csv('a.csv')",
        "SET enable_external_access = true",
    ],
)
def test_a_bad_or_writing_query_is_refused(sql, published, query):
    before = {path: path.read_bytes() for path in published.folder.iterdir()}
    status, output, errors = sql(query)
    assert (status, output) == (2, "")
    assert errors.startswith("error: The query")
    assert {path: path.read_bytes() for path in published.folder.iterdir()} == before


def test_the_database_comes_from_the_config_or_is_said_to_be_missing(project, monkeypatch, capsys):
    monkeypatch.chdir(project.folder)
    project.configure('database = "out/mine.duckdb"', a=from_file("a"))
    assert main(["sql", "FROM series"]) == 2
    assert "Run `nightcast run` first" in capsys.readouterr().err
    project.run()
    assert main(["sql", "FROM series"]) == 0
    assert main(["sql", "FROM series", "--db", "out/mine-warehouse.duckdb"]) == 2


def test_a_broken_config_locks_no_reader_out(project, monkeypatch, capsys):
    monkeypatch.chdir(project.folder)
    project.run()
    project.configure(a=from_file("a", "horizn = 3"))
    assert main(["sql", "FROM series"]) == 0
    project.config.write_text("[series.a")
    assert main(["sql", "FROM series"]) == 2
    assert "name the database with --db" in capsys.readouterr().err
    assert main(["sql", "FROM series", "--db", "a.csv"]) == 2


def test_ctrl_c_stops_an_endless_query(published, family):
    endless = "SELECT count(*) FROM range(1e15::BIGINT) WHERE hash(range) = 1"
    process = family.start("sql", endless, "--db", published.database)
    wait_until(lambda: psutil.Process(process.pid).cpu_times().user > 2, "the query to be running")
    process.send_signal(signal.SIGINT)
    outcome = finish(process)
    assert (outcome.returncode, outcome.stderr) == (-signal.SIGINT, "")

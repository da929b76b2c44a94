"""What a user stored with the release opens whole, and carries on."""

import json
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from types import SimpleNamespace

import duckdb
import pandas as pd
import pytest

HISTORY_VIEWS = (
    *("observation_history", "forecast_history", "track_record", "forecast_changes"),
    *("as_of_forecasts", "runs"),
)
SERIES = ["north", "orders", "quarterly_sales", "sales", "south", "stock"]
RUN = """
import json, sys, nightcast
summary = nightcast.run(workers=1)
print(json.dumps({name: getattr(summary, name) for name in sys.argv[1:]}, default=str))
"""


def query(database, sql):
    config = {"autoinstall_known_extensions": False}
    with duckdb.connect(database, read_only=True, config=config) as connection:
        return connection.execute(sql).fetchall()


def columns(database, view):
    return [(name, kind) for name, kind, *_ in query(database, f"DESCRIBE {view}")]


def python(folder, *arguments, **variables):
    command = [sys.executable, *arguments]
    environment = os.environ | variables
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def nightcast(folder, *arguments):
    return python(folder, "-m", "nightcast", *arguments)


@pytest.fixture(scope="module")
def upgraded(release, released_project, prefect_server, tmp_path_factory):
    """Today's first run on the same data, and its second with one more month of sales.

    A file is known by its path, so they run where the release did, which is then put back.
    """
    folder, kept = released_project, tmp_path_factory.mktemp("upgraded")
    documented = re.findall(r"summary\.(\w+)", (release.folder / "docs/python.md").read_text())
    shutil.copytree(folder, kept / "released")
    try:
        summary = python(folder, "-c", RUN, *documented, PREFECT_API_URL=prefect_server.url)
        first = shutil.copy(folder / "nightcast.duckdb", kept / "first.duckdb")
        with (folder / "sales.csv").open("a") as sales:
            sales.write("2023-07-01,123.45\n")
        python(folder, "-m", "nightcast", "run", PREFECT_API_URL=prefect_server.url)
    finally:
        folder.rename(kept / "upgraded")
        (kept / "released").rename(folder)
    second = kept / "upgraded/nightcast.duckdb"
    return SimpleNamespace(summary=json.loads(summary), first=first, second=second)


def test_the_release_left_every_kind_of_history(old_database):
    for view in HISTORY_VIEWS:
        assert query(old_database, f"FROM {view}"), view
    assert query(old_database, "FROM observation_history WHERE valid_to IS NOT NULL")
    assert query(old_database, "FROM track_record WHERE first_actual <> actual")
    scored = query(old_database, "SELECT DISTINCT series_id FROM track_record")
    assert {("closed",), ("quarterly_sales",), ("stock",)} <= set(scored)
    assert query(old_database, "SELECT series_id FROM series") == [(name,) for name in SERIES]


def test_sql_reads_the_old_files(released_project, old_database):
    sql = "SELECT series_id, forecast FROM forecast_history"
    rows = json.loads(nightcast(released_project, "sql", sql, "--format", "json"))
    assert [tuple(row.values()) for row in rows] == query(old_database, sql)


def test_status_reads_the_old_files(released_project):
    shown = nightcast(released_project, "status")
    assert "run 6" in shown
    assert "6 ok" in shown


def test_the_digest_reads_the_old_files(released_project):
    shown = nightcast(released_project, "digest", "--since", "2000")
    assert re.search(r"^  sales: .* (rose|fell) from ", shown, re.M), shown


def test_report_reads_the_old_files(released_project, tmp_path):
    nightcast(released_project, "report", "--out", str(tmp_path))
    overview = (tmp_path / "index.html").read_text(encoding="utf-8")
    assert [name for name in SERIES if name not in overview] == []


def test_export_reads_the_old_files(released_project, old_database, tmp_path):
    nightcast(released_project, "export", "--all", "--out", str(tmp_path))
    for (view,) in query(old_database, "SHOW TABLES"):
        assert len(pd.read_csv(tmp_path / f"{view}.csv")) == len(
            query(old_database, f"FROM {view}")
        )


def test_a_dry_run_reads_the_old_files_and_changes_neither(released_project):
    before = {path: path.read_bytes() for path in released_project.glob("*.duckdb")}
    shown = nightcast(released_project, "run", "--dry-run")
    assert sorted(line.split()[0] for line in shown.splitlines()[-len(SERIES) :]) == SERIES
    assert len(before) == 2
    assert [path for path, content in before.items() if path.read_bytes() != content] == []


def released_rows(old_database, database, view):
    names = ", ".join(f'"{name}"' for name, _ in columns(old_database, view))
    return Counter(map(repr, query(database, f"SELECT {names} FROM {view}")))


@pytest.mark.parametrize("view", HISTORY_VIEWS)
def test_every_row_of_history_is_kept(old_database, upgraded, view):
    old = released_rows(old_database, old_database, view)
    for database in (upgraded.first, upgraded.second):
        assert not old - released_rows(old_database, database, view)


@pytest.mark.parametrize("view", ["observations", "observation_history", "track_record"])
def test_the_upgrade_books_no_revision_and_scores_nothing_twice(old_database, upgraded, view):
    old = released_rows(old_database, old_database, view)
    assert released_rows(old_database, upgraded.first, view) == old


def test_the_releases_forecasts_are_scored_when_their_month_arrives(upgraded):
    sql = "SELECT run_id, actual FROM track_record WHERE target_date = '2023-07-01'"
    assert {(3, 123.45), (5, 123.45)} <= set(query(upgraded.second, sql))


def test_every_view_begins_with_its_released_columns(old_database, upgraded):
    for (view,) in query(old_database, "SHOW TABLES"):
        old = columns(old_database, view)
        assert columns(upgraded.second, view)[: len(old)] == old, view


def test_a_runs_summary_has_its_documented_attributes(old_database, upgraded):
    summary = dict(upgraded.summary)
    # Whether the release's results are reused depends on ENGINE_VERSION.
    assert summary.pop("series_fitted") in (0, len(SERIES))
    assert summary == {"status": "ok", "failed": {}, "database": str(old_database)}

"""The snapshot: whole or not at all, described, and readable by old and current DuckDB."""

import datetime as dt
import json
import os
import stat
import subprocess
import sys
from pathlib import Path

import duckdb
import pandas as pd
import pytest

from docs.tables import render
from nightcast.storage import snapshot, views
from nightcast.tables import VIEWS
from tests.support.nights import rows
from tests.support.processes import finish
from tests.support.project import Project, from_file, monthly

ROOT = Path(__file__).parents[2]
READ_EVERY_VIEW = """
import duckdb, json, sys
connection = duckdb.connect(sys.argv[1], read_only=True)
views = connection.execute("SELECT view_name FROM duckdb_views() WHERE NOT internal").fetchall()
content = {view: connection.execute(f"FROM {view} ORDER BY ALL").fetchall() for (view,) in views}
print(json.dumps([duckdb.__version__, content], default=str))
"""
HOLD_OPEN = """
import duckdb, sys
connection = duckdb.connect("nightcast.duckdb", read_only=True)
while True:
    print(connection.execute("SELECT max(origin_date) FROM forecasts").fetchall()[0][0], flush=True)
    if not sys.stdin.readline():
        break
"""
RUN_WITH_FILES_LIMITED = """
import resource, sys
sys.path.insert(0, sys.argv[1])
from nightcast.errors import StorageError
from tests.support.nights import run_night
for kilobytes in (0, 4, 1024):
    resource.setrlimit(resource.RLIMIT_FSIZE, (1024 * kilobytes, resource.RLIM_INFINITY))
    try:
        run_night("nightcast.toml")
    except StorageError as error:
        print(error)
"""


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    """A database with a row in every view."""
    project = Project(tmp_path_factory.mktemp("full"))
    event = 'events = [{ name = "shock", date = 2022-06-01 }]'
    project.configure(
        a=from_file("a", f'models = ["auto", "arma"]\n{event}\nrelated = "c"'),
        b=from_file("b"),
        c=from_file("c", "forecast = false"),
        top="[scenarios.up]\nc = { 2026-03 = 150 }",
    )
    for months, night in ((72, "2026-01-05"), (73, "2026-02-05")):
        data = monthly(months, seed=1)
        data["2022-06-01"] += 40
        project.save("a", data)
        project.save("c", monthly(months + 1, seed=2))
        data.iloc[-1] *= 1000
        project.save("b", data)
        project.run(at=night)
    project.run(as_of=dt.date(2026, 1, 31), at="2026-02-06")
    return project.database


def every_view(python, database):
    command = [python, "-c", READ_EVERY_VIEW, database]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def test_every_view_has_rows_and_no_nan(full):
    _, found = every_view(sys.executable, full)
    assert [view for view, content in found.items() if not content] == []
    json.dumps(found, allow_nan=False)


def test_duckdb_1_1_reads_the_same_rows(full):
    python = os.environ.get("NIGHTCAST_TEST_OLD_DUCKDB")
    if not python:
        pytest.skip("NIGHTCAST_TEST_OLD_DUCKDB does not name a Python with DuckDB 1.1")
    version, found = every_view(python, full)
    assert version.startswith("1.1.")
    assert found == every_view(sys.executable, full)[1]


def test_every_view_and_column_is_described_and_the_page_is_current(full):
    described = "SELECT bool_and(length(comment) > 0 AND comment IS NOT NULL) FROM {} {}"
    for catalog in ("duckdb_views()", "duckdb_columns()"):
        where = "WHERE schema_name = 'main' AND NOT internal"
        assert rows(full, described.format(catalog, where)) == [(True,)]
    for name, view in VIEWS.items():
        found = [row[:2] for row in rows(full, f"DESCRIBE {name}")]
        assert found == [(column.name, column.sql_type) for column in view.columns]
    page = (ROOT / "docs/tables.md").read_text("utf-8")
    assert page == render(page), "run `make docs`"


def test_the_snapshot_is_read_only_and_works_under_any_alias(full):
    assert stat.S_IMODE(full.stat().st_mode) == 0o444
    with duckdb.connect() as connection:
        connection.execute(f"ATTACH '{full}' AS theirs (READ_ONLY)")
        assert connection.execute("FROM theirs.track_record").fetchall()


def test_an_open_reader_blocks_nothing_and_keeps_its_data(project, family):
    project.run()
    reader = family.python("-c", HOLD_OPEN, stdin=subprocess.PIPE)
    assert reader.stdout.readline() == "2022-12-01\n"
    project.save("a", monthly(37, seed=1))
    project.run()
    assert project.column("SELECT max(origin_date)::TEXT FROM forecasts") == ["2023-01-01"]
    assert reader.communicate("again\n")[0] == "2022-12-01\n"


@pytest.mark.parametrize("harm", [Path.unlink, lambda path: path.write_bytes(b"rubbish")])
def test_an_unchanged_night_rebuilds_a_snapshot_that_was_lost_or_altered(project, harm):
    project.run()
    forecasts = project.forecasts()
    project.database.chmod(0o644)
    harm(project.database)
    project.run()
    assert project.forecasts() == forecasts


def test_a_full_disk_leaves_the_last_forecasts_and_the_next_run_recovers(project, family):
    project.run()
    published = project.database.read_bytes()
    project.save("a", monthly(37, seed=1))
    outcome = finish(family.python("-B", "-c", RUN_WITH_FILES_LIMITED, ROOT))
    assert outcome.stdout.count("What was published is unchanged") == 3, outcome.stderr
    assert project.database.read_bytes() == published
    assert project.health() == 1
    project.run()
    assert project.column("SELECT max(origin_date)::TEXT FROM forecasts") == ["2023-01-01"]
    assert project.health() == 0


@pytest.mark.parametrize("name", ['it\'s a "base".db', "snapshot.duckdb", "預測/main"])
def test_any_path_can_hold_the_database(project, name):
    database = project.run(db=project.folder / name).database
    assert snapshot.query(database, "SELECT count(*) FROM forecasts").rows == [(6,)]


def test_a_read_only_draft_left_behind_blocks_nothing_even_by_windows_rules(project, monkeypatch):
    unlink = Path.unlink

    def as_on_windows(path, missing_ok=False):
        if path.exists() and not path.stat().st_mode & stat.S_IWUSR:
            raise PermissionError("Access is denied")
        unlink(path, missing_ok)

    monkeypatch.setattr(Path, "unlink", as_on_windows)
    (project.folder / ".nightcast.duckdb.tmp").touch(0o444)
    assert project.run().status == "ok"


def test_replacing_one_series_in_the_last_snapshot_gives_what_a_fresh_one_has(project, monkeypatch):
    wide = pd.DataFrame({f"s{seed}": monthly(37, seed) for seed in range(8)})
    project.save("wide", wide[:36])
    project.configure(all=from_file("wide", 'column = "*"'))
    project.run(at="2023-01-10")
    wide.iloc[-1, 1:] = None
    wide["s0"] *= 2
    project.save("wide", wide)
    with monkeypatch.context() as patch:
        patch.delattr(views, "create_views")  # which only a fresh snapshot needs
        project.run(at="2023-02-10")
    updated = {view: project.rows(f"FROM {view}") for view in VIEWS if view != "runs"}
    assert updated["track_record"]
    project.database.unlink()
    project.run(at="2023-02-11")
    assert {view: project.rows(f"FROM {view}") for view in updated} == updated

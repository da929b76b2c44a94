"""The warehouse outlives versions of the code."""

import hashlib
import signal
from pathlib import Path

import duckdb
import pytest

from nightcast.errors import ConfigError, StorageError
from nightcast.storage import upkeep, warehouse
from nightcast.storage.migrate import Migration, packaged_migrations
from nightcast.tables import RESULT_TABLES, Column
from tests.support.nights import table_sizes
from tests.support.processes import finish
from tests.support.project import from_file, monthly

# A released migration never changes. Add the digest of each new one here.
FROZEN = {1: "4c84b78a65304ce4", 2: "9bb2ad900be226cf"}

# A run as the first release stored it.
FIRST_RELEASE_ROWS = """
INSERT INTO schema_migrations VALUES (1);
INSERT INTO configs VALUES ('c', '[series.old]');
INSERT INTO runs VALUES
    (1, '2024-01-05', '2024-01-05', 'ok', NULL, 1, 0, 0, 0, NULL, '{}', '{}', 'c', NULL);
INSERT INTO editions VALUES
    (1, 1, 'f', '{}', '', 'd', 'An old series', 'Tonnes', NULL, 'monthly', 0, NULL);
INSERT INTO spans VALUES
    (1, '2023-12-01', 6, '2024-01-04', '2024-01-05'), (1, '2023-12-01', 7, '2024-01-05', NULL);
INSERT INTO results VALUES (1, 1, 'k', 1, '{}', 'd', 'monthly', 647, 647, 'naive', 'f', NULL);
INSERT INTO model_forecasts VALUES
    (1, 'naive', '2023-12-01', '2024-01-01', 1, 7, 7, 1, 6, 8, 5, 9, 'naive', false, NULL);
INSERT INTO states VALUES (1, 'old', 'old', 'file', 'ok', NULL, 'f', 'f', 'm', 'b', 1);
"""
KILLED_AFTER = """
import duckdb, os, signal, sys
sys.path.insert(0, sys.argv[1])
from nightcast.storage import upkeep
from tests.support.nights import run_night
upkeep._WASTED_BYTES = upkeep._WASTED_SHARE = -1
execute = duckdb.DuckDBPyConnection.execute
def execute_then_die(connection, sql, *parameters):
    result = execute(connection, sql, *parameters)
    if sys.argv[2] in sql:
        os.kill(os.getpid(), signal.SIGKILL)
    return result
duckdb.DuckDBPyConnection.execute = execute_then_die
run_night("nightcast.toml", series=("a",))
"""


def add_migration(monkeypatch, script):
    released = packaged_migrations()
    later = Migration(released[-1].version + 1, script)
    monkeypatch.setattr(warehouse, "packaged_migrations", lambda: [*released, later])


def test_released_migrations_are_frozen():
    scripts = {each.version: each.script.encode() for each in packaged_migrations()}
    assert {v: hashlib.sha256(script).hexdigest()[:16] for v, script in scripts.items()} == FROZEN


def test_a_warehouse_of_the_first_release_opens_and_takes_later_migrations(project, monkeypatch):
    with duckdb.connect(project.warehouse) as connection:
        connection.execute(packaged_migrations()[0].script)
        connection.execute(FIRST_RELEASE_ROWS)
    add_migration(monkeypatch, "ALTER TABLE histories ADD COLUMN licence VARCHAR")
    assert project.run(series=("a",)).run_id == 2
    assert project.column("SELECT forecast FROM forecasts WHERE series_id = 'old'") == [7]
    assert project.column("SELECT value FROM observation_history WHERE series_id = 'old'") == [6, 7]
    assert table_sizes(project.database)["schema_migrations"] == len(FROZEN) + 1


def test_stored_keys_mean_the_same_in_every_release(project):
    """Were a feed's id to change, every user's series would start their histories again."""
    project.configure(a=from_file("a"))
    project.run()
    with duckdb.connect(project.warehouse, read_only=True) as connection:
        assert connection.execute("SELECT feed, quantity FROM states").fetchall() == [
            ("855704b765226aca652bd94374463f65", "9b15bac39a5b4e90cc7bcee4a9365b07")
        ]


def test_a_migration_that_fails_leaves_no_trace(project, monkeypatch):
    project.run()
    sizes = table_sizes(project.database)
    add_migration(monkeypatch, "DROP TABLE spans; SELECT error('it broke')")
    with pytest.raises(StorageError, match="it broke"):
        project.run()
    assert table_sizes(project.database) == sizes


def test_a_warehouse_from_a_newer_version_is_refused_untouched(project):
    project.run()
    with duckdb.connect(project.warehouse) as connection:
        connection.execute("INSERT INTO schema_migrations VALUES (999)")
    files = project.warehouse.read_bytes(), project.database.read_bytes()
    with pytest.raises(ConfigError, match="newer Nightcast"):
        project.run()
    assert (project.warehouse.read_bytes(), project.database.read_bytes()) == files


@pytest.mark.parametrize("name", ["database", "warehouse"])
def test_somebody_elses_database_is_never_replaced(project, name):
    path = getattr(project, name)
    with duckdb.connect(path) as connection:
        connection.execute("CREATE TABLE precious AS SELECT 1")
    content = path.read_bytes()
    with pytest.raises(ConfigError, match="choose another database"):
        project.run()
    assert path.read_bytes() == content


def test_a_file_that_only_shares_the_databases_stem_is_never_replaced(project):
    for _ in range(2):
        project.run(db=project.folder / "nightcast.db")
    with pytest.raises(ConfigError, match="did not publish"):
        project.run(db=project.config)


def test_a_newly_declared_column_or_table_needs_no_migration(project, monkeypatch):
    project.run()
    extra = (Column("extra", "DOUBLE", "A new number."),)
    monkeypatch.setitem(RESULT_TABLES, "models", RESULT_TABLES["models"] + extra)
    monkeypatch.setitem(RESULT_TABLES, "novelties", extra)
    with warehouse.open_warehouse(project.database) as connection:
        assert connection.sql("SELECT DISTINCT extra FROM models").fetchall() == [(None,)]
        assert connection.table("novelties").columns == ["result_id", "extra"]


def test_only_the_last_few_results_stay_whole_and_all_history_stays(project, monkeypatch):
    monkeypatch.setattr(upkeep, "_WASTED_BYTES", 0)
    project.configure(a=from_file("a"))
    for months in range(36, 42):
        project.save("a", monthly(months, seed=1))
        project.run()
    sizes = table_sizes(project.database)
    assert (sizes["results"], sizes["components"]) == (6, 2 * (39 + 40 + 41))
    assert project.column("SELECT count(*) FROM forecast_history") == [6 * 3]
    project.save("a", monthly(36, seed=1))
    assert project.run().series_fitted == 1
    assert project.column("SELECT count(*) FROM components") == [2 * 36]


@pytest.mark.parametrize("after", ["ADD parents", "INSERT INTO schema_migrations", "COPY FROM"])
def test_a_kill_during_the_upgrade_or_a_compaction_loses_nothing(project, family, after):
    with duckdb.connect(project.warehouse) as connection:
        connection.execute(packaged_migrations()[0].script)
        connection.execute(FIRST_RELEASE_ROWS)
    root = Path(__file__).parents[2]
    assert finish(family.python("-c", KILLED_AFTER, root, after)).returncode == -signal.SIGKILL
    project.run(series=("a",))
    assert project.column("SELECT forecast FROM forecast_history WHERE series_id = 'old'") == [7]
    assert project.column("SELECT value FROM observation_history WHERE series_id = 'old'") == [6, 7]

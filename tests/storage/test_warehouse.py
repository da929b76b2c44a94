"""The warehouse outlives versions of the code."""

import hashlib

import duckdb
import pytest

from nightcast.errors import ConfigError, StorageError
from nightcast.results import TABLE_COLUMNS
from nightcast.storage import warehouse
from nightcast.storage.migrate import Migration, packaged_migrations
from tests.support.nights import table_sizes
from tests.support.project import from_file

# A released migration never changes. Add the digest of each new one here.
FROZEN = {1: "4c84b78a65304ce4"}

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
    add_migration(monkeypatch, "ALTER TABLE editions ADD COLUMN licence VARCHAR")
    assert project.run(series=("a",)).run_id == 2
    assert project.column("SELECT forecast FROM forecasts WHERE series_id = 'old'") == [7]
    assert project.column("SELECT value FROM observation_history WHERE series_id = 'old'") == [6, 7]
    assert table_sizes(project.database)["schema_migrations"] == len(FROZEN) + 1


def test_stored_keys_mean_the_same_in_every_release(project):
    """Were a feed's id to change, every user's series would start their histories again."""
    project.configure(a=from_file("a"))
    project.run()
    with duckdb.connect(project.warehouse, read_only=True) as connection:
        assert connection.execute("SELECT feed, measure FROM states").fetchall() == [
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


def test_the_schema_has_the_columns_that_an_analysis_has(tmp_path):
    with warehouse.open_warehouse(tmp_path / "new.duckdb") as connection:
        for table, columns in TABLE_COLUMNS.items():
            assert connection.table(table).columns == ["result_id", *columns]

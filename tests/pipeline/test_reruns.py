"""A rerun does only what changed."""

import json
import shutil

import pytest

from nightcast.errors import ConfigError
from nightcast.pipeline import fitting, graph
from nightcast.pipeline import preview as previewing
from nightcast.pipeline.preview import preview
from tests.support.nights import request_for, run_night, table_sizes
from tests.support.project import from_file, from_fred, monthly


def counts(summary):
    return summary.series_fitted, summary.series_reused, summary.series_failed


def actions(project, **options):
    found = preview(request_for(project.config, **options))
    return {each.series_id: (each.action, each.reason) for each in found}


def test_an_unchanged_night_adds_only_its_run_record(project):
    project.configure(
        sound=from_file("a", 'frequency = "quarterly"'),
        stale=from_file("b", "stale_after = 1"),
        failed=from_file("missing"),
    )
    assert counts(project.run(at="2024-01-31")) == (2, 0, 1)
    sizes, forecasts = table_sizes(project.database), project.forecasts()
    assert counts(project.run(at="2024-02-01")) == (0, 2, 1)
    assert table_sizes(project.database) == sizes | {"runs": 2}
    assert project.forecasts() == forecasts
    assert project.rows("SELECT run_id, series_reused FROM runs") == [(1, 0), (2, 2)]


def test_only_an_edit_that_matters_refits_and_undoing_it_reuses(project):
    project.run()
    first = project.forecasts()
    project.configure("# a comment", b=from_file("b"), a=from_file("a", "levels = [0.95, 80]"))
    assert counts(project.run()) == (0, 2, 0)
    project.configure(a=from_file("a", "horizon = 5"), b=from_file("b"))
    assert counts(project.run()) == (1, 1, 0)
    assert project.column("SELECT max(horizon) FROM forecasts WHERE series_id = 'a'") == [5]
    project.configure(a=from_file("a"), b=from_file("b"))
    assert counts(project.run()) == (0, 2, 0)
    assert project.forecasts() == first


def test_force_refits_without_publishing_the_same_forecast_twice(project):
    project.run()
    assert counts(project.run(force=True)) == (2, 0, 0)
    assert project.column("SELECT DISTINCT run_id FROM forecast_history") == [1]


def test_a_new_engine_refits(project, monkeypatch):
    project.run()
    for module in (graph, previewing):
        monkeypatch.setattr(module, "ENGINE_VERSION", 1000)
    assert actions(project)["a"] == ("refit", "new engine version")
    assert counts(project.run()) == (2, 0, 0)


def test_a_worker_with_another_engine_stores_nothing(project, monkeypatch):
    monkeypatch.setattr(fitting, "ENGINE_VERSION", 1000)
    assert "another version" in project.run().failed["a"]


def test_a_project_that_moves_keeps_its_history(project, tmp_path_factory):
    project.run()
    moved = shutil.copytree(project.folder, tmp_path_factory.mktemp("elsewhere") / "project")
    assert counts(run_night(moved / "nightcast.toml", offline=True)) == (0, 2, 0)


def test_offline_uses_stored_data_and_asks_no_source(project, stand_in, monkeypatch):
    project.configure(a=from_file("a"), rate=from_fred("UNRATE"))
    project.run()
    asked = len(stand_in.received())
    monkeypatch.delenv("FRED_API_KEY")
    project.save("a", monthly(40, seed=1))
    project.configure(
        a=from_file("a"), rate=from_fred("UNRATE", 'frequency = "annual"'), b=from_file("b")
    )
    summary = project.run(offline=True)
    assert counts(summary) == (1, 1, 1)
    assert "without --offline" in summary.failed["b"]
    assert len(stand_in.received()) == asked
    assert project.column("SELECT frequency FROM series WHERE series_id = 'rate'") == ["annual"]


def test_running_one_series_leaves_the_others_published(project):
    project.run()
    project.save("a", monthly(37, seed=1))
    project.save("b", monthly(37, seed=2))
    assert counts(project.run(series=("a",))) == (1, 0, 0)
    origins = project.rows("SELECT DISTINCT series_id, origin_date::TEXT FROM forecasts ORDER BY 1")
    assert origins == [("a", "2023-01-01"), ("b", "2022-12-01")]


def test_an_unknown_series_is_refused_before_anything_is_touched(project):
    project.configure(sales=from_file("a"))
    with pytest.raises(ConfigError, match='Did you mean "sales"'):
        project.run(series=("sale",))
    assert not project.warehouse.exists()


def test_a_removed_series_leaves_the_current_views_and_keeps_its_history(project):
    project.run()
    project.configure(a=from_file("a"))
    assert "b: no longer configured" in project.run().warnings[0]
    for view in ("series", "series_status", "observations", "forecasts", "accuracy"):
        assert project.column(f"SELECT DISTINCT series_id FROM {view}") == ["a"]
    for view in ("forecast_history", "observation_history"):
        assert set(project.column(f"SELECT series_id FROM {view}")) == {"a", "b"}
    project.configure(a=from_file("a"), b=from_file("b"))
    assert counts(project.run()) == (0, 2, 0)


def test_a_dry_run_gives_reasons_and_stores_nothing(project):
    before = set(project.folder.iterdir())
    assert actions(project)["a"] == ("refit", "no forecast yet")
    assert set(project.folder.iterdir()) == before

    names = ("same", "longer", "revised", "edited", "gone")
    for seed, name in enumerate(names):
        project.save(name, monthly(seed=seed))
    tables = {name: from_file(name) for name in names}
    project.configure(**tables)
    project.run()
    project.save("longer", monthly(37, seed=1))
    project.save("revised", monthly(seed=2) + 1)
    del tables["gone"]
    project.configure(**tables | {"edited": from_file("edited", "horizon = 9")})
    files = project.database.read_bytes(), project.warehouse.read_bytes()
    assert actions(project) == {
        "same": ("reuse", "nothing changed"),
        "longer": ("refit", "new data"),
        "revised": ("refit", "revised data"),
        "edited": ("refit", "settings changed: horizon"),
        "gone": ("remove", "no longer configured"),
    }
    assert (project.database.read_bytes(), project.warehouse.read_bytes()) == files
    assert counts(project.run()) == (3, 1, 0)


def test_a_run_records_its_config_options_and_versions_but_no_secret(project):
    project.configure('[notify]\nwebhook = "http://127.0.0.1:9/s3cret"', a=from_file("a"))
    project.run(force=True)
    [(config, options, versions)] = project.rows("SELECT config, options, versions FROM runs")
    assert 'path = "a.csv"' in config
    assert "s3cret" not in config
    assert json.loads(options) == {"force": True}
    assert {"nightcast", "engine", "python", "duckdb"} <= json.loads(versions).keys()

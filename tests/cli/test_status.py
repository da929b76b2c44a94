"""`nightcast status`."""

import pytest

from nightcast.cli.main import main
from nightcast.errors import StorageError
from nightcast.pipeline.run import open_run
from tests.support.nights import request_for
from tests.support.project import from_file


def test_it_is_2_with_no_database_0_when_well_and_1_when_too_old(project, capsys):
    assert project.health() == 2
    project.run(at="2023-01-05")
    assert project.health() == 0
    assert "2 ok, 0 stale, 0 failed" in capsys.readouterr().out
    assert main(["status", "--db", str(project.database), "--max-age", "26"]) == 1
    assert "more than 26 hours" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("keys", "word"),
    [(from_file("missing"), "failed"), (from_file("b", "stale_after = 1"), "stale")],
)
def test_it_names_a_failed_or_stale_series(project, capsys, keys, word):
    project.configure(a=from_file("a"), troubled=keys)
    project.run()
    assert project.health() == 1
    assert f"troubled   {word}" in capsys.readouterr().out


def test_a_run_in_progress_is_healthy_and_one_that_failed_is_not(project, capsys):
    project.run()
    with pytest.raises(StorageError), open_run(request_for(project.config)):
        assert project.health() == 0
        assert "in progress" in capsys.readouterr().out
        raise StorageError("The disk caught fire.")
    assert project.health() == 1
    assert "published nothing: The disk caught fire." in capsys.readouterr().out
    project.run()
    assert project.health() == 0
    assert project.column("SELECT status FROM runs") == ["ok", "failed", "ok"]

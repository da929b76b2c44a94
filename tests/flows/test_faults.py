"""Runs that are killed, or that meet each other."""

import os
import signal

import pandas as pd
import pytest

from tests.support.processes import finish
from tests.support.project import from_file, monthly

KILL = "os.kill(os.getpid(), signal.SIGKILL)"
ORIGINS = "SELECT DISTINCT origin_date::TEXT FROM forecasts"


@pytest.fixture
def updated(project):
    """A project that has run once, and whose series have since gained a value."""
    project.run()
    project.save("a", monthly(37, seed=1))
    project.save("b", monthly(37, seed=2))
    return project


def assert_recovers(project):
    project.run()
    assert project.health() == 0
    assert project.column(ORIGINS) == ["2023-01-01"]
    assert project.column("SELECT count(*) FROM observation_history") == [2 * 37]
    assert project.column("SELECT count(*) FROM forecast_history") == [2 * 2 * 3]
    assert project.column("SELECT count(*) FROM forecast_changes") == [2 * 2]


@pytest.mark.parametrize(
    "stage",
    [
        "nightcast.storage.histories._save_histories",  # inside a transaction
        "nightcast.pipeline.forecast.store_results",  # between two batches
        "nightcast.storage.publishing._copy_series",  # with half a snapshot
        "nightcast.storage.publishing._digest",  # with a whole one, not yet recorded
    ],
)
def test_a_kill_leaves_the_last_forecasts_and_the_next_run_recovers(updated, served, stage):
    published = updated.database.read_bytes()
    assert finish(served.start_intercepted(stage, KILL, "run")).returncode == -signal.SIGKILL
    served.wait_until_gone()
    assert updated.database.read_bytes() == published
    assert updated.health() == 1
    assert_recovers(updated)
    assert updated.column("SELECT status FROM runs") == ["ok", "interrupted", "ok"]


def test_a_kill_while_fitting_leaves_no_server_and_no_worker(project, family):
    project.save("wide", pd.DataFrame({f"s{seed}": monthly(seed=seed) for seed in range(30)}))
    project.configure(all=from_file("wide", 'column = "*"'))
    workers = "sum('Loky' in str(child.cmdline()) for child in psutil.Process().children())"
    act = f"import psutil; print({workers}, flush=True); {KILL}"
    process = family.start_intercepted(
        "nightcast.pipeline.forecast.store_results", act, "run", "--workers", 2
    )
    assert finish(process).stdout == "2\n"
    family.wait_until_gone()
    summary = project.run()
    assert (summary.series_fitted, summary.series_reused) == (26, 4)


def test_a_kill_between_recording_and_swapping_does_no_damage(updated, served):
    act = f"len(args) == 3 and {KILL}"  # the warehouse's record, not the snapshot's copy of it
    process = served.start_intercepted("nightcast.storage.publishing.end_run", act, "run")
    assert finish(process).returncode == -signal.SIGKILL
    assert updated.column(ORIGINS) == ["2022-12-01"]
    assert_recovers(updated)


def test_a_run_that_is_told_to_stop_says_so(updated, served):
    act = "signal.raise_signal(signal.SIGTERM)"
    outcome = finish(
        served.start_intercepted("nightcast.pipeline.forecast.store_results", act, "run")
    )
    assert outcome.returncode != 0
    assert "Traceback" not in outcome.stderr
    assert_recovers(updated)
    assert updated.column("SELECT message FROM runs")[1] == "The process was told to stop."


def test_a_second_run_waits_for_the_first(updated, served):
    # The first holds its place, mid-run, until the test has seen the second waiting.
    hold = "print('holding', file=sys.stderr); open('gate').read()"
    gate = updated.folder / "gate"
    os.mkfifo(gate)
    first = served.start_intercepted("nightcast.pipeline.run.begin_run", hold, "run")
    assert "holding\n" in first.stderr
    second = served.start("run")
    assert any("Waiting for it to finish" in line for line in second.stderr)
    gate.write_text("")
    assert [finish(process).returncode for process in (first, second)] == [0, 0]
    runs = updated.rows("SELECT series_fitted, started_at, finished_at FROM runs WHERE run_id > 1")
    assert [run[0] for run in runs] == [2, 0]
    assert runs[0][2] <= runs[1][1]


def test_a_damaged_prefect_database_is_set_aside(updated, family):
    home = updated.folder / ".nightcast.duckdb.prefect"
    home.mkdir()
    (home / "prefect.db").write_bytes(b"half a database" * 1000)
    family.environment["PREFECT_HOME"] = None
    outcome = family.run("run")
    assert outcome.returncode == 0, outcome.stderr
    assert updated.column(ORIGINS) == ["2023-01-01"]


def test_a_server_that_does_not_answer_is_one_message_and_shows_in_status(updated, family):
    family.environment["PREFECT_API_URL"] = "http://user:s3cret@127.0.0.1:9/api"
    outcome = family.run("run")
    assert outcome.returncode == 1
    assert "No Prefect server answers" in outcome.stderr
    assert "s3cret" not in outcome.stderr
    assert updated.health() == 1

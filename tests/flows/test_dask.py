"""`--dask`, on a real scheduler and worker."""

import sqlite3
import subprocess
from contextlib import closing

import pytest

from nightcast.errors import ConfigError
from nightcast.flows import cluster
from nightcast.flows.server import free_port
from tests.support.cases import TABLE_COLUMNS
from tests.support.manual import line_with
from tests.support.nights import rows
from tests.support.processes import finish
from tests.support.project import from_file


def as_documented(start, port):
    """The words of the manual's command, on a port that is free."""
    return line_with(start).replace("8786", str(port)).removesuffix("&").split()


def start_cluster(family):
    """The scheduler's port, and the file that the workers log to."""
    port, log = free_port(), family.folder / "worker.log"
    with log.open("w") as output:
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        family.python("-m", *as_documented("dask scheduler --", port), **quiet)
        family.python("-m", *as_documented("dask worker tcp", port), stderr=output)
    return port, log


def test_a_cluster_gives_the_same_tables_as_threads(project, served):
    port, log = start_cluster(served)
    project.configure(a=from_file("a", 'models = ["arma"]'), b=from_file("b"))
    threads = served.run("run", "--db", "threads.duckdb", "--workers", 2)
    assert threads.returncode == 0, threads.stderr
    outcome = finish(served.python("-m", *as_documented("nightcast run --dask", port), "--verbose"))
    assert outcome.returncode == 0, outcome.stderr
    assert "Task run 'fit-" in log.read_text()
    sockets = [socket for process in served.alive() for socket in process.net_connections()]
    assert {socket.laddr.ip for socket in sockets if socket.status == "LISTEN"} == {"127.0.0.1"}
    for view in ("forecasts", *TABLE_COLUMNS):
        query = f"FROM {view}"
        assert project.rows(query) == rows(project.folder / "threads.duckdb", query)


def test_a_cluster_reports_each_run_to_that_runs_own_server(project, family):
    port, _ = start_cluster(family)
    project.configure(**{name: from_file("a", 'models = ["naive"]') for name in "abcd"})
    family.environment |= {"PREFECT_API_URL": None, "PREFECT_HOME": str(project.folder / "home")}
    for runs in 1, 2:
        outcome = finish(
            family.python("-m", *as_documented("nightcast run --dask", port), "--force")
        )
        assert outcome.returncode == 0, outcome.stderr
        with closing(sqlite3.connect(project.folder / "home" / "prefect.db")) as records:
            query = (
                "SELECT count(*) FROM task_run WHERE name LIKE 'fit%' AND state_type = 'COMPLETED'"
            )
            assert records.execute(query).fetchone() == (4 * runs,)


def test_a_scheduler_that_does_not_answer_is_bad_usage(monkeypatch):
    monkeypatch.setattr(cluster, "_SECONDS_TO_CONNECT", 0.1)
    with pytest.raises(ConfigError, match="No Dask scheduler answers"):
        cluster.check_cluster("tcp://127.0.0.1:9", is_server_local=True)

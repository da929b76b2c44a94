"""`--dask`, on a real scheduler and worker."""

import subprocess

import pytest

from nightcast.errors import ConfigError
from nightcast.flows import cluster
from nightcast.flows.server import free_port
from nightcast.results import TABLE_COLUMNS
from tests.support.nights import rows
from tests.support.project import from_file

ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def test_a_cluster_gives_the_same_tables_as_threads(project, served):
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    log = project.folder / "worker.log"
    with log.open("w") as output:
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        served.python("-m", "dask", "scheduler", "--port", port, *ON_LOOPBACK, **quiet)
        served.python("-m", "dask", "worker", address, "--no-nanny", *ON_LOOPBACK, stderr=output)
    project.configure(a=from_file("a", 'models = ["arma"]'), b=from_file("b"))
    threads = served.run("run", "--db", "threads.duckdb", "--workers", 2)
    assert threads.returncode == 0, threads.stderr
    outcome = served.run("run", "--dask", address, "--verbose")
    assert outcome.returncode == 0, outcome.stderr
    assert "Task run 'fit-" in log.read_text()
    for view in ("forecasts", *TABLE_COLUMNS):
        query = f"FROM {view}"
        assert project.rows(query) == rows(project.folder / "threads.duckdb", query)


def test_a_scheduler_that_does_not_answer_is_bad_usage(monkeypatch):
    monkeypatch.setattr(cluster, "_SECONDS_TO_CONNECT", 0.1)
    with pytest.raises(ConfigError, match="No Dask scheduler answers"):
        cluster.check_cluster("tcp://127.0.0.1:9", is_server_local=True)

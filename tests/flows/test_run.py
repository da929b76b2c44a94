"""`nightcast run` and `nightcast.run`, in real processes with a real Prefect server."""

import json
import sqlite3
from contextlib import closing

import pytest

from nightcast.cli.main import main
from tests.support.processes import finish, wait_until
from tests.support.project import from_file, from_fred, monthly
from tests.support.stand_in import FRED_KEY, faults

INSIDE_A_USERS_FLOW = """
import nightcast
from prefect import flow

@flow(name="users-own")
def own():
    return nightcast.run("nightcast.toml", series="a").series_fitted

print(own())
"""
# One pull at a time, and a single series that uses up its retries counts as an outage.
QUICK_TO_SEE_AN_OUTAGE = """
import sys
from nightcast.cli.main import main
from nightcast.flows import stages
from nightcast.sources import breaker

stages.read_ahead, breaker.FAILURES_IN_AN_OUTAGE = (lambda items, _: items), 4
sys.exit(main())
"""


def test_the_demo_runs_on_its_own_server_and_leaves_no_process(family):
    # Without a home it makes its own; and its talk with its server must not go to a proxy.
    family.environment |= {"PREFECT_HOME": None, "http_proxy": "http://127.0.0.1:9"}
    family.environment |= {"no_proxy": None, "NO_PROXY": None}
    outcome = family.run("run")
    assert outcome.returncode == 0, outcome.stderr
    assert family.alive() == []
    assert "running the demo" in outcome.stderr
    assert "Flow run" not in outcome.stderr
    assert "\x1b" not in outcome.stdout + outcome.stderr
    assert "7 series fitted" in outcome.stdout
    assert "not forecast: consumption, money." in outcome.stdout
    assert "forecasts are of the past" in outcome.stdout

    answer = family.run("sql", "SELECT * FROM forecasts WHERE horizon = 1", "--format", "json")
    rows = json.loads(answer.stdout)
    assert len(rows) == 7
    assert all(row["lower_95"] < row["forecast"] < row["upper_95"] for row in rows)
    assert not any(row["is_fallback"] for row in rows)
    with closing(
        sqlite3.connect(family.folder / ".nightcast.duckdb.prefect/prefect.db")
    ) as prefect:
        tasks = prefect.execute("SELECT state_type FROM task_run WHERE name LIKE 'fit%'").fetchall()
    assert set(tasks) == {("COMPLETED",)}


def test_trouble_is_retried_if_it_may_pass_then_reported_with_no_secret(
    project, served, prefect_server, stand_in, webhook
):
    project.configure(
        f'report = "report"\n[notify]\nwebhook = "{webhook.url}"',
        old=from_file("a", "stale_after = 1"),
        flaky=from_fred("UNRATE"),
        typo=from_fred("NOSUCH"),
        down=from_fred("PAYEMS"),
        down_too=from_fred("HOUST"),
    )
    stand_in.inject(faults.status(503), times=2, matching="UNRATE")
    for series_id in ("PAYEMS", "HOUST"):
        stand_in.inject(faults.echo(500), matching=series_id)
    outcome = finish(served.python("-c", QUICK_TO_SEE_AN_OUTAGE, "run", "--verbose"))
    assert outcome.returncode == 1
    failures = dict.fromkeys(("typo", "down", "down_too"), "failed")
    assert project.statuses() == {"old": "stale", "flaky": "ok", **failures}
    assert [len(stand_in.received(each)) for each in ("NOSUCH", "PAYEMS", "HOUST")] == [1, 4, 1]
    assert "Flow run" in outcome.stderr
    assert (project.folder / "report/index.html").exists()

    [message] = webhook.messages
    assert all(words in message for words in ("down: failed", "typo: failed", "old: stale"))
    assert any("typo: failed" in artifact["data"] for artifact in prefect_server.list("artifacts"))
    failed = {"state": {"type": {"any_": ["FAILED"]}}, "name": {"any_": ["fred PAYEMS"]}}
    wait_until(lambda: prefect_server.list("task_runs", task_runs=failed), "the task's record")
    files = [*prefect_server.home.glob("prefect.db*"), project.database, project.warehouse]
    everything = b"".join(file.read_bytes() for file in files).decode("latin-1")
    for secret in (FRED_KEY, "s3cret-t0ken"):
        assert secret not in everything + outcome.stdout + outcome.stderr + message


def test_a_broken_webhook_or_report_is_only_a_warning(project, served, webhook):
    webhook.status = 500
    (project.folder / "blocked").write_text("a file where a folder is wanted")
    project.configure(
        f'report = "blocked/report"\n[notify]\nwebhook = "{webhook.url}"',
        old=from_file("a", "stale_after = 1"),
    )
    outcome = served.run("run")
    assert outcome.returncode == 0
    assert "warning: The report was not refreshed" in outcome.stderr
    assert "warning: The webhook was not notified (HTTP 500)" in outcome.stderr
    assert "s3cret" not in outcome.stderr
    assert project.statuses() == {"old": "stale"}


def test_the_digest_is_posted_in_place_of_the_trouble(project, served, webhook):
    top = f'[notify]\nwebhook = "{webhook.url}"\ndigest = true'
    project.configure(top, a=from_file("a"), old=from_file("b", "stale_after = 1"))
    project.run()
    project.save("a", monthly(37, seed=1))
    assert served.run("run").returncode == 0
    [message] = webhook.messages
    assert all(words in message for words in ("a: Jan 2023 was", "old: The last value is for"))


def test_the_demo_command_tells_of_a_second_night_and_replaces_nothing(served):
    outcome = served.run("demo")
    assert outcome.returncode == 0, outcome.stderr
    assert "made up" in outcome.stderr
    assert "investment: 2009 Q2 was revised" in outcome.stdout
    again = served.run("demo")
    assert (again.returncode, "is not empty" in again.stderr) == (2, True)


def test_it_runs_as_a_subflow_of_a_users_flow(project, served, prefect_server):
    outcome = finish(served.python("-c", INSIDE_A_USERS_FLOW))
    assert outcome.stdout == "1\n", outcome.stderr
    [own] = prefect_server.list("flow_runs", flows={"name": {"any_": ["users-own"]}})
    assert prefect_server.list("flow_runs", flow_runs={"parent_flow_run_id": {"any_": [own["id"]]}})


def test_a_dry_run_needs_no_prefect(project, family):
    script = (
        "import sys; from nightcast.cli.main import main\n"
        "main(['run', '--dry-run']); sys.exit('prefect' in sys.modules)"
    )
    outcome = finish(family.python("-c", script))
    assert outcome.returncode == 0
    assert "a          refit   no forecast yet" in outcome.stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["missing.toml"], "missing.toml"),
        (["--workers", "0"], "1 or more"),
        (["--as-of", "soon"], "--as-of"),
        (["--series", "c"], "not in the config"),
        (["--offline", "--accept-shrunk"], "no effect"),
        (["--db", "a.csv"], "would replace"),
        (["--db", "."], "is a folder"),
    ],
)
def test_bad_usage_is_one_message_and_touches_nothing(
    project, monkeypatch, capsys, arguments, words
):
    monkeypatch.chdir(project.folder)
    monkeypatch.setattr("nightcast.cli.run.prepare_process", lambda is_verbose: None)
    before = set(project.folder.iterdir())
    assert main(["run", *arguments]) == 2
    assert words in capsys.readouterr().err
    assert set(project.folder.iterdir()) == before

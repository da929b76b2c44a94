"""`nightcast schedule`, with its own server and a cron that fires every few seconds."""

import httpx

from nightcast.flows.server import free_port
from tests.support.manual import line_with
from tests.support.processes import PrefectApi, wait_until
from tests.support.project import from_file, from_fred
from tests.support.stand_in import faults


def wait_for_line(process, words):
    seen = []
    for line in process.stderr:
        seen.append(line)
        if words in line:
            return
    raise AssertionError(f"it ended without saying {words!r}:\n{''.join(seen)}")


def test_it_fires_rereads_survives_a_broken_edit_and_leaves_no_orphan(
    project, family, stand_in, webhook
):
    top = f'[schedule]\ncron = "* * * * * */5"\n[notify]\nwebhook = "{webhook.url}"'
    project.configure(top, a=from_file("a"))
    port = free_port()
    family.environment |= {
        "PREFECT_RUNNER_POLL_FREQUENCY": "1",
        "PREFECT_SERVER_SERVICES_SCHEDULER_RECENT_DEPLOYMENTS_LOOP_SECONDS": "1",
    }
    _, *as_systemd_starts_it = line_with("ExecStart=").split()
    process = family.start(*as_systemd_starts_it, "--port", port)
    wait_for_line(process, "Run 1: 1 series fitted")
    assert project.statuses() == {"a": "ok"}
    page = httpx.get(f"http://127.0.0.1:{port}", follow_redirects=True, trust_env=False)
    assert "<title>Prefect" in page.text

    project.config.write_text("[series.a\n")
    wait_for_line(process, "error: ")
    assert project.statuses() == {"a": "ok"}
    assert "published nothing" in webhook.messages[0]
    assert project.health() == 1
    api = PrefectApi(f"http://127.0.0.1:{port}/api")
    failed = {"state": {"type": {"any_": ["FAILED"]}}}
    runs = wait_until(lambda: api.list("flow_runs", flow_runs=failed), "the failed run")
    assert "nightcast.toml" in runs[0]["state"]["message"]

    # The mended config is read, and the scheduler is killed in the middle of that run.
    stand_in.inject(faults.hanging)
    project.configure(top, a=from_file("a"), rate=from_fred("UNRATE"))
    wait_until(stand_in.received, "the next run")
    process.kill()
    family.wait_until_gone()
    stand_in.recover()
    project.run()
    assert project.statuses() == {"a": "ok", "rate": "ok"}
    assert project.column("SELECT status FROM runs")[-2:] == ["interrupted", "ok"]

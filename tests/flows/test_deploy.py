"""`nightly_run`, deployed as any Prefect user would."""

from tests.support.processes import finish

DEPLOYMENT = """
deployments:
  - name: nightly
    entrypoint: nightcast.flows.nightly_run
    parameters: {{config: {config}, series: [a]}}
    work_pool: {{name: local}}
    pull: []
"""
# Prefect's commands for these two would have its server ask GitHub about worker types.
CREATE_POOL = """
from prefect import get_client
from prefect.client.schemas.actions import WorkPoolCreate
from prefect.workers.process import ProcessWorker
template = ProcessWorker.get_default_base_job_template()
pool = WorkPoolCreate(name="local", type="process", base_job_template=template)
get_client(sync_client=True).create_work_pool(pool)
"""
RUN_AND_WORK = """
import asyncio
from prefect.deployments import run_deployment
from prefect.workers.process import ProcessWorker
run_deployment("nightcast/nightly", parameters={"force": True}, timeout=0)
asyncio.run(ProcessWorker("local").start(run_once=True))
"""


def test_it_runs_from_a_process_work_pool(project, served, prefect_server):
    def python(*arguments):
        outcome = finish(served.python(*arguments))
        assert outcome.returncode == 0, outcome.stdout + outcome.stderr

    (project.folder / "prefect.yaml").write_text(DEPLOYMENT.format(config=project.config))
    python("-c", CREATE_POOL)
    python("-m", "prefect", "--no-prompt", "deploy", "--all")
    [deployment] = prefect_server.list("deployments", deployments={"name": {"any_": ["nightly"]}})
    assert deployment["parameter_openapi_schema"]["properties"]["force"]["type"] == "boolean"
    python("-c", RUN_AND_WORK)
    [run] = prefect_server.list("flow_runs", deployments={"id": {"any_": [deployment["id"]]}})
    assert run["state_type"] == "COMPLETED"
    assert project.rows("SELECT options FROM runs") == [('{"series": ["a"], "force": true}',)]
    assert project.statuses() == {"a": "ok"}

"""The Prefect server that we start, and the one that a user names."""

import os
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import httpx
import psutil
import pytest

from nightcast import NightcastError
from nightcast.flows.server import Server
from tests.support.processes import PrefectApi, wait_until

VACUUM = "PREFECT_SERVER_SERVICES_DB_VACUUM_ENABLED"


def services(server):
    settings = httpx.get(f"{server.url}/admin/settings", trust_env=False).json()
    return settings["server"]["services"]


def test_the_recorder_sleeps_between_flushes(prefect_server):
    # Prefect takes int() of this setting. benchmarks/idle.py measures the effect.
    assert int(services(prefect_server)["task_run_recorder"]["flush_interval"]) > 0


def test_no_flow_run_is_vacuumed_from_a_users_home(prefect_server):
    assert services(prefect_server)["db_vacuum"]["enabled"] == ["events"]


@pytest.mark.parametrize(
    ("variable", "is_vacuumed"),
    [
        ("PREFECT_LOGGING_LEVEL", True),
        ("PREFECT_API_DATABASE_CONNECTION_URL", False),
        ("PREFECT_SERVER_DATABASE_HOST", False),
        ("PREFECT_PROFILES_PATH", False),
    ],
)
def test_nor_from_a_users_database_in_our_home(tmp_path, monkeypatch, variable, is_vacuumed):
    class NotStartedError(Exception):
        pass

    def refuse(*_, env, **__):
        raise NotStartedError(env.get(VACUUM, ""))

    monkeypatch.setenv(variable, "theirs")
    monkeypatch.setattr("subprocess.Popen", refuse)
    with pytest.raises(NotStartedError) as vacuumed, Server(tmp_path, is_home_ours=True).starting():
        pass
    assert ("flow_runs" in str(vacuumed.value)) == is_vacuumed


@pytest.mark.skipif(not psutil.LINUX, reason="reads /proc")
def test_the_server_does_not_wait_on_its_standard_input(prefect_server):
    port = str(httpx.URL(prefect_server.url).port)
    [server] = (child for child in psutil.Process().children() if port in child.cmdline())
    assert Path(f"/proc/{server.pid}/fd/0").readlink() == Path(os.devnull)


def run_from_elsewhere(family, project, dotenv):
    """Prefect would find a .env file in the current folder by itself."""
    (project.folder / ".env").write_text(dotenv)
    family.folder = project.folder / "elsewhere"
    family.folder.mkdir(exist_ok=True)
    return family.run("run", project.config)


def test_a_password_beside_the_config_logs_in(project, family, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("PREFECT_SERVER_API_AUTH_STRING", "me:s3cret")
        server = Server(tmp_path / "home", is_home_ours=False)
        with server.starting():
            pass
    try:
        dotenv = f"PREFECT_API_URL={server.url}\nPREFECT_API_AUTH_STRING=me:s3cret\n"
        outcome = run_from_elsewhere(family, project, dotenv)
        assert outcome.returncode == 0, outcome.stderr
        api = PrefectApi(server.url.replace("//", "//me:s3cret@"))
        wait_until(lambda: api.list("task_runs"), "the tasks' records")
        wait_until(lambda: api.list("logs"), "the run's log")
    finally:
        server.stop()


@pytest.fixture
def cloud():
    """Lists flows for one key, and knows no other address."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            status = 200 if self.path == "/workspaces/1/flows/filter" else 404
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            self.send_response(status if self.headers["Authorization"] == "Bearer s3cret" else 401)
            self.end_headers()
            self.wfile.write(b"[]")

        def do_GET(self):
            self.send_error(404)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def connect(folder, dotenv):
    from nightcast.flows.users_server import users_server

    (folder / ".env").write_text(dotenv)
    return users_server(folder).connected()


def test_a_server_needs_no_greeting_or_health_page(tmp_path, cloud):
    from prefect import get_client

    dotenv = f"PREFECT_API_URL={cloud}/workspaces/1\nPREFECT_API_KEY=s3cret"
    with connect(tmp_path, dotenv), get_client(sync_client=True) as client:
        assert client.read_flows() == []


@pytest.mark.parametrize(
    ("rest", "words"),
    [
        ("/workspaces/1\nPREFECT_API_KEY=old-s3cret", "refused the login .* PREFECT_API_KEY"),
        ("/dashboard\nPREFECT_API_KEY=s3cret", "HTTP 404.* ends in /api"),
        ("/workspaces/1\nPREFECT_CLIENT_CUSTOM_HEADERS=s3cret", "value of PREFECT_CLIENT_CUSTOM"),
    ],
)
def test_each_refusal_has_its_own_cure_and_shows_no_secret(tmp_path, cloud, rest, words):
    dotenv = f"PREFECT_API_URL={cloud}{rest}"
    with pytest.raises(NightcastError, match=words) as refusal, connect(tmp_path, dotenv):
        pass
    assert "s3cret" not in str(refusal.value)

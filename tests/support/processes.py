"""Real processes for the tests of the flows: the command, a Prefect server and a webhook."""

import json
import os
import subprocess
import sys
import threading
import time
import uuid
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import httpx
import psutil
import pytest

_MARK = "NIGHTCAST_TEST_FAMILY"
_PATIENCE = 180

# Runs the command, and calls `act` when it first reaches the function that is named.
_INTERCEPTED = """
import importlib, os, signal, sys
from nightcast.cli.progress import prepare_process
prepare_process(False)
module = importlib.import_module({module!r})
original = getattr(module, {name!r})
def intercepted(*args, **keys):
    result = original(*args, **keys)
    {act}
    return result
setattr(module, {name!r}, intercepted)
from nightcast.cli.main import main
sys.exit(main())
"""


def wait_until(condition, what):
    """The first true value of `condition`. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + _PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return value


class Family:
    """The processes that one test starts, and all their descendants, known by a variable."""

    def __init__(self, folder):
        self.folder = folder
        self.environment = {_MARK: uuid.uuid4().hex}

    def python(self, *arguments, **keys):
        keys = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **keys}
        environment = {k: v for k, v in (os.environ | self.environment).items() if v is not None}
        command = [sys.executable, *map(str, arguments)]
        return subprocess.Popen(command, cwd=self.folder, env=environment, text=True, **keys)

    def start(self, *arguments, **keys):
        return self.python("-m", "nightcast", *arguments, **keys)

    def run(self, *arguments):
        return finish(self.start(*arguments))

    def start_intercepted(self, function, act, *arguments):
        """Start the command, to run the statement `act` after each call of `function`."""
        module, _, name = function.rpartition(".")
        return self.python("-c", _INTERCEPTED.format(module=module, name=name, act=act), *arguments)

    def alive(self):
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if process.environ().get(_MARK) == self.environment[_MARK]:
                    found.append(process)
        return found

    def kill(self):
        for process in self.alive():
            with suppress(psutil.Error):
                process.kill()

    def wait_until_gone(self):
        wait_until(lambda: not self.alive(), "every process to end")


def finish(process):
    stdout, stderr = process.communicate(timeout=_PATIENCE)
    return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)


@pytest.fixture
def family(tmp_path):
    started = Family(tmp_path)
    # A test that is blocked on a process's output is freed by that process's end.
    watchdog = threading.Timer(2 * _PATIENCE, started.kill)
    watchdog.start()
    yield started
    watchdog.cancel()
    started.kill()


class PrefectApi:
    def __init__(self, url, home=None):
        self.url, self.home = url, home

    def list(self, what, **filters):
        reply = httpx.post(f"{self.url}/{what}/filter", json=filters, trust_env=False)
        return reply.raise_for_status().json()


@pytest.fixture(scope="session")
def prefect_server():
    """One server for the tests that are not about starting one."""
    from nightcast.flows.server import Server

    home = Path(os.environ["PREFECT_HOME"])
    server = Server(home, is_home_ours=False)
    with server.starting():
        pass
    return PrefectApi(server.url, home)


@pytest.fixture
def served(family, prefect_server):
    """A family whose runs use that server."""
    family.environment["PREFECT_API_URL"] = prefect_server.url
    return family


@pytest.fixture
def webhook():
    """A server with `url`, the `messages` that it has had, and the `status` that it answers."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            server.messages.append(json.loads(body)["text"])
            self.send_response(server.status)
            self.end_headers()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.messages, server.status = [], 200
        server.url = f"http://127.0.0.1:{server.server_port}/hooks/s3cret-t0ken"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()

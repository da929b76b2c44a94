"""Starts and owns a Prefect server. Prefect's automatic one has no scheduler, and gets orphaned."""

import atexit
import logging
import os
import re
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from filelock import FileLock

from nightcast.errors import NightcastError

_HOST = "127.0.0.1"
_SECONDS_TO_START = 180
_SECONDS_BETWEEN_POLLS = 0.03

_SETTINGS = {
    # By default tasks are recorded one at a time, and most are lost when a short run ends.
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "100",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_READ_BATCH_SIZE": "100",
    # Prefect rounds this down to whole seconds, and at 0 spins on a core. It flushes at exit too.
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "1",
}
# The lasting record of a run is in DuckDB, so Prefect's may go after its default 90 days.
# This deletes the runs of every flow, so it is only for a database that holds no others.
_VACUUM = {"PREFECT_SERVER_SERVICES_DB_VACUUM_ENABLED": "events,flow_runs"}
_NAMES_ANOTHER_DATABASE = re.compile(r"PREFECT_(\w+_DATABASE_\w+|PROFILES_PATH)", re.IGNORECASE)
_log = logging.getLogger(__name__)


class ServerError(NightcastError):
    """A Prefect server that cannot be started or reached."""


class Server:
    """A server process with its files in `home`. It is stopped when this process ends."""

    def __init__(self, home: Path, *, is_home_ours: bool, ui_port: int | None = None) -> None:
        self.home = home
        self._is_database_ours = is_home_ours and not any(
            map(_NAMES_ANOTHER_DATABASE.fullmatch, os.environ)
        )
        self._has_ui = ui_port is not None
        self._port = ui_port or free_port()
        self.url = f"http://{_HOST}:{self._port}/api"
        self._process: subprocess.Popen[bytes] | None = None

    @property
    def is_running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    @contextmanager
    def starting(self) -> Iterator[None]:
        """Start the server, run the block while it boots, and then wait until it answers."""
        # Prefect sends its last records as the interpreter exits, just before these hooks.
        atexit.register(self.stop)
        try:
            self.home.mkdir(parents=True, exist_ok=True)
            # Two servers must not create or upgrade one database at once.
            with FileLock(self.home / "nightcast-start.lock"):
                self._spawn()
                yield
                if not self._comes_up() and not self._comes_up_afresh():
                    raise self._failure(f"see {self._log_file}")
        except OSError as error:
            raise self._failure(str(error)) from None

    @property
    def _log_file(self) -> Path:
        return self.home / "nightcast-server.log"

    def _spawn(self) -> None:
        if not (self.home / "prefect.db").exists():
            _log.info("Setting up Prefect in %s. It takes a few seconds, only once.", self.home)
        script = Path(__file__).with_name("server_process.py")
        own = {
            "PREFECT_HOME": str(self.home),
            "PREFECT_API_URL": self.url,
            "PREFECT_SERVER_UI_ENABLED": str(self._has_ui),
            "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": str(self._has_ui),
            "PREFECT_SERVER_UI_API_URL": "/api",
            "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(self.home / "ui"),
        }
        vacuum = _VACUUM if self._is_database_ours else {}
        with self._log_file.open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-P", script, str(self._port), "ui" if self._has_ui else "api"],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                cwd=self.home,
                env={**_SETTINGS, **vacuum, **os.environ, **own},
                start_new_session=True,  # Ctrl-C must not stop it before the flow has reported
            )

    def _comes_up(self) -> bool:
        deadline = time.monotonic() + _SECONDS_TO_START
        while self.is_running and time.monotonic() < deadline:
            if self._is_healthy():
                return True
            time.sleep(_SECONDS_BETWEEN_POLLS)
        return False

    def _comes_up_afresh(self) -> bool:
        """Try again without Prefect's database, which a kill or a full disk can leave unusable."""
        if self.is_running or not self._is_database_ours:
            return False
        self.stop()
        for file in [*self.home.glob("prefect.db*"), *self.home.glob("memo_store.toml")]:
            file.replace(file.with_name(f"unusable-{file.name}"))
        self._spawn()
        return self._comes_up()

    def _is_healthy(self) -> bool:
        connection = HTTPConnection(_HOST, self._port, timeout=5)
        try:
            connection.request("GET", "/api/health")
            return connection.getresponse().status == HTTPStatus.OK
        except (OSError, HTTPException):
            return False
        finally:
            connection.close()

    def stop(self) -> None:
        if self._process and self._process.stdin:
            self._process.stdin.close()
            self._process.wait()

    def _failure(self, cause: str) -> ServerError:
        return ServerError(
            f"The Prefect server did not start ({cause}). Check the free space and permissions "
            f"of {self.home}, or set PREFECT_API_URL to use another server."
        )


def free_port(preferred: int = 0) -> int:
    """`preferred` if nothing listens on it, else any port that is free."""
    with suppress(OSError), socket.create_server((_HOST, preferred)) as probe:
        return int(probe.getsockname()[1])
    with socket.create_server((_HOST, 0)) as probe:
        return int(probe.getsockname()[1])

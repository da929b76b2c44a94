"""Points Prefect at a server, with its telemetry off. Prefect reads its settings on import."""

import importlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from nightcast.flows.server import Server, ServerError
from nightcast.flows.users_server import UsersServer

_NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
}

# One server serves every run of this process.
_owned: list[Server] = []


def turn_off_telemetry() -> None:
    os.environ.update(_NO_TELEMETRY)


def hide_prefect_logs() -> None:
    """Keep Prefect's log off the terminal. It still reaches the server, and so the UI."""
    if "PREFECT_LOGGING_LEVEL" not in os.environ:
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
        os.environ.setdefault("PREFECT_INTERNAL_LOGGING_LEVEL", "CRITICAL")


@contextmanager
def prefect_session(
    database: Path, users: UsersServer | None, ui_port: int | None = None
) -> Iterator[str]:
    """Run the block against the user's server, else against our own. Yields the address."""
    turn_off_telemetry()
    url = (users or _own_server(database, ui_port)).url
    from httpx import HTTPError
    from prefect.settings import PREFECT_API_URL, temporary_settings

    with users.connected() if users else temporary_settings({PREFECT_API_URL: url}):
        try:
            yield url
        except HTTPError as error:  # the sources and the webhook explain their own
            raise ServerError(
                f"The Prefect server stopped answering ({type(error).__name__}). Check that its "
                "disk is not full, then run again."
            ) from None


def _own_server(database: Path, ui_port: int | None) -> Server:
    if _owned and _owned[-1].is_running and _owned[-1].home.exists():
        return _owned[-1]
    ours = database.with_name(f".{database.name}.prefect")
    # Without a home of its own, Prefect would follow the user's profile to their Cloud account.
    home = Path(os.environ.setdefault("PREFECT_HOME", str(ours))).expanduser().absolute()
    _bypass_proxies()
    server = Server(home, is_home_ours=home == ours, ui_port=ui_port)
    with server.starting():
        importlib.import_module("nightcast.flows.nightly")
    _owned.append(server)
    return server


def _bypass_proxies() -> None:
    exempt = os.environ.get("no_proxy") or os.environ.get("NO_PROXY") or ""
    if exempt != "*":
        os.environ["no_proxy"] = f"{exempt},127.0.0.1".lstrip(",")

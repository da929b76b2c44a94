"""The Prefect server that a user names, self-hosted or Cloud, and how to log in to it."""

import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from http import HTTPStatus
from pathlib import Path
from urllib.parse import urlsplit

from nightcast.config.environment import secret
from nightcast.errors import ConfigError
from nightcast.flows.server import ServerError

# Prefect itself reads a .env file only in the current folder.
_CONNECTION_SETTINGS = (
    "PREFECT_API_KEY",
    "PREFECT_API_AUTH_STRING",
    "PREFECT_API_SSL_CERT_FILE",
    "PREFECT_CLIENT_CUSTOM_HEADERS",
)


@dataclass(frozen=True)
class UsersServer:
    url: str = field(repr=False)
    settings: Mapping[str, str] = field(default_factory=dict, repr=False)

    @contextmanager
    def connected(self) -> Iterator[None]:
        """Point Prefect at this server, once it has shown that it will serve us."""
        from prefect import settings

        updates = {"PREFECT_API_URL": self.url, **self.settings}
        with ExitStack() as stack:
            for name, value in updates.items():
                try:
                    stack.enter_context(
                        settings.temporary_settings({getattr(settings, name): value})
                    )
                except ValueError:  # whose text would show the value
                    raise ConfigError(f"Prefect cannot read the value of {name}.") from None
            self._require_answer()
            yield

    def _require_answer(self) -> None:
        from httpx import HTTPStatusError
        from prefect import get_client

        # The address may hold a password, and an error's text with it.
        place = urlsplit(self.url).netloc.rpartition("@")[2]
        try:
            # Every kind of server answers this, and unlike /health it needs the credentials.
            with get_client(sync_client=True) as client:
                client.read_flows(limit=1)
        except HTTPStatusError as error:
            raise ServerError(_refusal(place, error.response.status_code)) from None
        except Exception as error:
            raise ServerError(
                f"No Prefect server answers at PREFECT_API_URL ({place}: {type(error).__name__}). "
                "Start it, or unset the variable and Nightcast starts its own."
            ) from None


def _refusal(place: str, status: int) -> str:
    if status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
        return (
            f"The Prefect server at {place} refused the login (HTTP {status}). Set "
            "PREFECT_API_AUTH_STRING, or for Prefect Cloud PREFECT_API_KEY, in the environment "
            "or in .env beside the config."
        )
    return (
        f"PREFECT_API_URL does not lead to a working Prefect API ({place}: HTTP {status}). Check "
        "the server, and that the address ends in /api, or for Prefect Cloud in /workspaces/ID."
    )


def users_server(folder: Path | None) -> UsersServer | None:
    """The server of the calling flow, else the one that the environment or a .env file names."""
    if "prefect" in sys.modules:
        from prefect.context import FlowRunContext, TaskRunContext

        if context := FlowRunContext.get() or TaskRunContext.get():
            return UsersServer(str(context.client.api_url))
    if (url := secret("PREFECT_API_URL", folder)) is None:
        return None
    given = {name: value for name in _CONNECTION_SETTINGS if (value := secret(name, folder))}
    return UsersServer(url, given)

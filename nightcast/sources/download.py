"""One HTTP request, bounded in time and in size."""

import datetime as dt
import functools
import logging
import os
import re
import socket
import ssl
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from typing import Any, Self

import httpx

from nightcast.errors import ConfigError
from nightcast.sources.keys import hide_keys_in_record
from nightcast.version import __version__

MAX_REPLY_BYTES = 200 * 2**20
TIMEOUT_VARIABLE = "NIGHTCAST_HTTP_TIMEOUT"

_DEFAULT_TIMEOUT = 20.0
_LONGEST_TIMEOUT = 3600
_DEADLINE_IN_TIMEOUTS = 4
_HTML_TAG = re.compile(r"<(!doctype html|html|head|body|div|h1)\b", re.IGNORECASE)

# httpx logs each address and httpcore each redirect, and the providers take keys in the address.
for _logger in ("httpx", "httpcore.http11", "httpcore.proxy"):
    logging.getLogger(_logger).addFilter(hide_keys_in_record)


class ReplyTooLargeError(Exception):
    """The reply passed MAX_REPLY_BYTES."""


@dataclass(frozen=True, repr=False)
class Reply:
    """A complete reply. `path` is where it came from, after any redirects."""

    status: int
    headers: Mapping[str, str]
    path: str
    body: bytes

    @property
    def text(self) -> str:
        return self.body.decode("utf-8-sig", errors="replace")

    @property
    def opening(self) -> str:
        """Enough of the text to tell its format."""
        return self.body[:2000].decode("utf-8-sig", errors="replace").lstrip()

    @property
    def is_html(self) -> bool:
        # JSON may quote HTML, in a table's notes.
        return self.opening.startswith("<") and bool(_HTML_TAG.search(self.opening))

    @property
    def retry_after(self) -> float:
        """The seconds that a Retry-After header asks for, as a number or as a date; else 0."""
        header = self.headers.get("retry-after", "").strip()
        if re.fullmatch(r"[0-9]+(\.[0-9]+)?", header):
            return float(header)
        with suppress(ValueError, TypeError):
            return (parsedate_to_datetime(header) - dt.datetime.now(dt.UTC)).total_seconds()
        return 0.0


def configured_timeout() -> float:
    """The seconds of silence to allow."""
    with suppress(ValueError):
        seconds = float(os.environ.get(TIMEOUT_VARIABLE) or _DEFAULT_TIMEOUT)
        if 0 < seconds <= _LONGEST_TIMEOUT:
            return seconds
    raise ConfigError(f"{TIMEOUT_VARIABLE} must be seconds, above 0 and up to {_LONGEST_TIMEOUT}.")


def download(
    url: str, query: Mapping[str, str], timeout: float, wait_for_turn: Callable[[], None]
) -> Reply:
    """GET `url`, allowing `timeout` seconds of silence and a few times that in all.

    Raises TimeoutError, ReplyTooLargeError or one of httpx's errors, which hold the query.
    """
    headers = {"User-Agent": f"nightcast/{__version__}"}
    client = httpx.Client(timeout=timeout, verify=_tls(), follow_redirects=True)
    # The first client is slow to make. Made after its turn, its request would crowd the next.
    wait_for_turn()
    with (
        _Deadline(_DEADLINE_IN_TIMEOUTS * timeout) as deadline,
        client,
        client.stream(
            "GET", url, params=query, headers=headers, extensions={"trace": deadline.watch}
        ) as response,
    ):
        body = bytearray()
        for chunk in response.iter_bytes():
            body += chunk
            if len(body) > MAX_REPLY_BYTES:
                raise ReplyTooLargeError(f"over {MAX_REPLY_BYTES >> 20} MB, the limit for a reply,")
        return Reply(response.status_code, response.headers, response.url.path, bytes(body))


@functools.cache
def _tls() -> ssl.SSLContext:
    return httpx.create_ssl_context()


class _Deadline:
    """Cuts a request's connections when time is up.

    httpx only limits each wait, so a server that sends a byte now and then could hold it for ever.
    """

    def __init__(self, seconds: float) -> None:
        self._timer = threading.Timer(seconds, self._cut)
        self._timer.daemon = True
        self._sockets: list[socket.socket] = []
        self._has_passed = False

    def __enter__(self) -> Self:
        self._timer.start()
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        self._timer.cancel()
        self._timer.join()
        for connection in self._sockets:
            connection.close()
        if self._has_passed or isinstance(error, httpx.TimeoutException):
            raise TimeoutError

    def watch(self, event: str, details: Mapping[str, Any]) -> None:
        """httpcore's trace hook."""
        if event == "connection.connect_tcp.complete":
            # A copy, because starting TLS invalidates the original.
            self._sockets.append(details["return_value"].get_extra_info("socket").dup())
            if self._has_passed:
                self._cut()

    def _cut(self) -> None:
        self._has_passed = True
        for connection in self._sockets:
            with suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)

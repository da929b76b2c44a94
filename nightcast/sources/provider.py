"""What every web provider needs: its address and key, pacing, and failures in plain words.

Nothing is retried here. A TransientSourceError asks the flow to retry, and stands only for 423,
429, 5xx, a timeout, a dropped connection and a truncated reply.
"""

import html
import json
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from http import HTTPStatus
from typing import Any

import httpx

from nightcast.errors import ConfigError, SourceError, TransientSourceError
from nightcast.sources.breaker import Breaker
from nightcast.sources.download import (
    TIMEOUT_VARIABLE,
    Reply,
    ReplyTooLargeError,
    configured_timeout,
    download,
)
from nightcast.sources.keys import ApiKey, hide_keys
from nightcast.sources.throttle import Throttle

_BUSY = (HTTPStatus.LOCKED, HTTPStatus.TOO_MANY_REQUESTS)
_LONGEST_WAIT = 120.0
_REST_IN_TIMEOUTS = 3
_LONGEST_EXCERPT = 240
_TRY_LATER = "Try again later."


@dataclass(frozen=True)
class Provider:
    """A web service. No error from here holds the key, in its text or in its chain."""

    name: str
    variable_prefix: str
    default_url: str
    per_minute: int
    key: ApiKey | None = None
    _guards: dict[str, tuple[Throttle, Breaker]] = field(default_factory=dict, repr=False)

    @property
    def url_variable(self) -> str:
        return f"{self.variable_prefix}_URL"

    @property
    def url(self) -> str:
        return (os.environ.get(self.url_variable, "").strip() or self.default_url).rstrip("/")

    @property
    def breaker(self) -> Breaker:
        return self._guards_here()[1]

    def get(self, path: str, query: Mapping[str, str]) -> Reply:
        """The provider's answer, which may be a refusal. Faults on the way are raised."""
        throttle, breaker = self._guards_here()
        breaker.raise_if_tripped()
        reply = self._reply_or_error(path, query, throttle, breaker)
        if isinstance(reply, SourceError):
            raise reply
        breaker.note_reply()
        if reply.status not in _BUSY and reply.status < 500:
            return reply
        answer = f"{self.name} answered {self._status(reply)}"
        if (wait := reply.retry_after) > _LONGEST_WAIT:
            breaker.trip(wait, f"{answer} and asked for a wait of {wait:,.0f} s. {_TRY_LATER}")
        else:
            throttle.pause(wait)
        raise TransientSourceError(f"{answer}. {_TRY_LATER}")

    def data(self, reply: Reply) -> bytes:
        """The body of a reply that claims to be data."""
        if reply.status >= HTTPStatus.MULTIPLE_CHOICES:
            raise SourceError(
                f"{self.name} refused the request with {self._status(reply)}. "
                f"Check the series' keys, and {self.url_variable} if it is set."
            )
        if reply.status == HTTPStatus.NO_CONTENT:
            raise self.garbled("an empty reply (HTTP 204)")
        if reply.is_html:
            raise self.garbled(f"an HTML page ({self._gist(reply)})")
        if not reply.opening:
            raise self.truncated("it is empty")
        return reply.body

    def json(self, reply: Reply) -> Any:
        body = self.data(reply)
        with suppress(ValueError, RecursionError):
            return json.loads(body)
        if reply.opening.startswith(("[", "{")):
            raise self.truncated("its JSON breaks off")
        raise self.garbled(f"something other than JSON ({self._gist(reply)})")

    def garbled(self, what: str) -> SourceError:
        return SourceError(
            f"{self.name} sent {what} instead of data. "
            f"Try again later, and check any proxy and {self.url_variable}."
        )

    def truncated(self, evidence: str) -> TransientSourceError:
        return TransientSourceError(
            f"The reply from {self.name} was truncated: {evidence}. {_TRY_LATER}"
        )

    def excerpt(self, text: str) -> str:
        """The provider's own words, made safe to repeat."""
        safe = self.key.hide_in(text) if self.key else hide_keys(text)
        return " ".join(safe.split())[:_LONGEST_EXCERPT].rstrip(".")

    def _guards_here(self) -> tuple[Throttle, Breaker]:
        """The guards of the address in use, which all threads share."""
        return self._guards.setdefault(self.url, (Throttle(self._configured_pace()), Breaker()))

    def _configured_pace(self) -> float:
        variable = f"{self.variable_prefix}_PER_MINUTE"
        with suppress(ValueError):
            if (pace := float(os.environ.get(variable) or self.per_minute)) >= 1:
                return pace
        raise ConfigError(f"{variable} must be a number of requests, 1 or more.")

    def _reply_or_error(
        self, path: str, query: Mapping[str, str], throttle: Throttle, breaker: Breaker
    ) -> Reply | SourceError:
        """An error is returned. Raised here, it would keep httpx's, and so the key, as context."""
        timeout = configured_timeout()
        credentials = {self.key.parameter: self.key.value()} if self.key else {}
        address = f"{self.url}/{path}"
        try:
            reply = download(address, {**query, **credentials}, timeout, throttle.wait_for_turn)
        except TimeoutError:
            cure = f"Try again later, or raise {TIMEOUT_VARIABLE} from {timeout:g} seconds."
            reason = f"{self.name} timed out on several requests in a row. {cure}"
            breaker.note_timeout((path, *query.items()), _REST_IN_TIMEOUTS * timeout, reason)
            return TransientSourceError(f"{self.name} timed out. {cure}")
        except ReplyTooLargeError as error:
            return self.garbled(str(error))
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            return self._explained(error)
        except (ImportError, OSError, ValueError) as error:  # httpx's, for its own settings
            return SourceError(
                f"Cannot set up a connection to {self.name} ({self.excerpt(str(error))}). "
                "Check the proxy variables and SSL_CERT_FILE."
            )
        return replace(reply, body=self.key.hide_in_reply(reply.body)) if self.key else reply

    def _explained(self, error: Exception) -> SourceError:
        cause = self.excerpt(str(error))
        match error:
            case httpx.InvalidURL() | httpx.UnsupportedProtocol():
                return SourceError(f"{self.url_variable} must be an https:// or http:// address.")
            case httpx.ConnectError() if "[SSL:" in cause and "EOF" not in cause:
                return SourceError(
                    f"Cannot make a secure connection to {self.name} ({cause}). If a proxy "
                    "inspects traffic here, set SSL_CERT_FILE to its certificate."
                )
            case httpx.ConnectError() | httpx.ProxyError():
                return TransientSourceError(
                    f"Cannot reach {self.name} ({cause}). Check the network."
                )
            case httpx.TransportError():
                return self.truncated(f"the connection dropped ({cause})")
            case _:
                return self.garbled(f"an unusable reply ({cause})")

    def _status(self, reply: Reply) -> str:
        return f"HTTP {reply.status} ({self._gist(reply)})"

    def _gist(self, reply: Reply) -> str:
        """The title of a page, the message of an error, or else the start of the text."""
        text = reply.text[:10_000]
        found = re.search(r'<(?:title|h1)>([^<]+)|message"?[=:] ?"([^"]+)', text, re.IGNORECASE)
        words = (found[1] or found[2]) if found else re.sub(r"<[^<>]*>", " ", text)
        return self.excerpt(html.unescape(words)) or "no explanation"

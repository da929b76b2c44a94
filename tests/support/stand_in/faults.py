"""Ways for a reply to go wrong. A fault takes an exchange and writes what it likes."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import BinaryIO

from tests.support.stand_in.messages import Request, Response, html_response, text_response

_SECONDS_BETWEEN_DRIPS = 0.01


@dataclass(frozen=True)
class Exchange:
    """A request, the response that it deserves, and the connection to write to."""

    request: Request
    response: Response
    stream: BinaryIO
    stopping: threading.Event

    def send(self, response=None):
        response = response or self.response
        self.stream.write(response.head + response.body)


Fault = Callable[[Exchange], None]


def reply(body, code=200, headers=None):
    """This text or these bytes, in place of the proper response."""
    response = Response(code, body.encode() if isinstance(body, str) else body, headers or {})
    return lambda exchange: exchange.send(response)


def status(code, retry_after=None):
    """An error status, with a short explanation."""
    return reply("The service is unavailable.", code, {"Retry-After": retry_after})


def edited(edit):
    """The proper response, with `edit` applied to its bytes."""
    return lambda exchange: exchange.send(
        replace(exchange.response, body=edit(exchange.response.body))
    )


def echo(code):
    """An error that quotes the whole request, key included, as proxies do."""
    return lambda exchange: exchange.send(text_response(f"Cannot get {exchange.request}", code))


def html_page(exchange):
    """A maintenance page, with status 200."""
    exchange.send(html_response("Down for maintenance"))


def no_content(exchange):
    exchange.send(Response(204))


def dropped(exchange):
    """The connection closes with no response."""


def truncated(exchange):
    """Half of the body that Content-Length promises."""
    response = exchange.response
    exchange.stream.write(response.head + response.body[: len(response.body) // 2])


def truncated_silently(exchange):
    """Half of the body, with no Content-Length to give it away."""
    body = exchange.response.body
    exchange.send(Response(200, body[: len(body) // 2], {"Content-Length": None}))


def hanging(exchange):
    """Silence, for as long as the stand-in runs."""
    exchange.stopping.wait()


def dripping_body(exchange):
    """A body that never ends, and is never silent for long."""
    _drip(exchange, Response(headers={"Content-Length": None}).head)


def dripping_headers(exchange):
    """A header that never ends, and is never silent for long."""
    _drip(exchange, b"HTTP/1.1 200 OK\r\nX-Slow: ")


def _drip(exchange, opening):
    exchange.stream.write(opening)
    while not exchange.stopping.wait(_SECONDS_BETWEEN_DRIPS):
        exchange.stream.write(b"x")

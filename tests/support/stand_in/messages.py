"""The requests that the stand-in receives, and the responses that it sends."""

import json
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Request:
    provider: str
    path: str
    query: dict[str, str]

    def __str__(self):
        pairs = "&".join(f"{name}={value}" for name, value in self.query.items())
        return f"{self.provider}/{self.path}?{pairs}"


@dataclass(frozen=True)
class Response:
    status: int = 200
    body: bytes = b""
    headers: dict[str, str] = field(default_factory=dict)

    @property
    def head(self):
        """The status line and the headers. A header whose value is None is left out."""
        headers = {"Content-Length": len(self.body), "Connection": "close", **self.headers}
        lines = [f"{name}: {value}" for name, value in headers.items() if value is not None]
        return "\r\n".join([f"HTTP/1.1 {self.status} Stand-in", *lines, "", ""]).encode()


def text_response(text, status=200, content_type="text/plain"):
    return Response(status, text.encode(), {"Content-Type": f"{content_type}; charset=utf-8"})


def json_response(value):
    return text_response(json.dumps(value), content_type="application/json")


def html_response(title, status=200):
    page = f"<!DOCTYPE html><html><head><title>{title}</title></head><body><h1>{title}</h1></html>"
    return text_response(page, status, "text/html")

"""The HTTP server: routes each request to a provider, then through any injected fault."""

import itertools
import math
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from tests.support.stand_in import faults
from tests.support.stand_in.censtatd import Censtatd
from tests.support.stand_in.census import CENSUS_KEY, Census
from tests.support.stand_in.fred import FRED_KEY, Fred
from tests.support.stand_in.messages import Request

_PROVIDERS = ("fred", "census", "censtatd")
_FRED_PER_SECOND = 2
_instances = itertools.count()


@dataclass
class _Injection:
    fault: faults.Fault
    remaining: float
    matching: str


class StandIn:
    """The three providers. `shared` is the folder that holds data/, if there is one.

    With `is_paced`, FRED refuses a third request within a second, and `environment` leaves the
    clients at their real pace.
    """

    def __init__(self, shared=None, *, is_paced=False):
        self._is_paced = is_paced
        self._fred_moments = []
        data = Path(shared) / "data" if shared else None
        self.fred, self.census, self.censtatd = Fred(data), Census(data), Censtatd(data)
        self.requests = []
        self._injections = []
        self._lock = threading.Lock()
        self._stopping = threading.Event()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.stand_in = self
        # Clients pace themselves by address, so a port that is used again must not look the same.
        self.url = f"http://127.0.0.1:{self._server.server_port}/{next(_instances)}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._stopping.set()
        self._server.shutdown()
        self._server.server_close()

    @property
    def environment(self):
        """The variables that point Nightcast here, with keys that are accepted."""
        addresses = {f"NIGHTCAST_{name.upper()}_URL": f"{self.url}/{name}" for name in _PROVIDERS}
        keys = {"FRED_API_KEY": FRED_KEY, "CENSUS_API_KEY": CENSUS_KEY}
        pace = "" if self._is_paced else "inf"
        paces = {f"NIGHTCAST_{name.upper()}_PER_MINUTE": pace for name in _PROVIDERS}
        return {**addresses, **keys, **paces, "no_proxy": "127.0.0.1,localhost"}

    def inject(self, fault, times=math.inf, matching=""):
        """Spoil the next `times` requests whose text, "fred/series?series_id=…", has `matching`."""
        with self._lock:
            self._injections.append(_Injection(fault, times, matching))

    def recover(self):
        """Withdraw every fault."""
        with self._lock:
            self._injections.clear()

    def received(self, matching=""):
        """The requests so far whose text has `matching`."""
        return [request for request in self.requests if matching in str(request)]

    def serve(self, request, stream):
        arrival = time.monotonic()
        with self._lock:
            self.requests.append(request)
            is_refused = self._is_paced and request.provider == "fred" and self._is_burst(arrival)
            fault = faults.status(429) if is_refused else self._next_fault(request)
            response = getattr(self, request.provider).answer(request)
        with suppress(ConnectionError):  # a client may hang up on a fault
            fault(faults.Exchange(request, response, stream, self._stopping))

    def _is_burst(self, arrival):
        self._fred_moments.append(arrival)
        return sum(moment > arrival - 1 for moment in self._fred_moments) > _FRED_PER_SECOND

    def _next_fault(self, request):
        for injection in self._injections:
            if injection.remaining > 0 and injection.matching in str(request):
                injection.remaining -= 1
                return injection.fault
        return faults.Exchange.send


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        _, _instance, provider, path = address.path.split("/", 3)
        request = Request(provider, path, dict(parse_qsl(address.query, keep_blank_values=True)))
        self.server.stand_in.serve(request, self.wfile)

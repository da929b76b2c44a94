"""Stops requests to a provider that is hanging, or that has asked to be left alone."""

import threading
import time
from collections.abc import Callable, Hashable

from nightcast.errors import SourceError

_TIMEOUTS_TO_TRIP = 3


class Breaker:
    """While tripped, each series fails at once. Otherwise a thousand would each sit out a wait."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._tripped_until = clock()
        self._reason = ""
        self._unanswered: set[Hashable] = set()

    def raise_if_tripped(self) -> None:
        if self._clock() < self._tripped_until:
            raise SourceError(self._reason)

    def trip(self, seconds: float, reason: str) -> None:
        self._reason, self._tripped_until = reason, self._clock() + seconds

    def note_reply(self) -> None:
        with self._lock:
            self._unanswered.clear()

    def note_timeout(self, request: Hashable, rest: float, reason: str) -> None:
        """After several different requests in a row, trip for `rest` seconds.

        Retries of one request count once, or a single slow series would fail all the others.
        """
        with self._lock:
            self._unanswered.add(request)
            if len(self._unanswered) >= _TIMEOUTS_TO_TRIP:
                self.trip(rest, reason)

"""Stops requests to a provider that is hanging, or that has asked to be left alone."""

import threading
import time
from collections.abc import Callable

from nightcast.errors import SourceError

_TIMEOUTS_TO_TRIP = 3


class Breaker:
    """While tripped, each series fails at once. Otherwise a thousand would each sit out a wait."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._tripped_until = clock()
        self._reason = ""
        self._timeouts_in_a_row = 0

    def raise_if_tripped(self) -> None:
        if self._clock() < self._tripped_until:
            raise SourceError(self._reason)

    def trip(self, seconds: float, reason: str) -> None:
        self._reason, self._tripped_until = reason, self._clock() + seconds

    def note_reply(self) -> None:
        with self._lock:
            self._timeouts_in_a_row = 0

    def note_timeout(self, rest: float, reason: str) -> None:
        """After several in a row, trip for `rest` seconds."""
        with self._lock:
            self._timeouts_in_a_row += 1
            if self._timeouts_in_a_row >= _TIMEOUTS_TO_TRIP:
                self.trip(rest, reason)

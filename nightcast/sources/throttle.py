"""Paces the requests that all threads make to one provider."""

import threading
import time
from collections.abc import Callable

_MINUTE = 60.0


class Throttle:
    """Spaces requests evenly, since a provider may refuse a burst that is within its quota."""

    def __init__(
        self,
        per_minute: float,
        clock: Callable[[], float] = time.monotonic,
        sleep: Callable[[float], None] = time.sleep,
    ) -> None:
        self._clock, self._sleep = clock, sleep
        self._lock = threading.Lock()
        self._spacing = _MINUTE / per_minute
        self._free_at = clock()

    def wait_for_turn(self) -> None:
        # A loop, because another thread may take the turn or start a pause meanwhile.
        while (delay := self._take_turn()) > 0:
            self._sleep(delay)

    def pause(self, seconds: float) -> None:
        with self._lock:
            self._free_at = max(self._free_at, self._clock() + seconds)

    def _take_turn(self) -> float:
        """Take a turn if one is free; else return the seconds until one may be."""
        with self._lock:
            now = self._clock()
            delay = self._free_at - now
            if delay <= 0:
                self._free_at = now + self._spacing
            return delay

"""Paces the requests that all threads make to one provider."""

import threading
import time
from collections import deque
from collections.abc import Callable

_MINUTE = 60.0


class Throttle:
    """Allows `per_minute` requests in any minute, and none during a pause."""

    def __init__(
        self,
        per_minute: int,
        clock: Callable[[], float] = time.monotonic,
        sleep: Callable[[float], None] = time.sleep,
    ) -> None:
        self._clock, self._sleep = clock, sleep
        self._lock = threading.Lock()
        self._recent: deque[float] = deque(maxlen=per_minute)
        self._paused_until = clock()

    def wait_for_turn(self) -> None:
        # A loop, because another thread may take the turn or start a pause meanwhile.
        while (delay := self._take_turn()) > 0:
            self._sleep(delay)

    def pause(self, seconds: float) -> None:
        with self._lock:
            self._paused_until = max(self._paused_until, self._clock() + seconds)

    def _take_turn(self) -> float:
        """Take a turn if one is free; else return the seconds until one may be."""
        with self._lock:
            now, free_at = self._clock(), self._paused_until
            if len(self._recent) == self._recent.maxlen:
                free_at = max(free_at, self._recent[0] + _MINUTE)
            if free_at <= now:
                self._recent.append(now)
            return free_at - now

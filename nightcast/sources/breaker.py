"""Spares a run the waits on a provider that is down, hanging, or has asked to be left alone."""

import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager

from nightcast.errors import SourceError, TransientSourceError

# Eight series with four tries each. Fewer could be one bad moment, seen by every thread.
FAILURES_IN_AN_OUTAGE = 32

_SECONDS_TO_FORGET = 120.0
_TIMEOUTS_TO_TRIP = 3


class Breaker:
    """In an outage each series gets one try, and while the breaker is tripped it gets none.

    Otherwise a thousand series would each sit out their own retries and timeouts.
    """

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._tripped_until = clock()
        self._reason = ""
        self._unanswered: set[Hashable] = set()
        self._failures_in_a_row = 0
        self._last_failure = clock()

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Surrounds one try at a series. In an outage, its failure does not ask for a retry.

        The outage ends with a series that arrives, or with a quiet spell, as between two runs.
        """
        with self._lock:
            if self._clock() - self._last_failure > _SECONDS_TO_FORGET:
                self._failures_in_a_row = 0
        try:
            yield
        except TransientSourceError as error:
            with self._lock:
                self._failures_in_a_row += 1
                self._last_failure = self._clock()
                if self._failures_in_a_row < FAILURES_IN_AN_OUTAGE:
                    raise
            raise SourceError(str(error)) from None
        with self._lock:
            self._failures_in_a_row = 0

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

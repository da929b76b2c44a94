"""The throttle and the breaker, on a clock that the tests move."""

import pytest

from nightcast.errors import SourceError, TransientSourceError
from nightcast.sources.breaker import Breaker
from nightcast.sources.throttle import Throttle


class Clock:
    now = 0.0

    def __call__(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds


def test_requests_are_spaced_evenly_and_a_rest_earns_no_burst():
    clock = Clock()
    throttle = Throttle(3, clock, clock.sleep)
    moments = []
    for rest in (1, 1, 500, 0, 0, 0):
        throttle.wait_for_turn()
        moments.append(clock.now)
        clock.sleep(rest)
    assert moments == [0, 20, 40, 540, 560, 580]


def test_a_pause_holds_a_request_that_was_already_waiting():
    clock = Clock()

    def sleep_while_another_thread_pauses(seconds):
        if clock.now == 0:
            throttle.pause(90)
        clock.sleep(seconds)

    throttle = Throttle(1, clock, sleep_while_another_thread_pauses)
    throttle.wait_for_turn()
    throttle.wait_for_turn()
    assert clock.now == 90


def test_only_timeouts_in_a_row_trip_the_breaker_and_only_for_a_while():
    clock = Clock()
    breaker = Breaker(clock)
    for _ in range(2):
        breaker.note_reply()
        breaker.note_timeout("first", 60, "hanging")
        breaker.note_timeout("second", 60, "hanging")
        breaker.raise_if_tripped()
    breaker.note_timeout("third", 60, "hanging")
    with pytest.raises(SourceError, match="hanging"):
        breaker.raise_if_tripped()
    clock.sleep(60)
    breaker.raise_if_tripped()


def test_an_outage_is_forgotten_between_runs_but_not_during_a_slow_failure():
    clock = Clock()
    breaker = Breaker(clock)

    def is_retried(seconds=1):
        with pytest.raises(SourceError, match="busy") as failure, breaker.watching():
            clock.sleep(seconds)
            raise TransientSourceError("busy")
        return isinstance(failure.value, TransientSourceError)

    assert [is_retried() for _ in range(33)] == [True] * 31 + [False] * 2
    assert not is_retried(seconds=600)
    clock.sleep(600)
    assert is_retried()

"""The processes that large runs fit in."""

import os

import psutil
import pytest

from nightcast.errors import NightcastError
from nightcast.workers.pool import WorkerPool


def test_a_worker_that_dies_is_replaced_and_none_outlives_the_pool():
    with WorkerPool(1, on_compile=lambda: None) as pool:
        first = pool.call(eval, "__import__('os').getpid()")
        with pytest.raises(NightcastError, match="died"):
            pool.call(os._exit, 1)
        second = pool.call(eval, "__import__('os').getpid()")
    assert len({first, second, os.getpid()}) == 3
    assert not psutil.pid_exists(second)


def test_a_worker_does_not_take_its_orders_on_standard_input():
    """On Windows, a thread that waits on it blocks every import of a compiled module."""
    with WorkerPool(1, on_compile=lambda: None) as pool:
        assert pool.call(os.fstat, 0).st_ino == os.fstat(0).st_ino


def test_compiling_in_a_worker_is_announced_once():
    heard = []
    with WorkerPool(1, on_compile=lambda: heard.append(1)) as pool:
        for _ in range(2):
            assert pool.call(eval, "__import__('numba').njit(lambda: 7)()") == 7
    assert heard == [1]

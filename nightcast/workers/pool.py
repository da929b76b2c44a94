"""Where a batch is fitted: in this process, or in a pool of processes that end with their parent.

The pool is loky's, since multiprocessing would run a user's script again in each worker.
"""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib import import_module
from multiprocessing.connection import Connection, Pipe
from queue import SimpleQueue
from typing import Any, Self, TypeVar, cast

import numpy as np
from loky import BrokenProcessPool, ProcessPoolExecutor
from threadpoolctl import threadpool_limits

from nightcast.errors import NightcastError

_ONE_BLAS_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), "1"
)
_LARGE_BLOCK_BYTES = 24 * 2**20

_Argument = TypeVar("_Argument")
_Result = TypeVar("_Result")


class WorkerPool:
    """Lends a process to each thread that uses `call`. With a `size` of 0, calls are made here.

    Each process has an executor to itself, so that one that dies takes only its own call with it.
    """

    def __init__(self, size: int, on_compile: Callable[[], object]) -> None:
        self._size, self._on_compile = size, cache(on_compile)
        self._idle: SimpleQueue[Any] = SimpleQueue()
        self._cleanup = ExitStack()

    def __enter__(self) -> Self:
        if not self._size:
            self._cleanup.enter_context(_fitting_here(self._on_compile))
        for _ in range(self._size):
            self._idle.put(self._start())
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def call(self, function: Callable[[_Argument], _Result], argument: _Argument) -> _Result:
        if not self._size:
            return function(argument)
        executor = self._idle.get()
        try:
            return cast(_Result, executor.submit(function, argument).result())
        except BrokenProcessPool:
            executor = self._start()
            raise NightcastError(
                "The process that was fitting it died, perhaps for lack of memory. "
                "Run again, with fewer --workers."
            ) from None
        finally:
            self._idle.put(executor)

    def _start(self) -> Any:
        ours, theirs = Pipe()
        executor = ProcessPoolExecutor(
            1, initializer=_prepare_worker, initargs=(theirs,), env=_ONE_BLAS_THREAD
        )
        executor.submit(int)  # starts the process, which takes its end of the pipe
        theirs.close()
        threading.Thread(target=self._listen, args=[ours], daemon=True).start()
        self._cleanup.callback(executor.shutdown, kill_workers=True)
        return executor

    def _listen(self, worker: Connection) -> None:
        with worker, suppress(EOFError, OSError):
            while worker.recv():
                self._on_compile()


@contextmanager
def _fitting_here(on_compile: Callable[[], object]) -> Iterator[None]:
    from nightcast.workers.compiling import on_first_compile

    # Once glibc has freed a block this large, it keeps smaller ones for reuse. Otherwise it asks
    # the system for each matrix of paths afresh, which takes as long as filling it.
    np.empty(_LARGE_BLOCK_BYTES, np.uint8)
    # The workers are the parallelism. BLAS threads on top of them would only compete.
    import_module("scipy.linalg")  # it has a BLAS of its own, which must be loaded to be limited
    with threadpool_limits(1), on_first_compile(on_compile):
        yield


_for_life = ExitStack()


def _prepare_worker(parent: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on
    threading.Thread(target=_exit_with, args=[parent], daemon=True).start()
    _for_life.enter_context(_fitting_here(lambda: parent.send(True)))


def _exit_with(parent: Connection) -> None:
    """The pipe closes however the parent ends, so that not even SIGKILL leaves an orphan."""
    with suppress(EOFError, OSError):
        parent.recv()
    os._exit(0)

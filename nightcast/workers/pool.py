"""A pool of processes that end with their parent.

multiprocessing would run a user's script again in each worker, and leave them behind after a kill.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from queue import SimpleQueue
from typing import Self, TypeVar, cast

from nightcast.errors import NightcastError

_ONE_BLAS_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), "1"
)

_Process = subprocess.Popen[bytes]
_Argument = TypeVar("_Argument")
_Result = TypeVar("_Result")


class CompilerStarted:
    """What a worker sends ahead of a result that it must compile for."""


class WorkerPool:
    """Lends a process to each thread that uses `call`."""

    def __init__(self, size: int, on_compile: Callable[[], object]) -> None:
        self._on_compile = on_compile
        self._lock = threading.Lock()
        self._is_open = True
        self._started: list[_Process] = []
        self._idle: SimpleQueue[_Process] = SimpleQueue()
        for _ in range(size):
            self._idle.put(self._start())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._is_open = False
        for process in self._started:
            process.kill()
            process.wait()
            for pipe in filter(None, (process.stdin, process.stdout)):
                with suppress(OSError):
                    pipe.close()

    def call(self, function: Callable[[_Argument], _Result], argument: _Argument) -> _Result:
        """Both are pickled. The function must return its failures: raising ends the worker."""
        process = self._idle.get()
        try:
            return self._ask(process, partial(function, argument))
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            process.kill()
            with self._lock:
                process = self._start() if self._is_open else process
            raise NightcastError(
                "The process that was fitting it died, perhaps for lack of memory. "
                "Run again, with fewer --workers."
            ) from None
        finally:
            self._idle.put(process)

    def _ask(self, process: _Process, call: Callable[[], _Result]) -> _Result:
        assert process.stdin and process.stdout
        pickle.dump(call, process.stdin)
        process.stdin.flush()
        while isinstance(reply := pickle.load(process.stdout), CompilerStarted):
            self._on_compile()
        return cast(_Result, reply)

    def _start(self) -> _Process:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "nightcast.workers.process"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **_ONE_BLAS_THREAD, "PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,  # Ctrl-C is for the parent to act on
        )
        self._started.append(process)
        return process

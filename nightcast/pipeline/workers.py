"""Processes to fit in. Much of a fit is Python, so threads alone cannot keep several cores busy.

multiprocessing would run a user's script again in each worker, and leave them behind after a kill.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Self

from nightcast.errors import NightcastError
from nightcast.pipeline.assignments import Assignment, Outcome

_ONE_BLAS_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), "1"
)

_Process = subprocess.Popen[bytes]


class WorkerPool:
    """Lends a process to each thread that calls `fit`."""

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

    def fit(self, assignments: list[Assignment]) -> list[Outcome]:
        process = self._idle.get()
        try:
            return self._ask(process, assignments)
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

    def _ask(self, process: _Process, assignments: list[Assignment]) -> list[Outcome]:
        assert process.stdin and process.stdout
        pickle.dump(assignments, process.stdin)
        process.stdin.flush()
        while (outcomes := pickle.load(process.stdout)) is None:
            self._on_compile()
        return list(outcomes)

    def _start(self) -> _Process:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "nightcast.pipeline.worker_process"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **_ONE_BLAS_THREAD, "PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,  # Ctrl-C is for the parent to act on
        )
        self._started.append(process)
        return process

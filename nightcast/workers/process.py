"""A process that makes the calls that are pickled to its standard input.

It answers each on its standard output. Its input closes however the parent ends, so that not even
SIGKILL leaves an orphan.
"""

import os
import pickle
import sys
import threading
from collections.abc import Callable
from queue import SimpleQueue

from nightcast.api.waiting import on_first_compile
from nightcast.workers.pool import CompilerStarted

_Calls = SimpleQueue[Callable[[], object]]


def main() -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a stray print must not garble a reply

    def send(message: object) -> None:
        pickle.dump(message, replies)
        replies.flush()

    calls = _Calls()
    threading.Thread(target=_receive, args=[calls], daemon=True).start()
    with on_first_compile(lambda: send(CompilerStarted())):
        while True:
            call = calls.get()
            send(call())


def _receive(calls: _Calls) -> None:
    try:
        while True:
            calls.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()

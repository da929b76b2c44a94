"""A process that fits batches of assignments, pickled over its standard input and output.

It answers each batch with its outcomes, and sends None when the compiler starts. Its input closes
however the parent ends, so that not even SIGKILL leaves an orphan.
"""

import os
import pickle
import sys
import threading
from queue import SimpleQueue

from nightcast.api.waiting import on_first_compile
from nightcast.pipeline.assignments import Assignment, Outcome
from nightcast.pipeline.fitting import fit_all


def main() -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a stray print must not garble a reply

    def send(message: list[Outcome] | None) -> None:
        pickle.dump(message, replies)
        replies.flush()

    batches: SimpleQueue[list[Assignment]] = SimpleQueue()
    threading.Thread(target=_receive, args=[batches], daemon=True).start()
    with on_first_compile(lambda: send(None)):
        while True:
            send(fit_all(batches.get()))


def _receive(batches: SimpleQueue[list[Assignment]]) -> None:
    try:
        while True:
            batches.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()

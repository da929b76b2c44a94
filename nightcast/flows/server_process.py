"""A Prefect server on loopback that lives no longer than its parent.

It is run as a script, with a port and "ui" or "api". Its standard input is a pipe from the parent,
which closes however the parent ends, so that not even SIGKILL leaves an orphan.
"""

import gc
import os
import sys
import threading
import time
from pathlib import Path

import uvicorn

_SECONDS_TO_STOP = 10


def main(port: int, has_ui: bool) -> None:
    config = uvicorn.Config("", host="127.0.0.1", port=port, log_level="error")
    server = uvicorn.Server(config)
    threading.Thread(target=_stop_with_parent, args=[server, _take_input()], daemon=True).start()
    # Start-up makes millions of objects and frees none, so collecting then is wasted time.
    gc.disable()
    from prefect.server.api.server import create_app

    # An "ephemeral" app records runs, but has neither the UI nor the scheduler.
    config.app = create_app(ephemeral=not has_ui)
    gc.freeze()
    gc.enable()
    server.run()
    os._exit(0)  # the database is closed, and tearing down the interpreter takes a second


def _take_input() -> int:
    """Move the parent's pipe off standard input, and return its new descriptor.

    On Windows a library that is loading inspects standard input, and so would wait for ever
    behind a thread that is reading it.
    """
    pipe = os.dup(sys.stdin.fileno())
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), sys.stdin.fileno())
    return pipe


def _stop_with_parent(server: uvicorn.Server, pipe: int) -> None:
    os.read(pipe, 1)
    server.should_exit = True
    time.sleep(_SECONDS_TO_STOP)
    os._exit(1)


if __name__ == "__main__":
    main(int(sys.argv[1]), has_ui=sys.argv[2] == "ui")

"""A Prefect server on loopback that lives no longer than its parent.

It is run as a script, with a port and "ui" or "api". Its standard input is a pipe from the parent,
which closes however the parent ends, so that not even SIGKILL leaves an orphan.
"""

import gc
import os
import sys
import threading
import time

import uvicorn

_SECONDS_TO_STOP = 10


def main(port: int, has_ui: bool) -> None:
    config = uvicorn.Config("", host="127.0.0.1", port=port, log_level="error")
    server = uvicorn.Server(config)
    threading.Thread(target=_stop_with_parent, args=[server], daemon=True).start()
    # Start-up makes millions of objects and frees none, so collecting then is wasted time.
    gc.disable()
    from prefect.server.api.server import create_app

    # An "ephemeral" app records runs, but has neither the UI nor the scheduler.
    config.app = create_app(ephemeral=not has_ui)
    gc.freeze()
    gc.enable()
    server.run()
    os._exit(0)  # the database is closed, and tearing down the interpreter takes a second


def _stop_with_parent(server: uvicorn.Server) -> None:
    sys.stdin.buffer.read()
    server.should_exit = True
    time.sleep(_SECONDS_TO_STOP)
    os._exit(1)


if __name__ == "__main__":
    main(int(sys.argv[1]), has_ui=sys.argv[2] == "ui")

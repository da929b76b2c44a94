"""The process behind `nightcast` and `python -m nightcast`."""

import gc
import sys

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def main() -> int:
    # Imports make millions of objects and free none, so frequent collections only cost time.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    from nightcast.cli.main import main as run_command

    status = run_command()
    gc.freeze()  # or the interpreter walks them all again as it exits
    return status


if __name__ == "__main__":
    sys.exit(main())

"""Tells a caller when the compiler starts, so that it can say why it waits."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from numba.core import event


@contextmanager
def on_first_compile(announce: Callable[[], object]) -> Iterator[None]:
    """Call `announce` once if any thread compiles. Loading a kernel from disk does not count."""
    with event.install_listener("numba:compile", _FirstStart(announce)):
        yield


class _FirstStart(event.Listener):  # type: ignore[misc]
    """numba compiles under one lock, so no two events arrive together."""

    def __init__(self, announce: Callable[[], object]) -> None:
        self._announce = announce
        self._has_announced = False

    def on_start(self, _: object) -> None:
        if not self._has_announced:
            self._has_announced = True
            self._announce()

    def on_end(self, _: object) -> None:
        """A listener must have this too."""

"""Compiled kernels on disk. The cache only saves time, so no trouble with it may stop a fit."""

import hashlib
import inspect
import pickle
import sys
from contextlib import suppress
from functools import cache
from typing import Any

from numba.core import caching, serialize


def keep_on_disk(dispatcher: Any) -> None:
    """Cache in the first writable one of numba's folders. With none, each process compiles."""
    function = dispatcher.py_func
    with suppress(OSError, RuntimeError):
        # numba notices edits to the function's own file alone. The cache file is named after the
        # function, so a digest in the name makes an edit to anything that it calls count too.
        function.__qualname__ += "_" + _digest(function.__module__)
        dispatcher._cache = _ForgivingCache(function)


class _Checksummed(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """Damaged machine code would load, and then crash the process or give wrong numbers."""

    def reduce(self, result: Any) -> tuple[bytes, bytes]:
        content = serialize.dumps(super().reduce(result))
        return content, hashlib.sha256(content).digest()

    def rebuild(self, context: Any, payload: tuple[bytes, bytes]) -> Any:
        content, checksum = payload
        if hashlib.sha256(content).digest() != checksum:
            raise ValueError("the cached kernel is damaged")
        return super().rebuild(context, pickle.loads(content))


class _ForgivingCache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Checksummed

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):  # a full disk, or a damaged index that could not be flushed
            super().save_overload(signature, result)


@cache
def _digest(root: str) -> str:
    """A digest of the source of module `root` and of the sibling modules that it draws on."""
    found, pending = {}, [sys.modules[root]]
    while pending:
        module = pending.pop()
        found[module.__name__] = inspect.getsource(module)
        origins = {getattr(value, "__module__", None) or "" for value in vars(module).values()}
        pending += [
            sys.modules[name] for name in origins - found.keys() if name.startswith(__package__)
        ]
    return hashlib.sha256(repr(sorted(found.items())).encode()).hexdigest()[:8]

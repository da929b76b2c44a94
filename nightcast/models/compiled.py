"""Decorators that compile numerical functions with numba, and keep the result on disk."""

import hashlib
import inspect
import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])

# IEEE arithmetic: a model that breaks down gives NaN, which the caller can rank, not an exception.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    # numba notices edits to the function's own file alone. The cache file is named after the
    # function, so a digest in the name makes an edit to anything that it calls count too.
    function.__qualname__ += "_" + _digest(sys.modules[function.__module__])
    return cast(_Function, numba.njit(cache=True, **_OPTIONS)(function))


def subroutine(function: _Function) -> _Function:
    """Compile a function that only other compiled functions call."""
    return cast(_Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def _digest(root: ModuleType) -> str:
    """A digest of the source of `root` and of the sibling modules that it draws on."""
    found, pending = {}, [root]
    while pending:
        module = pending.pop()
        found[module.__name__] = inspect.getsource(module)
        origins = {getattr(value, "__module__", None) or "" for value in vars(module).values()}
        pending += [
            sys.modules[name] for name in origins - found.keys() if name.startswith(__package__)
        ]
    return hashlib.sha256(repr(sorted(found.items())).encode()).hexdigest()[:8]

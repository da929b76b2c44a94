"""Decorators that compile numerical functions with numba."""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding
from numba.core import codegen, compiler
from numba.core.registry import cpu_target
from numba.extending import lower_builtin, type_callable

from nightcast.models.kernel_cache import keep_on_disk

_Function = TypeVar("_Function", bound=Callable[..., Any])

# IEEE arithmetic: a model that breaks down gives NaN, which the caller can rank, not an exception.
# Compiled code allocates nothing, so it needs no runtime to count references.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True, "no_rewrites": True}


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    dispatcher = numba.njit(nogil=True, pipeline_class=_KernelCompiler, **_OPTIONS)(function)
    keep_on_disk(dispatcher)
    return cast(_Function, dispatcher)


def subroutine(function: _Function) -> _Function:
    """Let compiled code call `function`, which is optimised as a part of each kernel that does.

    `numba.njit` would make machine code of it alone too, and again at every level of its callers.
    """

    @cache
    def lowered(*types: Any) -> Any:
        options = {**_OPTIONS, "nopython": True, "no_cpython_wrapper": True}
        flags = cpu_target.options.parse_as_flags(compiler.Flags(), options)
        flags.no_compile, flags.enable_ssa = True, False
        typing, target = cpu_target.typing_context, cpu_target.target_context
        library = _SubroutineLibrary(target.codegen(), function.__qualname__)
        return compiler.compile_extra(typing, target, function, types, None, flags, {}, library)

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        callee = lowered(*signature.args)
        context.add_linking_libs([callee.library])
        return context.call_internal(builder, callee.fndesc, signature, arguments)

    typer = wraps(function)(lambda *types: lowered(*types).signature)
    type_callable(function)(lambda _: typer)
    lower_builtin(function, numba.types.VarArg(numba.types.Any))(call)
    return function


class _KernelLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """LLVM code that is optimised once, when all of it is there.

    Its loops are short and already in vector lanes, so unrolling and vectorising only cost time.
    """

    def _optimize_functions(self, module: Any) -> None:
        pass

    def _optimize_final_module(self) -> None:
        tuning = binding.create_pipeline_tuning_options(speed_level=2)
        tuning.loop_unrolling = tuning.loop_vectorization = tuning.loop_interleaving = False
        passes = binding.create_pass_builder(self.codegen._tm, tuning)
        passes.getModulePassManager().run(self._final_module, passes)


class _SubroutineLibrary(_KernelLibrary):
    """LLVM code that is only ever linked into other code."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _KernelCompiler(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _KernelLibrary(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)

"""Vector lanes for compiled code: eight numbers that go through one instruction together.

A time-series recursion cannot be vectorised along time, but eight of them with different
parameters can run side by side. `Lanes` makes that read like scalar code: it has the arithmetic of
a float, and LLVM maps it to whatever vector registers the processor has. A `Row` is a sequence of
`Lanes` in memory. The classes here only describe these types; they exist in compiled code alone.
"""

import ctypes
import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any, Protocol, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from nightcast.arrays import Floats

WIDTH = 8


class Lanes(Protocol):
    def __add__(self, other: "Lanes | float") -> "Lanes": ...
    def __radd__(self, other: float) -> "Lanes": ...
    def __sub__(self, other: "Lanes | float") -> "Lanes": ...
    def __rsub__(self, other: float) -> "Lanes": ...
    def __mul__(self, other: "Lanes | float") -> "Lanes": ...
    def __rmul__(self, other: float) -> "Lanes": ...
    def __truediv__(self, other: "Lanes | float") -> "Lanes": ...
    def __rtruediv__(self, other: float) -> "Lanes": ...


class Row(Protocol):
    """Indexed like a C pointer: `row[-1]` precedes `row[0]`, and `row + k` starts at `row[k]`."""

    def __getitem__(self, index: int) -> Lanes: ...
    def __setitem__(self, index: int, value: Lanes | float) -> None: ...
    def __add__(self, offset: int) -> "Row": ...


_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_FLOAT_ALIGNMENT = 8


class _LanesType(types.Type):  # type: ignore[misc]
    pass


class _RowType(types.Type):  # type: ignore[misc]
    pass


_LANES, _ROW = _LanesType("Lanes"), _RowType("Row")
register_model(_LanesType)(partial(models.PrimitiveModel, be_type=_VECTOR))
register_model(_RowType)(partial(models.PrimitiveModel, be_type=_VECTOR.as_pointer()))


def _is_operand(numba_type: Any) -> bool:
    return numba_type == _LANES or isinstance(numba_type, types.Float | types.Integer)


def _as_vector(context: Any, builder: Any, value: Any, numba_type: Any) -> Any:
    if numba_type == _LANES:
        return value
    number = context.cast(builder, value, numba_type, types.float64)
    first = builder.insert_element(_VECTOR(None), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _row_of(_: Any, array: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        return builder.bitcast(data, _VECTOR.as_pointer())

    return _ROW(array), generate


def _spread(_: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _as_vector(context, builder, arguments[0], number)

    return _LANES(number), generate


def _first_lane(_: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.extract_element(arguments[0], ir.IntType(32)(0))

    return types.float64(lanes), generate


def _logarithm(_: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        prototype = ir.FunctionType(_VECTOR, [_VECTOR])
        function = cgutils.get_or_insert_function(
            builder.module, prototype, f"llvm.log.v{WIDTH}f64"
        )
        return builder.call(function, arguments)

    return _LANES(lanes), generate


# Views a C-ordered array, whose last axis has length WIDTH, as a Row. The caller keeps it alive.
row_of = cast(Callable[[Floats], Row], intrinsic(_row_of))
# The same number in every lane.
spread = cast(Callable[[float], Lanes], intrinsic(_spread))
first_lane = cast(Callable[[Lanes], float], intrinsic(_first_lane))
log = cast(Callable[[Lanes], Lanes], intrinsic(_logarithm))


def _define_arithmetic(operation: Any, instruction: str) -> None:
    def typer(left: Any, right: Any) -> Any:
        is_ours = _LANES in (left, right) and _is_operand(left) and _is_operand(right)
        return _LANES if is_ours else None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        operands = map(partial(_as_vector, context, builder), arguments, signature.args)
        # "contract" lets a multiplication and an addition fuse into one instruction.
        return getattr(builder, instruction)(*operands, flags=("contract",))

    type_callable(operation)(lambda _: typer)
    for pair in (_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType):
        lower_builtin(operation, *pair)(generate)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return builder.gep(arguments[0], [index], inbounds=True)


def _load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.load(_address(context, builder, signature, arguments), align=_FLOAT_ALIGNMENT)


def _store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    value = _as_vector(context, builder, arguments[2], signature.args[2])
    builder.store(value, _address(context, builder, signature, arguments), align=_FLOAT_ALIGNMENT)
    return context.get_dummy_value()


def _define_indexing() -> None:
    type_callable(operator.add)(lambda _: lambda row, k: _ROW if row == _ROW else None)
    type_callable(operator.getitem)(lambda _: lambda row, k: _LANES if row == _ROW else None)
    type_callable(operator.setitem)(lambda _: lambda row, k, x: types.none if row == _ROW else None)
    lower_builtin(operator.add, _RowType, types.Integer)(_address)
    lower_builtin(operator.getitem, _RowType, types.Integer)(_load)
    lower_builtin(operator.setitem, _RowType, types.Integer, types.Any)(_store)


_define_indexing()
for _name, _instruction in ("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv"):
    _define_arithmetic(getattr(operator, _name), _instruction)
    _define_arithmetic(getattr(operator, f"i{_name}"), _instruction)


def allocate(*shape: int) -> Floats:
    """Zeroed memory for rows, aligned so that no vector straddles two cache lines."""
    size = math.prod(shape) * WIDTH
    memory = np.zeros(size + WIDTH)
    start = -(ctypes.addressof(ctypes.c_char.from_buffer(memory.data)) // memory.itemsize) % WIDTH
    return memory[start : start + size].reshape(*shape, WIDTH)

"""Moving vectors to and from contiguous float64 arrays. Nothing here checks bounds."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from dedray.search.compiled.lanes import _FLOATS, WIDTH, _call, _lane_numbers, _repeat, inlined

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_ALIGNMENT = 8


def _address(context: Any, builder: Any, signature: Any, values: Any, start: Any) -> Any:
    row = context.make_array(signature.args[0])(context, builder, values[0])
    return builder.bitcast(builder.gep(row.data, [start]), _VECTOR.as_pointer())


def _inside(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    row = context.make_array(signature.args[0])(context, builder, values[0])
    remaining = _repeat(builder, builder.sub(row.nitems, values[1]))
    return builder.icmp_signed("<", _lane_numbers(), remaining)


@intrinsic
def load(typing: Any, row: Any) -> Any:
    """A row of WIDTH numbers."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, signature, values, ir.IntType(64)(0))
        return builder.load(address, align=_ALIGNMENT, typ=_VECTOR)

    return _FLOATS(row), generate


@intrinsic
def store(typing: Any, row: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = _address(context, builder, signature, values, ir.IntType(64)(0))
        builder.store(values[1], address, align=_ALIGNMENT)

    return types.void(row, _FLOATS), generate


@intrinsic
def load_from(typing: Any, row: Any, start: Any) -> Any:
    """WIDTH numbers of a row of any length, from `start` on; 0 past its end."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, signature, values, values[1])
        mask = _inside(context, builder, signature, values)
        operands = address, ir.IntType(32)(_ALIGNMENT), mask, _VECTOR(None)
        return _call(builder, f"llvm.masked.load.v{WIDTH}f64.p0", _VECTOR, *operands)

    return _FLOATS(row, types.int64), generate


@intrinsic
def store_from(typing: Any, row: Any, start: Any, vector: Any) -> Any:
    """Write a vector from `start` on, leaving out the lanes past the row's end."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = _address(context, builder, signature, values, values[1])
        mask = _inside(context, builder, signature, values)
        operands = values[2], address, ir.IntType(32)(_ALIGNMENT), mask
        _call(builder, f"llvm.masked.store.v{WIDTH}f64.p0", ir.VoidType(), *operands)

    return types.void(row, types.int64, _FLOATS), generate


@inlined
def copy_row(source: Any, target: Any) -> None:
    for start in range(0, len(source), WIDTH):
        store_from(target, start, load_from(source, start))

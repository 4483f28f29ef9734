"""The innermost loops of the ETAS likelihood and of the shaking, written with explicit vectors.

A compiler vectorises a sum only if it may reorder it, and then the last digits depend on what was
compiled before: a first run would differ from a cached one, and a sampler magnifies the difference.
With explicit vectors, the sum has one order everywhere.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 8
# A long sequence's decay factors outgrow the processor's cache, so they are fetched this far ahead.
_ROWS_AHEAD = 16
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


def _int32(value: int) -> ir.Constant:
    return ir.Constant(ir.IntType(32), value)


def _prefetch(builder: Any, pointer: Any) -> None:
    """Ask for memory that will be read soon. An address past the array's end is harmless."""
    arguments = [builder.bitcast(pointer, cgutils.voidptr_t), _int32(0), _int32(3), _int32(1)]
    signature = ir.FunctionType(ir.VoidType(), [argument.type for argument in arguments])
    builder.call(cgutils.get_or_insert_function(builder.module, signature, "llvm.prefetch.p0"), arguments)


def _emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    state, decay, weights = (
        context.make_array(signature.args[i])(context, builder, arguments[i]) for i in (0, 2, 4)
    )
    row_start = builder.mul(arguments[3], builder.extract_value(decay.shape, 1))
    states, decays, factors = (
        builder.bitcast(first, _VECTOR.as_pointer())
        for first in (state.data, builder.gep(decay.data, [row_start]), weights.data)
    )
    ahead = builder.mul(builder.extract_value(decay.shape, 1), row_start.type(_ROWS_AHEAD // LANES))
    pending = zero = ir.Constant(_VECTOR, [0.0] * LANES)
    for lane in range(LANES):
        pending = builder.insert_element(pending, arguments[1], _int32(lane))
    sums = cgutils.alloca_once_value(builder, zero)
    with cgutils.for_range(builder, builder.udiv(weights.nitems, weights.nitems.type(LANES))) as loop:
        old, factor, weight = (
            builder.load(builder.gep(first, [loop.index]), align=8) for first in (states, decays, factors)
        )
        _prefetch(builder, builder.gep(decays, [builder.add(loop.index, ahead)]))
        new = builder.fmul(builder.fadd(old, pending), factor)
        builder.store(new, builder.gep(states, [loop.index]), align=8)
        builder.store(builder.fadd(builder.load(sums), builder.fmul(new, weight)), sums)
    parts = [builder.extract_element(builder.load(sums), _int32(lane)) for lane in range(LANES)]
    while half := len(parts) // 2:
        parts = [builder.fadd(parts[i], parts[half + i]) for i in range(half)]
    return parts[0]


@intrinsic
def advance(_: Any, state: Any, pending: Any, decay: Any, row: Any, weights: Any) -> Any:
    """In a kernel: set state = (state + pending) · decay[row] over len(weights) terms, and give Σ state · weights.

    That length must be a multiple of `LANES`.
    """
    if all(array.dtype == types.float64 and array.layout == "C" for array in (state, decay, weights)):
        return types.float64(state, types.float64, decay, types.intp, weights), _emit
    return None


def _emit_rows(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    width, rows = signature.args[4].literal_value, []
    vector = ir.VectorType(ir.FloatType(), width)
    for at in (0, 2):
        table = context.make_array(signature.args[at])(context, builder, arguments[at])
        first = builder.gep(table.data, [builder.mul(arguments[at + 1], arguments[at + 1].type(width))])
        rows.append(builder.bitcast(first, vector.as_pointer()))
    builder.store(builder.fadd(*(builder.load(row, align=4) for row in rows)), rows[0], align=4)
    return context.get_dummy_value()


@intrinsic(prefer_literal=True)
def add_row(_: Any, totals: Any, row: Any, table: Any, entry: Any, width: Any) -> Any:
    """In a kernel: totals[row] += table[entry] in one step, for arrays of float32 whose rows have a constant width."""
    arrays = all(array.dtype == types.float32 and array.layout == "C" for array in (totals, table))
    if arrays and isinstance(width, types.IntegerLiteral):
        return types.none(totals, types.intp, table, types.intp, width), _emit_rows
    return None

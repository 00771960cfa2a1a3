"""Rows of four lanes, for four running sums side by side."""

from typing import Any

from llvmlite import ir
from numba import types

from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.jit import inlined
from rm_openspiel.kernels.parallel.lanes import Lanes, aligned, intrinsic

LANES = 4
_lanes, _VECTOR = Lanes(LANES), ir.VectorType(ir.DoubleType(), LANES)


def lane_rows(threads: int, count: int) -> Floats:
    """At least `count` rows of zeros for each thread, with no row across two cache lines."""
    count += count % 2  # Nor do two threads share one.
    return aligned(threads * count * LANES).reshape(threads, count, LANES)


@intrinsic
def pack(_: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, numbers: Any) -> Any:
        vector = ir.Constant(_VECTOR, ir.Undefined)
        for k, number in enumerate(numbers):
            vector = builder.insert_element(vector, number, ir.IntType(32)(k))
        return vector

    return _lanes(*[types.float64] * LANES), emit


@inlined
def repeated(number: float) -> Any:
    return pack(number, number, number, number)


@intrinsic
def transposed(_: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    """The columns of the square whose rows are given."""

    def emit(context: Any, builder: Any, signature: Any, rows: Any) -> Any:
        def shuffled(pair: Any, picks: list[int]) -> Any:
            mask = ir.Constant(ir.VectorType(ir.IntType(32), LANES), picks)
            return builder.shuffle_vector(*pair, mask)

        evens = [shuffled(pair, [0, 4, 2, 6]) for pair in (rows[:2], rows[2:])]
        odds = [shuffled(pair, [1, 5, 3, 7]) for pair in (rows[:2], rows[2:])]
        halves = [0, 1, 4, 5], [2, 3, 6, 7]
        columns = [shuffled(pair, half) for half in halves for pair in (evens, odds)]
        return context.make_tuple(builder, signature.return_type, columns)

    return types.UniTuple(_lanes, LANES)(*[_lanes] * LANES), emit


@intrinsic
def load(_: Any, rows: Any, row: Any) -> Any:
    """Entries `LANES·row` onwards of a contiguous array of floats, whatever its shape."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, rows, *arguments), align=8)

    return _lanes(rows, types.intp), emit


@intrinsic
def store(_: Any, rows: Any, row: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, rows, *arguments[:2]), align=8)
        return context.get_dummy_value()

    return types.none(rows, types.intp, _lanes), emit


def _address(context: Any, builder: Any, kind: Any, rows: Any, row: Any) -> Any:
    data = context.make_array(kind)(context, builder, rows).data
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [row])

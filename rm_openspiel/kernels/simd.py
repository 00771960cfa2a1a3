"""SIMD vectors of floats: several numbers, one in each *lane*, that kernels work on as one.

Numba vectorises only long, simple loops, one at a time. With these, a kernel keeps a whole
computation in registers. Each lane is rounded exactly as a plain float would be.

`+`, `-`, `*` and `/` go lane by lane. `splat` and `load` take a width, which must be a constant
and a power of two, and give float64. Or they take a vector, and give one like it, which is how one
kernel serves float32 and float64. Everything else has the type of its operands.
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from rm_openspiel.arrays import Floats

WIDTH = 8  # the default: a cache line
_CACHE_LINE = 64  # bytes
_INT = ir.IntType(32)
intrinsic: Any = extending.intrinsic  # Its stubs count the typing context as an argument.


class Vector(types.Type):
    def __init__(self, width: int, bits: int = 64) -> None:
        super().__init__(f"Vector{width}x{bits}")
        self.width, self.bits = width, bits


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Vector) -> None:
        number = ir.DoubleType() if kind.bits == 64 else ir.FloatType()
        super().__init__(manager, kind, ir.VectorType(number, kind.width))


def aligned(size: int, dtype: Any = np.float64) -> Floats:
    """Zeros that begin on a cache line."""
    padded = np.zeros(size + _CACHE_LINE, dtype)
    skip = -padded.ctypes.data % _CACHE_LINE // padded.itemsize
    return padded[skip : skip + size]


@intrinsic
def cache_line(_: Any, array: Any) -> Any:
    """The vector of zeros that fills a cache line with the array's kind of float."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.get_value_type(signature.return_type)(None)

    bits = array.dtype.bitwidth
    return Vector(8 * _CACHE_LINE // bits, bits)(array), emit


@intrinsic
def width_of(_: Any, vector: Any) -> Any:
    return types.intp(vector), lambda context, *_: context.get_constant(types.intp, vector.width)


@intrinsic(prefer_literal=True)
def splat(_: Any, number: Any, like: Any = WIDTH) -> Any:
    """The number in every lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = context.get_value_type(signature.return_type)
        return _converted(builder, _splat(builder, arguments[0], kind.count), kind)

    return _vector_of(like)(types.float64, _type_of(like)), emit


@intrinsic
def pack(_: Any, numbers: Any) -> Any:
    """A tuple's floats, one in each lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = context.get_value_type(signature.return_type)(ir.Undefined)
        for lane, number in enumerate(cgutils.unpack_tuple(builder, arguments[0])):
            vector = builder.insert_element(vector, number, _INT(lane))
        return vector

    return Vector(len(numbers))(numbers), emit


@intrinsic
def extract(_: Any, vector: Any, lane: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.extract_element(*arguments)

    return types.float64(vector, types.intp), emit


@intrinsic(prefer_literal=True)
def load(_: Any, array: Any, at: Any, count: Any, like: Any = WIDTH) -> Any:
    """Up to `count` entries of a contiguous array, from flat index `at`. Other lanes are zero."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, array, signature.return_type, *arguments[:2])
        kind, count, size = _held(context, array, signature.return_type), arguments[2], _size(array)
        with builder.if_else(_fills(builder, count, kind)) as (whole, part):
            with whole:
                full = builder.load(address, align=size), builder.block
            with part:
                given = address, _INT(size), _mask(builder, count, kind), kind(None)
                masked = _call_masked(builder, "load", kind, kind, given), builder.block
        vector = builder.phi(kind)
        vector.add_incoming(*full)
        vector.add_incoming(*masked)
        return _converted(builder, vector, context.get_value_type(signature.return_type))

    return _vector_of(like)(array, types.intp, types.intp, _type_of(like)), emit


@intrinsic
def store(_: Any, array: Any, at: Any, count: Any, vector: Any) -> Any:
    """The reverse of `load`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, array, vector, *arguments[:2])
        kind, count, size = _held(context, array, vector), arguments[2], _size(array)
        numbers = _converted(builder, arguments[3], kind)
        with builder.if_else(_fills(builder, count, kind)) as (whole, part):
            with whole:
                builder.store(numbers, address, align=size)
            with part:
                given = numbers, address, _INT(size), _mask(builder, count, kind)
                _call_masked(builder, "store", kind, ir.VoidType(), given)
        return context.get_dummy_value()

    return types.none(array, types.intp, types.intp, vector), emit


@intrinsic
def first_lanes(_: Any, vector: Any, count: Any) -> Any:
    """That many lanes, and zeros after them."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, count = arguments
        return builder.select(_mask(builder, count, vector.type), vector, vector.type(None))

    return vector(vector, types.intp), emit


@intrinsic
def where_positive(_: Any, test: Any, if_positive: Any, otherwise: Any) -> Any:
    """Chooses lane by lane. NaN counts as positive."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        positive = builder.fcmp_unordered(">", arguments[0], arguments[0].type(None))
        return builder.select(positive, *arguments[1:])

    return test(test, test, test), emit


@intrinsic
def maximum(_: Any, a: Any, b: Any) -> Any:
    """The larger in each lane, or NaN if either is."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        a, b = arguments
        wins = builder.or_(builder.fcmp_ordered(">", b, a), builder.fcmp_unordered("uno", b, b))
        return builder.select(wins, b, a)

    return a(a, a), emit


@intrinsic
def horizontal_sum(_: Any, vector: Any) -> Any:
    """The sum of the lanes, in every lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums = arguments[0]
        for bit in _lane_bits(vector.width):
            partners = [lane ^ bit for lane in range(vector.width)]
            sums = builder.fadd(sums, _shuffle(builder, sums, sums, partners))
        return sums

    return vector(vector), emit


@intrinsic
def transpose(_: Any, square: Any) -> Any:
    """The columns of a square matrix, from the tuple of its rows."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows, width = cgutils.unpack_tuple(builder, arguments[0]), len(square)
        for bit in _lane_bits(width):  # Each round swaps one bit of the row with that of the lane.
            low = [width + lane - bit if lane & bit else lane for lane in range(width)]
            high = [pick + bit for pick in low]
            rows = [
                _shuffle(builder, rows[k & ~bit], rows[k | bit], high if k & bit else low)
                for k in range(width)
            ]
        return context.make_tuple(builder, square, rows)

    return square(square), emit


# A *square* is a tuple of as many vectors as each has lanes. The place of one in an array is
# `(numbers, first, stride, shift)`: vector `n` lies at `numbers[first + n] * stride + shift`, or at
# `(first + n) * stride + shift` if `numbers` is None. The array has the vectors' kind of float.


@intrinsic
def load_square(_: Any, array: Any, place: Any, like: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        addresses = _addresses(context, builder, array, place, like, *arguments[:2])
        vectors = [builder.load(address, align=_size(array)) for address in addresses]
        return context.make_tuple(builder, signature.return_type, vectors)

    return types.UniTuple(like, like.width)(array, place, like), emit


def _square_writer(adds: bool) -> Any:
    @intrinsic
    def write(_: Any, array: Any, place: Any, square: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            addresses = _addresses(context, builder, array, place, square.dtype, *arguments[:2])
            for address, new in zip(
                addresses, cgutils.unpack_tuple(builder, arguments[2]), strict=True
            ):
                total = (
                    builder.fadd(builder.load(address, align=_size(array)), new) if adds else new
                )
                builder.store(total, address, align=_size(array))
            return context.get_dummy_value()

        return types.none(array, place, square), emit

    return write


store_square = _square_writer(adds=False)
add_square = _square_writer(adds=True)  # in order, so that two vectors may share a place


@intrinsic
def scale_square(_: Any, square: Any, factors: Any) -> Any:
    """Each of its vectors times `factors`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vectors = cgutils.unpack_tuple(builder, arguments[0])
        return context.make_tuple(builder, square, [builder.fmul(v, arguments[1]) for v in vectors])

    return square(square, factors), emit


def _addresses(
    context: Any,
    builder: Any,
    array_type: Any,
    place_type: Any,
    like: Vector,
    array: Any,
    place: Any,
) -> list[Any]:
    numbers, *rest = cgutils.unpack_tuple(builder, place)
    kinds = list(place_type)
    first, stride, shift = (
        context.cast(builder, *p, types.intp) for p in zip(rest, kinds[1:], strict=True)
    )
    addresses = []
    for lane in range(like.width):
        number = builder.add(first, first.type(lane))
        if kinds[0] is not types.none:
            data = context.make_array(kinds[0])(context, builder, numbers).data
            listed = builder.load(builder.gep(data, [number]))
            number = context.cast(builder, listed, kinds[0].dtype, types.intp)
        at = builder.add(builder.mul(number, stride), shift)
        addresses.append(_address(context, builder, array_type, like, array, at))
    return addresses


def _vector_of(like: Any) -> Vector:
    if isinstance(like, Vector):
        return like
    return Vector(like if isinstance(like, int) else like.literal_value)


def _type_of(like: Any) -> Any:
    return like if isinstance(like, Vector) else types.intp


def _size(array_type: Any) -> int:
    return array_type.dtype.bitwidth // 8


def _held(context: Any, array_type: Any, like: Vector) -> Any:
    """The type of a vector as an array holds it."""
    return ir.VectorType(context.get_value_type(array_type.dtype), like.width)


def _converted(builder: Any, vector: Any, kind: Any) -> Any:
    if vector.type == kind:
        return vector
    return (builder.fpext if kind.element == ir.DoubleType() else builder.fptrunc)(vector, kind)


def _lane_bits(width: int) -> list[int]:
    return [1 << k for k in range(width.bit_length() - 1)]


def _shuffle(builder: Any, a: Any, b: Any, picks: list[int]) -> Any:
    """Picks lanes, which are numbered through `a` and then `b`."""
    return builder.shuffle_vector(a, b, ir.VectorType(_INT, len(picks))(picks))


def _splat(builder: Any, value: Any, width: int) -> Any:
    first = builder.insert_element(ir.VectorType(value.type, width)(ir.Undefined), value, _INT(0))
    return _shuffle(builder, first, first, [0] * width)


def _address(context: Any, builder: Any, array_type: Any, like: Vector, array: Any, at: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [at]), _held(context, array_type, like).as_pointer())


def _fills(builder: Any, count: Any, kind: Any) -> Any:
    """Masks are slow on some processors, so they serve only for a remainder."""
    return builder.icmp_signed(">=", count, count.type(kind.count))


def _mask(builder: Any, count: Any, kind: Any) -> Any:
    lanes = ir.VectorType(count.type, kind.count)(list(range(kind.count)))
    return builder.icmp_signed("<", lanes, _splat(builder, count, kind.count))


def _call_masked(builder: Any, action: str, kind: Any, result: Any, arguments: Any) -> Any:
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    name = f"llvm.masked.{action}.v{kind.count}{kind.element.intrinsic_name}.p0"
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


def _define(operation: Any, instruction: str) -> None:
    @type_callable(operation)
    def result_type(_: Any) -> Any:
        return lambda a, b: a if a == b and isinstance(a, Vector) else None

    @lower_builtin(operation, Vector, Vector)
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*arguments)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")

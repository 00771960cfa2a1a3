"""Several numbers that kernels add, multiply and compare as one.

Numba vectorises only long, simple loops, one at a time. With these, a kernel keeps a whole
computation in registers. Each lane is rounded exactly as a plain float would be.
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from rm_openspiel.arrays import Floats

WIDTH = 8
_CACHE_LINE = 64  # bytes
intrinsic: Any = extending.intrinsic  # Its stubs count the typing context as an argument.
_INT = ir.IntType(32)


class Lanes(types.Type):
    def __init__(self, width: int) -> None:
        super().__init__(f"Lanes{width}")
        self.width = width


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Lanes) -> None:
        super().__init__(manager, kind, ir.VectorType(ir.DoubleType(), kind.width))


_wide, _VECTOR = Lanes(WIDTH), ir.VectorType(ir.DoubleType(), WIDTH)


def aligned(size: int) -> Floats:
    """Zeros that begin on a cache line."""
    room = np.zeros(size + _CACHE_LINE // 8)
    skip = -room.ctypes.data % _CACHE_LINE // 8
    return room[skip : skip + size]


@intrinsic
def splat(_: Any, number: Any) -> Any:
    """The number in every lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _splat(builder, arguments[0])

    return _wide(types.float64), emit


@intrinsic
def read(_: Any, vector: Any, at: Any, left: Any) -> Any:
    """The entries from `at` on, but no more than are `left`. The other lanes are zero."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, vector, *arguments[:2])
        with builder.if_else(_fills(builder, arguments[2])) as (whole, part):
            with whole:
                full = builder.load(address, align=8), builder.block
            with part:
                given = address, _INT(8), _mask(builder, arguments[2]), _VECTOR(None)
                masked = _call(builder, "llvm.masked.load", _VECTOR, given), builder.block
        lanes = builder.phi(_VECTOR)
        lanes.add_incoming(*full)
        lanes.add_incoming(*masked)
        return lanes

    return _wide(vector, types.intp, types.intp), emit


@intrinsic
def write(_: Any, vector: Any, at: Any, left: Any, lanes: Any) -> Any:
    """The reverse of `read`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, vector, *arguments[:2])
        with builder.if_else(_fills(builder, arguments[2])) as (whole, part):
            with whole:
                builder.store(arguments[3], address, align=8)
            with part:
                given = arguments[3], address, _INT(8), _mask(builder, arguments[2])
                _call(builder, "llvm.masked.store", ir.VoidType(), given)
        return context.get_dummy_value()

    return types.none(vector, types.intp, types.intp, _wide), emit


@intrinsic
def leading(_: Any, lanes: Any, count: Any) -> Any:
    """That many lanes, and zeros after them."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(_mask(builder, arguments[1]), arguments[0], _VECTOR(None))

    return _wide(_wide, types.intp), emit


@intrinsic
def across(_: Any, lanes: Any) -> Any:
    """The sum of the lanes, in every lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums, distance = arguments[0], 1
        while distance < WIDTH:
            partners = ir.VectorType(_INT, WIDTH)([lane ^ distance for lane in range(WIDTH)])
            sums = builder.fadd(sums, builder.shuffle_vector(sums, sums, partners))
            distance *= 2
        return sums

    return _wide(_wide), emit


@intrinsic
def lane_of(_: Any, lanes: Any, number: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.extract_element(*arguments)

    return types.float64(_wide, types.intp), emit


@intrinsic
def by_sign(_: Any, test: Any, if_positive: Any, otherwise: Any) -> Any:
    """Chooses lane by lane. NaN counts as positive."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        positive = builder.fcmp_unordered(">", arguments[0], _VECTOR(None))
        return builder.select(positive, *arguments[1:])

    return _wide(_wide, _wide, _wide), emit


@intrinsic
def highest(_: Any, a: Any, b: Any) -> Any:
    """The larger in each lane, or NaN if either is."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        a, b = arguments
        wins = builder.or_(builder.fcmp_ordered(">", b, a), builder.fcmp_unordered("uno", b, b))
        return builder.select(wins, b, a)

    return _wide(_wide, _wide), emit


def _splat(builder: Any, value: Any) -> Any:
    kind = ir.VectorType(value.type, WIDTH)
    first = builder.insert_element(kind(ir.Undefined), value, _INT(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INT, WIDTH)(None))


def _address(context: Any, builder: Any, kind: Any, vector: Any, at: Any) -> Any:
    data = context.make_array(kind)(context, builder, vector).data
    return builder.bitcast(builder.gep(data, [at]), _VECTOR.as_pointer())


def _fills(builder: Any, left: Any) -> Any:
    """Masks are slow on some processors, so they serve only for a remainder."""
    return builder.icmp_signed(">=", left, left.type(WIDTH))


def _mask(builder: Any, left: Any) -> Any:
    numbers = ir.VectorType(left.type, WIDTH)(list(range(WIDTH)))
    return builder.icmp_signed("<", numbers, _splat(builder, left))


def _call(builder: Any, name: str, result: Any, arguments: tuple[Any, ...]) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    function = cgutils.get_or_insert_function(builder.module, kind, f"{name}.v{WIDTH}f64.p0")
    return builder.call(function, arguments)


def _define(operation: Any, instruction: str) -> None:
    @type_callable(operation)
    def result_type(_: Any) -> Any:
        return lambda a, b: a if a == b and isinstance(a, Lanes) else None

    @lower_builtin(operation, Lanes, Lanes)
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*arguments)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")

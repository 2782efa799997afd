"""Passes over all units, written so that the compiler turns them into vector instructions."""

from typing import Any

from llvmlite import ir
from numba import extending, types

from dermviz.engine.arrays import Floats
from dermviz.engine.compiling.decorators import inlined, summing


def _instruction(name: str) -> Any:
    """LLVM's own maximum or minimum of two numbers, neither of which may be NaN.

    Python's `max` compiles to a comparison and a choice. A running maximum of those is not
    vectorised, and storing one becomes a masked store, which is slower than no vectors at all.
    """

    def lower(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        kind = values[0].type
        function = builder.module.declare_intrinsic(name, [kind], ir.FunctionType(kind, [kind] * 2))
        return builder.call(function, values, fastmath=("nnan", "nsz"))

    return extending.intrinsic(lambda _typing, a, b: (a(a, a), lower))


larger, smaller = _instruction("llvm.maxnum"), _instruction("llvm.minnum")


def _lower_add_pair(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    pairs, row, *numbers = values
    both = ir.Constant(ir.VectorType(ir.DoubleType(), 2), None)
    for lane, number in enumerate(numbers):
        both = builder.insert_element(both, number, ir.IntType(32)(lane))
    data = context.make_array(signature.args[0])(context, builder, pairs).data
    row = context.cast(builder, row, signature.args[1], types.intp)
    place = builder.gep(builder.bitcast(data, both.type.as_pointer()), [row])
    builder.store(builder.fadd(builder.load(place, align=8), both), place, align=8)
    return context.get_dummy_value()


add_pair = extending.intrinsic(
    lambda _typing, pairs, row, a, b: (types.void(pairs, row, a, b), _lower_add_pair)
)
"""pairs[2 · row] += a and pairs[2 · row + 1] += b, in one instruction."""


@inlined
def flushed(value: float) -> float:
    """0 for what has all but died away: many processors are very slow on subnormal numbers."""
    return value if abs(value) > 1e-200 else 0.0


@inlined
def clip(value: float, low: float, high: float) -> float:
    return smaller(larger(value, low), high)


@summing
def dot(one: Floats, other: Floats) -> float:
    """Over the length of the first."""
    total = 0.0
    for i in range(one.size):
        total += one[i] * other[i]
    return total


@inlined
def add_multiple(values: Floats, factor: float, added: Floats) -> None:
    """values += factor · added, over the length of `added`."""
    for i in range(added.size):
        values[i] += factor * added[i]


@summing
def sums(values: Floats) -> tuple[float, float, float]:
    """Σ v, Σ |v| and the largest |v|. A NaN spoils only the last."""
    total = size = largest = 0.0
    for i in range(values.size):
        total += values[i]
        size += abs(values[i])
        largest = larger(largest, abs(values[i]))
    return total, size, largest


@inlined
def spread(values: Floats) -> float:
    low = high = values[0]
    for i in range(values.size):
        low, high = smaller(low, values[i]), larger(high, values[i])
    return high - low


@inlined
def widen(low: Floats, high: Floats, values: Floats) -> None:
    for i in range(values.size):
        value = values[i]
        low[i], high[i] = smaller(low[i], value), larger(high[i], value)

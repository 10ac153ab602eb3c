"""A register of floats as one value of compiled code, with +, -, * and a few functions.

They are LLVM vectors, so a loop over them is vectorized by construction. A register has `WIDTH`
float32 lanes, which never interact, so the width changes no result. Or it has `DOUBLES` float64
lanes on every processor, which may therefore be added up.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

# Two registers for each value would spill out of the sixteen that AVX2 has.
WIDTH = 16 if binding.get_host_cpu_features().get("avx512f") else 8
DOUBLES = 4
_INTEGERS = ir.VectorType(ir.IntType(32), WIDTH)
_VECTORS = {32: ir.VectorType(ir.FloatType(), WIDTH), 64: ir.VectorType(ir.DoubleType(), DOUBLES)}


class LanesType(types.Type):
    def __init__(self, bits: int) -> None:
        self.bits = bits
        super().__init__(name=f"Lanes{bits}")


class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTORS[numba_type.bits])


register_model(LanesType)(_LanesModel)


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    vector = _VECTORS[array_type.dtype.bitwidth]
    return builder.bitcast(builder.gep(data, [index]), vector.as_pointer())


def _load(typing_context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, array, *arguments)
        return builder.load(address, align=4, typ=_VECTORS[array.dtype.bitwidth])

    return LanesType(array.dtype.bitwidth)(array, types.intp), generate


def _store(typing_context: Any, array: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, array, *arguments[:2]), align=4)

    return types.void(array, types.intp, LanesType(array.dtype.bitwidth)), generate


def _in_all_lanes(builder: Any, value: Any, bits: int) -> Any:
    vector = _VECTORS[bits]
    first = builder.insert_element(vector(None), value, cgutils.int32_t(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), vector.count)(None))


def _spreader(number: Any) -> Any:
    def typer(typing_context: Any, value: Any) -> Any:
        bits = number.bitwidth
        return LanesType(bits)(number), lambda _, builder, __, x: _in_all_lanes(builder, x[0], bits)

    return intrinsic(typer)


def _repeat(typing_context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        value = builder.load(builder.gep(data, [arguments[1]]))
        return _in_all_lanes(builder, value, array.dtype.bitwidth)

    return LanesType(array.dtype.bitwidth)(array, types.intp), generate


def _multiply_add(typing_context: Any, a: Any, b: Any, c: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = _VECTORS[a.bits]
        kind, name = ir.FunctionType(vector, [vector] * 3), f"llvm.fmuladd.v{vector.count}f{a.bits}"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)

    return a(a, a, a), generate


def _add_up(typing_context: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        a, b, c, d = (builder.extract_element(*arguments, cgutils.int32_t(k)) for k in range(4))
        return builder.fadd(builder.fadd(a, c), builder.fadd(b, d))

    return types.float64(LanesType(64)), generate


def _any_greater(typing_context: Any, a: Any, b: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(">", *arguments), ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(LanesType(32), LanesType(32)), generate


def _binary(instruction: Callable[[Any, Any, Any], Any]) -> Any:
    def typer(typing_context: Any, a: Any, b: Any) -> Any:
        return a(a, a), lambda _, builder, __, pair: instruction(builder, *pair)

    return intrinsic(typer)


def _at_least(builder: Any, floor: Any, value: Any) -> Any:
    """The maximum of float32 lanes, if one of the two is not negative.

    Such floats are ordered like their bits, and integer units stand idle beside the multipliers.
    """
    a, b = builder.bitcast(floor, _INTEGERS), builder.bitcast(value, _INTEGERS)
    return builder.bitcast(builder.select(builder.icmp_signed(">", a, b), a, b), _VECTORS[32])


def _keep_apart(typing_context: Any) -> Any:
    """Stop LLVM from inlining the caller: three loops in one function spill their sums."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.function.attributes.add("noinline")

    return types.void(), generate


def _define(symbol: Any, instruction: str) -> None:
    apply = _binary(lambda builder, a, b: getattr(builder, instruction)(a, b))

    def choose(a: Any, b: Any) -> Any:
        def implementation(a: Any, b: Any) -> Any:
            return apply(a, b)

        return implementation if a == b and isinstance(a, LanesType) else None

    overload(symbol)(choose)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")

# `load`, `store` and `repeat` take a contiguous array and an unchecked flat index.
load: Any = intrinsic(_load)
store: Any = intrinsic(_store)
repeat: Any = intrinsic(_repeat)
spread: Any = _spreader(types.float32)
spread_double: Any = _spreader(types.float64)
add_up: Any = intrinsic(_add_up)
multiply_add: Any = intrinsic(_multiply_add)
any_greater: Any = intrinsic(_any_greater)
keep_apart: Any = intrinsic(_keep_apart)
at_least: Any = _binary(_at_least)
larger: Any = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))

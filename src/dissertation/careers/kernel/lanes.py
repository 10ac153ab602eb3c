"""A register of float32 values as one value of compiled code, with +, -, * and a few functions.

They are LLVM vectors, so a loop over them is vectorized by construction. Lanes do not interact, so
the width changes no result.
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
_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
_INTEGERS = ir.VectorType(ir.IntType(32), WIDTH)


class LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


register_model(LanesType)(_LanesModel)
_LANES = LanesType()


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), _VECTOR.as_pointer())


def _load(typing_context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, array, *arguments)
        return builder.load(address, align=4, typ=_VECTOR)

    return _LANES(array, types.intp), generate


def _store(typing_context: Any, array: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, array, *arguments[:2]), align=4)

    return types.void(array, types.intp, _LANES), generate


def _in_all_lanes(builder: Any, value: Any) -> Any:
    first = builder.insert_element(_VECTOR(None), value, cgutils.int32_t(0))
    return builder.shuffle_vector(first, first, _INTEGERS(None))


def _spread(typing_context: Any, value: Any) -> Any:
    return _LANES(types.float32), lambda _, builder, __, values: _in_all_lanes(builder, *values)


def _repeat(typing_context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        return _in_all_lanes(builder, builder.load(builder.gep(data, [arguments[1]])))

    return _LANES(array, types.intp), generate


def _multiply_add(typing_context: Any, a: Any, b: Any, c: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * 3)
        name = f"llvm.fmuladd.v{WIDTH}f32"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)

    return _LANES(_LANES, _LANES, _LANES), generate


def _any_greater(typing_context: Any, a: Any, b: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(">", *arguments), ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(_LANES, _LANES), generate


def _binary(instruction: Callable[[Any, Any, Any], Any]) -> Any:
    def typer(typing_context: Any, a: Any, b: Any) -> Any:
        return _LANES(_LANES, _LANES), lambda _, builder, __, pair: instruction(builder, *pair)

    return intrinsic(typer)


def _at_least(builder: Any, floor: Any, value: Any) -> Any:
    """The maximum, if one of the two is not negative.

    Such floats are ordered like their bits, and integer units stand idle beside the multipliers.
    """
    a, b = builder.bitcast(floor, _INTEGERS), builder.bitcast(value, _INTEGERS)
    return builder.bitcast(builder.select(builder.icmp_signed(">", a, b), a, b), _VECTOR)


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

        return implementation if a == b == _LANES else None

    overload(symbol)(choose)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")

# `load`, `store` and `repeat` take a contiguous float32 array and an unchecked flat index.
load: Any = intrinsic(_load)
store: Any = intrinsic(_store)
repeat: Any = intrinsic(_repeat)
spread: Any = intrinsic(_spread)
multiply_add: Any = intrinsic(_multiply_add)
any_greater: Any = intrinsic(_any_greater)
keep_apart: Any = intrinsic(_keep_apart)
at_least: Any = _binary(_at_least)
larger: Any = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))

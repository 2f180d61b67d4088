"""The arithmetic that the receiver's kernels share, in forms that a processor can vectorise."""

from collections.abc import Callable
from typing import cast

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba.core import cgutils, types
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.extending import intrinsic

from .._arrays import Reals, Samples
from .._jit import compiled

LANES = 16  # floats in one vector
VECTOR_LOOP = 4 * LANES  # floats that an unrolled loop takes at a time; a remainder is slow
# Casts. A bare literal is a double, which would halve a loop's speed, or a type of its own, for
# which a subkernel would be compiled again. To mypy they are Python's numbers.
F32 = cast(Callable[[float], float], np.float32)
F64 = cast(Callable[[float], float], np.float64)
C64 = cast(Callable[[complex], complex], np.complex64)
INT = cast(Callable[[int], int], np.intp)

# Sums may be reordered and nothing raises, but NaN and infinity keep their meaning.
_OPTIONS = {"fastmath": {"reassoc", "contract", "nsz", "arcp"}, "error_model": "numpy"}
kernel = compiled(**_OPTIONS)
# For one that only other kernels may call, which compiles in half the time.
subkernel = compiled(**_OPTIONS, no_cpython_wrapper=True)


@subkernel
def squared(value: complex) -> float:
    return value.real * value.real + value.imag * value.imag


@subkernel
def phasor(turns: float) -> complex:
    """Return exp(2 pi j turns) to 1e-5, from the Taylor series of half the angle."""
    x = F32(np.pi) * F32(turns - np.floor(turns + F32(0.5)))
    q = x * x
    sin = F32(1 / 120) - q * (F32(1 / 5040) - q * F32(1 / 362880))
    sin = x * (F32(1) - q * (F32(1 / 6) - q * sin))
    cos = F32(1 / 720) - q * (F32(1 / 40320) - q * F32(1 / 3628800))
    cos = F32(1) - q * (F32(1 / 2) - q * (F32(1 / 24) - q * cos))
    return C64(complex(cos * cos - sin * sin, F32(2) * sin * cos))


@kernel
def rotated(values: Samples, turns: Reals) -> Samples:
    """Return each value turned by its own angle."""
    result = np.empty(len(values), np.complex64)
    for n in range(len(values)):
        result[n] = values[n] * phasor(turns[n])
    return result


@intrinsic
def dot_pair(
    _: object, values: types.Array, start: types.Integer, taps: types.Array, row: types.Integer
) -> tuple[Signature, Callable[..., ir.Value]]:
    """Return `values[start:] @ taps[row]` and the same for the next row, in a kernel.

    All are contiguous float32, and a row is a multiple of `LANES` long. The plain loop is four
    times slower on rows as short as a filter's, since LLVM lays it out for long ones.
    """

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: list[ir.Value]
    ) -> ir.Value:
        single, index = ir.FloatType(), args[1].type
        vector = ir.VectorType(single, LANES)
        source, table = (
            context.make_array(signature.args[n])(context, builder, args[n]) for n in (0, 2)
        )
        width = builder.extract_value(table.shape, 1)
        first_row = builder.mul(args[3], width)

        def load(data: ir.Value, offset: ir.Value, place: ir.Value) -> ir.Value:
            address = builder.gep(data, [builder.add(offset, place)])
            return builder.load(builder.bitcast(address, vector.as_pointer()), align=4)

        sums = [cgutils.alloca_once_value(builder, vector([0.0] * LANES)) for _ in range(2)]
        with cgutils.for_range_slice(builder, index(0), width, index(LANES)) as (place, _):
            chunk = load(source.data, args[1], place)
            for total, offset in zip(sums, (first_row, builder.add(first_row, width)), strict=True):
                product = builder.fmul(chunk, load(table.data, offset, place), flags=["fast"])
                builder.store(builder.fadd(builder.load(total), product, flags=["fast"]), total)
        add_lanes = cgutils.get_or_insert_function(
            builder.module,
            ir.FunctionType(single, [single, vector]),
            f"llvm.vector.reduce.fadd.v{LANES}f32",
        )
        totals = [
            builder.call(add_lanes, [single(0), builder.load(total)], fastmath=["fast"])
            for total in sums
        ]
        return context.make_tuple(builder, signature.return_type, totals)

    return types.UniTuple(types.float32, 2)(values, types.intp, taps, types.intp), generate

"""The arithmetic that the receiver's kernels share, in forms that a processor can vectorise."""

from collections.abc import Callable, Sequence
from typing import cast

import numpy as np

from .._arrays import Reals, RealSamples, Samples
from .._jit import compiled

# After `_jit`, which says how to install Numba.
# isort: split
from llvmlite import ir  # type: ignore[import-untyped]
from numba.core import cgutils, types
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.extending import intrinsic

LANES = 16  # floats in one vector
SLICE = 128  # short integers that fit in half of the vector registers
# Casts. A bare literal is a double, which would halve a loop's speed, or a type of its own, for
# which a subkernel would be compiled again. To mypy they are Python's numbers.
F32 = cast(Callable[[float], float], np.float32)
F64 = cast(Callable[[float], float], np.float64)
C64 = cast(Callable[[complex], complex], np.complex64)
INT = cast(Callable[[int], int], np.intp)
I64 = cast(Callable[[float], int], np.int64)  # in a kernel, `int` has 32 bits on a Raspberry Pi

# Sums may be reordered and nothing raises, but NaN and infinity keep their meaning.
_OPTIONS = {"fastmath": {"reassoc", "contract", "nsz", "arcp"}, "error_model": "numpy"}
kernel = compiled(**_OPTIONS)
# For one that only other kernels may call, which compiles in half the time. LLVM works through it
# again in each caller up the chain, so kernels are nested as little as they can be.
subkernel = compiled(**_OPTIONS, no_cpython_wrapper=True)
# For one that also makes no array and returns none. It need not count references to its slices.
# Numba 0.56 does not vectorise a loop within another, so inner loops that matter are leaves.
leaf = compiled(**_OPTIONS, no_cpython_wrapper=True, _nrt=False)


@leaf
def squared(value: complex) -> float:
    return value.real * value.real + value.imag * value.imag


@leaf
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


@subkernel
def spectrum_at(values: Samples, first: float, step: float, count: int) -> Samples:
    """Return the Fourier transform at so many frequencies, in cycles a value, by Horner's rule."""
    parts = np.zeros((4, count), np.float32)
    real, imaginary, cos, sin = parts[0], parts[1], parts[2], parts[3]
    for k in range(count):
        turn = phasor(-first - k * step)
        cos[k], sin[k] = turn.real, turn.imag
    for n in range(len(values) - 1, -1, -1):
        _turn_and_add(real, imaginary, cos, sin, values[n])
    result = np.empty(count, np.complex64)
    for k in range(count):
        result[k] = complex(real[k], imaginary[k])
    return result


@leaf
def _turn_and_add(
    real: RealSamples, imaginary: RealSamples, cos: RealSamples, sin: RealSamples, value: complex
) -> None:
    for k in range(len(real)):
        x, y = real[k], imaginary[k]
        real[k] = x * cos[k] - y * sin[k] + value.real
        imaginary[k] = x * sin[k] + y * cos[k] + value.imag


@intrinsic
def complex_dot(
    _: object, values: types.Array, start: types.Integer, taps: types.Array, row: types.Integer
) -> tuple[Signature, Callable[..., ir.Value]]:
    """Return the two parts of a complex filter's output, in a kernel.

    `values[start:]` are the samples as floats. `taps[row]` has each tap's real part twice, and the
    next row its imaginary part and the negative of that. All are contiguous float32, and a row is
    a multiple of `LANES` long. The plain loop is four times slower on rows as short as a filter's,
    since LLVM lays it out for long ones.
    """

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: list[ir.Value]
    ) -> ir.Value:
        vector, index = ir.VectorType(ir.FloatType(), LANES), args[1].type
        source, table = (
            context.make_array(signature.args[n])(context, builder, args[n]) for n in (0, 2)
        )
        width = builder.extract_value(table.shape, 1)
        first_row = builder.mul(args[3], width)

        def add(one: ir.Value, other: ir.Value) -> ir.Value:
            return builder.fadd(one, other, flags=["fast"])

        def lanes(value: ir.Value, numbers: Sequence[int]) -> ir.Value:
            mask = ir.VectorType(ir.IntType(32), len(numbers))(list(numbers))
            return builder.shuffle_vector(value, value, mask)

        def folded(value: ir.Value) -> ir.Value:
            half = value.type.count // 2
            return add(lanes(value, range(half)), lanes(value, range(half, 2 * half)))

        sums = [cgutils.alloca_once_value(builder, vector([0.0] * LANES)) for _ in range(2)]
        with cgutils.for_range_slice(builder, index(0), width, index(LANES)) as (place, _):
            chunk = _load(builder, vector, source.data, args[1], place)
            for total, offset in zip(sums, (first_row, builder.add(first_row, width)), strict=True):
                weights = _load(builder, vector, table.data, offset, place)
                product = builder.fmul(chunk, weights, flags=["fast"])
                builder.store(add(builder.load(total), product), total)
        straight, crossed = (folded(builder.load(total)) for total in sums)
        pairs = add(straight, lanes(crossed, [lane ^ 1 for lane in range(LANES // 2)]))
        while pairs.type.count > 2:
            pairs = folded(pairs)
        parts = [builder.extract_element(pairs, ir.IntType(32)(lane)) for lane in range(2)]
        return context.make_tuple(builder, signature.return_type, parts)

    return types.UniTuple(types.float32, 2)(values, types.intp, taps, types.intp), generate


@intrinsic
def add_slices(
    _: object, values: types.Array, starts: types.Array, first: types.Integer, sums: types.Array
) -> tuple[Signature, Callable[..., ir.Value]]:
    """Set `SLICE` sums from `first` on: `sums[n]` adds up `values[starts + n]`, in a kernel.

    All are contiguous, and all but `starts` are int16. The sums stay in registers meanwhile.
    """

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: list[ir.Value]
    ) -> ir.Value:
        vector = ir.VectorType(ir.IntType(16), SLICE)
        source, offsets, target = (
            context.make_array(signature.args[n])(context, builder, args[n]) for n in (0, 1, 3)
        )
        total = cgutils.alloca_once_value(builder, vector([0] * SLICE))
        with cgutils.for_range(builder, offsets.nitems) as loop:
            offset = builder.load(builder.gep(offsets.data, [loop.index]))
            part = _load(builder, vector, source.data, offset, args[2])
            builder.store(builder.add(builder.load(total), part), total)
        address = builder.bitcast(builder.gep(target.data, [args[2]]), vector.as_pointer())
        builder.store(builder.load(total), address, align=2)
        return context.get_dummy_value()

    return types.none(values, starts, types.intp, sums), generate


def _load(
    builder: ir.IRBuilder, vector: ir.VectorType, data: ir.Value, offset: ir.Value, place: ir.Value
) -> ir.Value:
    address = builder.gep(data, [builder.add(offset, place)])
    return builder.load(builder.bitcast(address, vector.as_pointer()), align=2)

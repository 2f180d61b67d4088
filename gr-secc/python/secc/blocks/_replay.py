"""A recording that stands in for a radio."""

import math
from collections.abc import Callable, Iterable, Iterator
from os import PathLike

import numpy as np
from gnuradio import blocks
from gnuradio.filter import fft_filter_ccc

from .._arrays import Array
from ..codes import ParameterError, make_code
from ..link import Framer
from ..modem import DEFAULT_BIT_RATE, DEFAULT_SAMPLE_RATE, Modulator
from ..recordings import open_recording
from ._block import Block, Output

_MOST_GAIN_CHANGE = 200  # dB
_FILTER_DELAY = 64  # samples
_BUFFER_TIME = 0.05  # seconds
_BUFFER_LIMITS = (1 << 12, 1 << 20)  # samples

_EXAMPLE_MESSAGES = (
    "This is the example recording.",
    "Its signal lies 250 kHz above the centre.",
    "The lone spike is the radio's own DC.",
    "Tune far away, and these messages stop.",
    "To listen to a radio, name its device.",
)
_EXAMPLE_SIZE = 3500  # bytes; spaces pad each message, so that there is time to read it
_EXAMPLE_CARRIER = 250e3
_EXAMPLE_AMPLITUDE, _EXAMPLE_DC, _EXAMPLE_NOISE = 0.1, 0.02, 0.02  # noise in each of I and Q


class Replay:
    """A `chain` of blocks that plays a recording for ever, and is tuned as a `Radio` is."""

    def __init__(
        self, path: str | PathLike[str], sample_rate: float, frequency: float, gain: float
    ) -> None:
        chunks: Callable[[], Iterable[Array]]
        if path:
            with open_recording(path) as recording:
                if recording.holds_bits or recording.holds_real or recording.length is None:
                    raise ParameterError(f"{path} is no file of I and Q; secc rx can read it")
                sample_rate = recording.sample_rate or sample_rate
                frequency = recording.frequency or frequency
            chunks = lambda: _read(path)  # noqa: E731
        else:
            example, sample_rate = _example(), DEFAULT_SAMPLE_RATE
            chunks = lambda: example  # noqa: E731
        if not 0 < sample_rate < math.inf:
            raise ParameterError(f"the sample rate must be positive, not {sample_rate}")
        self.sample_rate, self.recorded_frequency, self._first_gain = sample_rate, frequency, gain
        self._mixer, self._amplifier = blocks.rotator_cc(0), blocks.multiply_const_cc(1)
        throttle = blocks.throttle(np.dtype(np.complex64).itemsize, sample_rate)
        self._filter = fft_filter_ccc(1, _band_pass(0))
        loop = _Loop(chunks, sample_rate)
        self.chain = (loop, throttle, self._filter, self._mixer, self._amplifier)

    def tune(self, frequency: float) -> None:
        if not math.isfinite(frequency):
            raise ParameterError(f"the frequency must be finite, not {frequency}")
        shift = (frequency - self.recorded_frequency) / self.sample_rate
        self._filter.set_taps(_band_pass(shift))
        self._mixer.set_phase_inc(-math.tau * shift)

    def set_gain(self, gain: float) -> None:
        if not abs(change := gain - self._first_gain) <= _MOST_GAIN_CHANGE:
            raise ParameterError(f"the gain can change by {_MOST_GAIN_CHANGE} dB at most")
        self._amplifier.set_k(10 ** (change / 20))


class _Loop(Block):
    def __init__(self, chunks: Callable[[], Iterable[Array]], sample_rate: float) -> None:
        super().__init__(None, np.complex64)
        self._chunks = chunks
        self._ask_for_buffer(int(np.clip(sample_rate * _BUFFER_TIME, *_BUFFER_LIMITS)))

    def _has_work(self) -> bool:
        return True

    def _without_input(self) -> Iterable[Output]:
        return map(Output, self._chunks())


def _band_pass(shift: float) -> list[complex]:
    """Return taps that keep what stays in the band when it moves by so many sample rates."""
    time, width = np.arange(-_FILTER_DELAY, _FILTER_DELAY + 1), max(0.0, 1 - abs(shift))
    low_pass = width * np.sinc(width * time) * np.blackman(len(time))
    return list(low_pass * np.exp(1j * np.pi * shift * time))


def _read(path: str | PathLike[str]) -> Iterator[Array]:
    with open_recording(path) as recording:
        yield from recording.chunks()


def _example() -> list[Array]:
    framer = Framer(make_code("knuth", 64, 16, 48), idle="fill")
    modulator = Modulator(
        DEFAULT_SAMPLE_RATE,
        DEFAULT_BIT_RATE,
        carrier_offset=_EXAMPLE_CARRIER,
        amplitude=_EXAMPLE_AMPLITUDE,
    )
    rng, chunks = np.random.default_rng(0), []
    payloads = (message.encode().ljust(_EXAMPLE_SIZE) for message in _EXAMPLE_MESSAGES)
    for bits in framer.frames(payloads, gap=1):
        samples = modulator.modulate(bits)
        noise = rng.standard_normal(2 * len(samples), np.float32).view(np.complex64)
        chunks.append(samples + _EXAMPLE_NOISE * noise + _EXAMPLE_DC)
    return chunks

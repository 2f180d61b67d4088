"""The modulator block, and the part of it that the transmitter shares."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np
import pmt

from .._arrays import Array, as_bits
from ..modem import DEFAULT_AMPLITUDE, DEFAULT_BIT_RATE, DEFAULT_SAMPLE_RATE, Modulator
from ._block import Output, Pmt, Tag, sample_type
from ._live import LiveAmplitude, Settings
from ._packets import LEAD_POWER, LENGTH_TAG, length_key, sample_count

_MOST_BUFFERED = 1 << 18  # samples; a call of `work` costs as much as making thousands
_FEWEST_BUFFERED = 1 << 14
_BUFFER_TIME = 0.25  # seconds, between those two


class Modulating(LiveAmplitude):
    """A block whose output is samples."""

    _length_key: Pmt

    def set_carrier_offset(self, carrier_offset: float) -> None:
        """Move the carrier. A value that cannot be used is logged, and the old one stays.

        Args:
            carrier_offset: In hertz from the centre.
        """
        self._set("carrier_offset", carrier_offset)

    def _set_up(self, make: Callable[..., Modulator], **values: float) -> None:
        self._settings, self._modulator = Settings(make, **values), make(**values)

    def _size_buffer(self) -> None:
        samples = self._settings.in_use["sample_rate"] * _BUFFER_TIME
        self._ask_for_buffer(int(np.clip(samples, _FEWEST_BUFFERED, _MOST_BUFFERED)))

    def _take_settings(self) -> None:
        if self._settings.have_changed:
            self._modulator.retune(**self._settings.take())

    def _modulated(self, bits: Output) -> Iterator[Output]:
        samples_in, tags = self._modulator.samples_in, []
        for offset, key, value in bits.tags:
            if pmt.eq(key, LEAD_POWER):
                self._modulator.lead_in(pmt.to_double(value))
                continue
            start = samples_in(offset)
            if pmt.eq(key, self._length_key) and pmt.is_integer(value):
                value = sample_count(samples_in(offset + pmt.to_long(value)) - start)
            tags.append(Tag(start, key, value))
        for samples in self._modulator.in_pieces(bits.items):
            yield Output(samples, tags)
            tags = []


class modulator(Modulating):
    """On-off keys a stream of bits.

    Input: bits, one a byte.

    Output: complex or real samples. Tags move with their bits, and length tags then count samples.

    Args:
        sample_rate: In samples a second.
        bit_rate: On air, in bits a second.
        pulse: "shaped" edges take far less bandwidth than "rect" ones, and keep their energy.
        carrier_offset: In hertz. It moves the signal clear of a radio's DC spike.
        amplitude: Of an ON bit; 1 is full scale.
        length_tag: The key of the tag that gives a burst's length.
        real: Whether the samples are floats that give an intensity, as for an LED, not complex.

    `set_sample_rate`, `set_bit_rate`, `set_carrier_offset` and `set_amplitude` work while it runs,
    from the end of the tagged burst in progress. The other parameters are fixed.

    >>> from gnuradio import blocks, gr, secc
    >>> modulator = secc.modulator(sample_rate=2, bit_rate=1, pulse="rect", amplitude=1, real=True)
    >>> top, samples = gr.top_block(), blocks.vector_sink_f()
    >>> top.connect(blocks.vector_source_b([1, 0, 1]), modulator, samples)
    >>> secc.run(top, timeout=60)
    >>> samples.data()
    [1.0, 1.0, 0.0, 0.0, 1.0, 1.0]
    """

    def __init__(
        self,
        sample_rate: float = DEFAULT_SAMPLE_RATE,
        bit_rate: float = DEFAULT_BIT_RATE,
        *,
        pulse: str = "shaped",
        carrier_offset: float = 0.0,
        amplitude: float = DEFAULT_AMPLITUDE,
        length_tag: str = LENGTH_TAG,
        real: bool = False,
    ) -> None:
        self._set_up(
            partial(Modulator, pulse=pulse, real=real),
            sample_rate=sample_rate,
            bit_rate=bit_rate,
            carrier_offset=carrier_offset,
            amplitude=amplitude,
        )
        self._length_key = length_key(length_tag)
        super().__init__(np.uint8, sample_type(real))
        self._size_buffer()
        self._left_in_burst = 0  # bits

    def _read(self, items: Array) -> tuple[Array, list[Tag]]:
        """Take few enough bits that a new setting does not wait long, and stop where it may."""
        count = max(1, int(self._settings.in_use["bit_rate"] * _BUFFER_TIME))
        if not self._left_in_burst:
            self._take_settings()
        elif self._settings.have_changed:
            count = min(count, self._left_in_burst)
        return super()._read(items[:count])

    def _process(self, items: Array, tags: list[Tag]) -> Iterable[Output]:
        end = self._left_in_burst
        for offset, key, value in tags:
            if pmt.eq(key, self._length_key) and pmt.is_integer(value):
                end = offset + pmt.to_long(value)
        self._left_in_burst = max(0, end - len(items))
        return self._modulated(Output(as_bits(items), tags))

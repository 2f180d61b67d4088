"""The block that gives a radio's samples, or a recording's in their place."""

from collections.abc import Callable
from os import PathLike

from gnuradio import gr

from ..modem import DEFAULT_SAMPLE_RATE
from ._block import log
from ._replay import Replay
from ._soapy import Radio


class radio_source(gr.hier_block2):
    """Receives from a SoapySDR radio, or with no device plays a recording as if it were one.

    A recording plays in a loop, in real time. Changing the frequency then shifts it, and what
    leaves the band is lost; changing the gain scales it.

    Input: none.

    Output: complex samples.

    Args:
        device: A SoapySDR device, such as driver=rtlsdr; empty for a recording.
        recording: A file of I and Q in any format that secc rx reads. If this is empty too, an
            example plays: messages as secc tx sends them by default, 250 kHz above the centre, with
            simulated noise.
        sample_rate: In samples a second. A radio may round it, and a recording may have its own.
        frequency: The centre of the band, in hertz. A recording may have its own.
        gain: In dB. A recording plays at its own level at the first gain.

    Attributes:
        sample_rate: The rate in use. Give it to the blocks that follow.
        frequency: The centre in use.

    `set_frequency` and `set_gain` work while it runs. The other parameters are fixed.

    >>> from gnuradio import blocks, gr, secc
    >>> source = secc.radio_source()
    >>> receiver = secc.receiver(secc.make_code("knuth", 64, 16, 48), source.sample_rate)
    >>> top, log = gr.top_block(), secc.packet_log(quiet=True)
    >>> top.connect(source, blocks.head(8, 800_000), receiver, log)
    >>> secc.run(top, timeout=60)
    >>> log.latest()[0].split("  ")[-1]
    'This is the example recording.'
    """

    def __init__(
        self,
        device: str = "",
        recording: str | PathLike[str] = "",
        *,
        sample_rate: float = DEFAULT_SAMPLE_RATE,
        frequency: float = 433.67e6,
        gain: float = 16.0,
    ) -> None:
        ports = gr.io_signature(0, 0, 0), gr.io_signature(1, 1, gr.sizeof_gr_complex)
        gr.hier_block2.__init__(self, "secc_radio_source", *ports)
        self._radio: Radio | Replay
        if device and recording:
            raise ValueError("give a device or a recording, not both")
        if device:
            self._radio = Radio("source", device, sample_rate, gain)
            self._radio.tune(frequency)
            self.connect(self._radio.block, self)
        else:
            self._radio = Replay(recording, sample_rate, frequency, gain)
            frequency = self._radio.recorded_frequency
            self.connect(*self._radio.chain, self)
        self.sample_rate: float = self._radio.sample_rate
        self.frequency: float = frequency

    def set_frequency(self, frequency: float) -> None:
        """Tune. A value that cannot be used is logged, and the old one stays.

        Args:
            frequency: The centre of the band, in hertz.
        """
        if self._accepts(self._radio.tune, "frequency", frequency):
            self.frequency = frequency

    def set_gain(self, gain: float) -> None:
        """Change the gain. A value that cannot be used is logged, and the old one stays.

        Args:
            gain: In dB.
        """
        self._accepts(self._radio.set_gain, "gain", gain)

    def _accepts(self, setter: Callable[[float], None], name: str, value: float) -> bool:
        try:
            setter(value)
        except ValueError as error:  # Qt would abort on it
            log.warning("%s keeps its %s: %s", self.alias(), name, error)
            return False
        return True

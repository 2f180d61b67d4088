"""Packets to a recording, with the filler, carrier or silence around them."""

import math
from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from .._arrays import Bits
from ..codes import Code
from ..link import Framer
from ..modem import FEWEST_TO_RECEIVE, Modulator
from ..recordings import RecordingWriter, create_recording, recording_files
from . import _options
from ._output import say

_LEAD_SAMPLES = 2048  # other receivers measure the level first
_EDGE_BITS = 64


class Recorder:
    """Writes frames. `bits` counts from the first frame's start to the last one's end."""

    def __init__(self, arguments: Namespace, code: Code, recording: RecordingWriter) -> None:
        idle = _options.idle_mode(arguments)
        self._recording, self._gap = recording, arguments.gap
        self._framer = Framer(code, idle=idle, fec=arguments.fec)
        sample_rate, bit_rate = _options.rates_from(arguments)
        self._modulator: Modulator | None = None
        # A file of bits has only the pauses that are asked for.
        usual_lead = self._tail = 0 if recording.format == "bits" else _EDGE_BITS
        if not recording.holds_bits:
            self._modulator = Modulator(
                sample_rate,
                bit_rate,
                **_options.pulse_options(arguments),
                real=recording.holds_real,
                lead_power=float(code.constraint.most_drain) if idle == "fill" else None,
                steps=recording.steps,
            )
            usual_lead = max(_EDGE_BITS, int(_LEAD_SAMPLES / self._modulator.samples_per_bit))
        self._lead = max(usual_lead, math.ceil(arguments.lead_time * bit_rate))
        self.bits = 0
        self._closed = False

    def send(self, payloads: Sequence[bytes]) -> None:
        if not self.bits:
            self._write(self._framer.pause_in_pieces(self._lead))
        # A joint depends on what went before, so only frames with no gap are made together.
        for batch in ([payload] for payload in payloads) if self._gap else [payloads]:
            if self.bits:
                self.bits += self._write(self._framer.pause_in_pieces(self._gap))
            self.bits += self._write(self._framer.frames(batch))
        self._closed = False

    def flush(self) -> None:
        """Follow the last frame with the few bits that a receiver needs to finish it."""
        if not self._closed:
            self._write(self._framer.pause_in_pieces(self._tail))
        self._closed = True

    def _write(self, stretches: Iterable[Bits]) -> int:
        total = 0
        for bits in stretches:
            total += len(bits)
            for piece in self._modulator.in_pieces(bits) if self._modulator else [bits]:
                self._recording.write(piece)
        return total


@contextmanager
def recorder(arguments: Namespace, code: Code) -> Iterator[Recorder]:
    """Give a `Recorder`. Its recording takes its name if the block ends without an exception."""
    sample_rate, bit_rate = _options.rates_from(arguments)
    _options.refuse_overwriting(
        [arguments.file], recording_files(arguments.recording, arguments.format)
    )
    parameters = code.parameters
    settings = {"code": parameters.pop("name"), **parameters, "bit_rate": bit_rate}
    settings |= {"pulse": arguments.pulse, "amplitude": arguments.amplitude}
    settings |= {"idle": _options.idle_mode(arguments)}
    settings |= {"fec": arguments.fec} if arguments.fec else {}
    centre = None if arguments.frequency is None else arguments.frequency - arguments.carrier_offset
    with create_recording(
        arguments.recording,
        arguments.format,
        sample_rate=sample_rate,
        frequency=centre,
        settings=settings,
        real=arguments.real,
        bit_rate=bit_rate,
    ) as recording:
        if arguments.carrier_offset and recording.format in ("sub", "ook"):
            raise ValueError("a list of pulses has no --carrier-offset; give the --frequency alone")
        writer = Recorder(arguments, code, recording)
        if not recording.holds_bits and sample_rate * (1 + 1e-9) < FEWEST_TO_RECEIVE * bit_rate:
            say(
                f"warning: secc rx cannot read this recording: a bit lasts "
                f"{sample_rate / bit_rate:.3g} samples, and it needs {FEWEST_TO_RECEIVE}"
            )
        if recording.format == "wav" and recording.holds_real and arguments.sample_rate is None:
            say(
                f"warning: this WAV file has the default {sample_rate:,.0f} samples a second. "
                + _options.sound_card_advice(bit_rate)
            )
        yield writer
        writer.flush()

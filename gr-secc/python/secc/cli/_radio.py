"""Sending and receiving through GNU Radio's stock Soapy blocks."""

import os
import time
from argparse import ArgumentParser, Namespace, _ArgumentGroup
from collections.abc import Iterable, Sized
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Literal, Protocol

from ..codes import Code
from ..link import Counts, Packet
from . import _options
from ._output import Progress, say
from ._quantities import decibels, frequency

if TYPE_CHECKING:
    from ..blocks import Radio

_SAME_RATE = 1e-6  # a relative difference that is not worth a word
_LEAD_TIME = 0.1  # seconds, for the radio to settle
# A HackRF sends only full buffers of 131,072 samples. At stop it loses the one being filled, the 15
# that its driver has queued, and the 4 in USB transfers. One more is to spare.
_TAIL_SAMPLES = 21 * 131_072
_LONGEST_TAIL = 5.0
_PAYLOADS_QUEUED = 256
_QUEUE_POLL = 0.01  # seconds
_OFF_CENTRE = 1 / 8  # of the sample rate: clear of DC removal, and well within the filter


class Consumer(Protocol):
    """What `receive` gives its packets to."""

    progress: Progress

    @property
    def done(self) -> bool: ...

    def take(self, packets: list[Packet]) -> None: ...


def add_arguments(parser: ArgumentParser, default_gain: str) -> _ArgumentGroup:
    group = parser.add_argument_group("radio")
    group.add_argument("--device", metavar="ARGS", help="a SoapySDR device, such as driver=hackrf")
    group.add_argument("--frequency", type=frequency, metavar="HZ", help="of the carrier")
    group.add_argument("--gain", type=decibels, metavar="DB", help=f"default: {default_gain}")
    group.add_argument("--antenna", metavar="NAME", help="default: the radio's")
    return group


def check_arguments(arguments: Namespace, has_recording: bool) -> None:
    if has_recording == (arguments.device is not None):
        raise ValueError("give either a RECORDING, or --device and --frequency")
    if arguments.frequency is not None and arguments.frequency <= 0:
        raise ValueError(f"--frequency must be positive, not {arguments.frequency:g}")
    if has_recording:
        for flag in ("gain", "antenna", "duration"):
            if getattr(arguments, flag, None) is not None:
                raise ValueError(f"--{flag} needs --device")
    elif arguments.frequency is None:
        raise ValueError("--device needs --frequency; no radio is started without one")


def transmit(arguments: Namespace, code: Code, payloads: Iterable[bytes]) -> None:
    """Send payloads as they come. The radio is fed while they block, and flushed at the end."""
    radio = _open_radio("sink", arguments)
    from gnuradio import gr

    from ..blocks import FedTransmitter, running

    radio.tune(arguments.frequency - arguments.carrier_offset)
    total = len(payloads) if isinstance(payloads, Sized) else None
    # Messages may be hours apart, so only a flag keeps the transmitter on between them.
    idle = (arguments.idle or "off") if total is None else _options.idle_mode(arguments)
    if total is None and idle == "off" and not arguments.gap:  # a gap has its own warning
        say("the radio is silent between messages, where a harvester drains; see --idle fill")
    transmitter = FedTransmitter(
        code,
        radio.sample_rate,
        _options.rates_from(arguments)[1],
        gap=arguments.gap,
        idle="zeros" if idle == "off" else idle,
        lead_time=max(_LEAD_TIME, arguments.lead_time),
        tail_time=min(_TAIL_SAMPLES / radio.sample_rate, _LONGEST_TAIL),
        pdu=True,
        max_queue=_PAYLOADS_QUEUED,
        fec=arguments.fec,
        **_options.pulse_options(arguments),
    )
    top = gr.top_block()
    top.connect(transmitter, radio.block)

    def show(_elapsed: float = 0.0) -> None:
        if total:
            progress.show(transmitter.packets / total, f"{transmitter.packets:,} packets")

    with Progress() as progress, running(top) as flowgraph:
        for payload in payloads:
            while not (flowgraph.is_over or transmitter.offer(payload)):
                show()
                time.sleep(_QUEUE_POLL)
            if flowgraph.is_over:
                raise flowgraph.error or OSError("the radio stopped before all was sent")
        transmitter.close()
        flowgraph.wait(show)


def receive(arguments: Namespace, code: Code, consumer: Consumer) -> Counts:
    """Listen until the consumer is done, --duration is over, or Ctrl-C is pressed."""
    radio = _open_radio("source", arguments)
    from gnuradio import gr

    from ..blocks import CallbackReceiver, running

    offset = radio.tune_beside(arguments.frequency, _OFF_CENTRE * radio.sample_rate)

    def take(packets: list[Packet]) -> None:
        consumer.take(
            [replace(p, carrier_offset=(p.carrier_offset or 0.0) - offset) for p in packets]
        )

    def is_enough(elapsed: float) -> bool:
        consumer.progress.show(None, f"{elapsed:.0f} s: {receiver.counts}")
        return consumer.done or (arguments.duration is not None and elapsed > arguments.duration)

    receiver = CallbackReceiver(code, radio.sample_rate, _options.rates_from(arguments)[1], take)
    top = gr.top_block()
    top.connect(radio.block, receiver)
    with suppress(KeyboardInterrupt), running(top) as flowgraph:
        flowgraph.wait(is_enough)
    if not consumer.done:  # else a frame that we cut short would count as bad
        receiver.finish()
    return receiver.counts


def _open_radio(kind: Literal["source", "sink"], arguments: Namespace) -> "Radio":
    os.environ.setdefault("SOAPY_SDR_LOG_LEVEL", "WARNING")
    from ..blocks import Radio

    wanted = _options.rates_from(arguments)[0]
    radio = Radio(kind, arguments.device, arguments.sample_rate, arguments.gain, arguments.antenna)
    if abs((taken := radio.sample_rate) / wanted - 1) > _SAME_RATE:
        say(f"the radio takes {taken:,.10g} samples a second, not {wanted:,.10g}; using that")
    return radio

"""Sending and receiving through GNU Radio's stock Soapy blocks."""

import os
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from typing import Any

from .._gnuradio import require_gnuradio
from ..codes import Code
from ..link import Counts, FileSender
from . import _options
from ._output import Progress

_LEAD_TIME = 0.1  # seconds, for the radio to settle
# A HackRF sends only full buffers of 131,072 samples, and loses the 15 that are queued at stop.
_TAIL_SAMPLES = 17 * 131_072
_LONGEST_TAIL = 5.0


def add_arguments(parser: ArgumentParser, default_gain: str) -> Any:
    group = parser.add_argument_group("radio")
    group.add_argument("--device", metavar="ARGS", help="a SoapySDR device, such as driver=hackrf")
    group.add_argument("--frequency", type=_options.number, metavar="HZ", help="of the carrier")
    group.add_argument(
        "--gain", type=_options.number, metavar="DB", help=f"default: {default_gain}"
    )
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
    elif not dict(p.strip().partition("=")[::2] for p in arguments.device.split(",")).get("driver"):
        raise ValueError(
            f"--device must name a driver, as in driver=hackrf, not {arguments.device!r}"
        )


def transmit(arguments: Namespace, code: Code, sender: FileSender) -> None:
    require_gnuradio("soapy")
    from gnuradio import gr

    from .. import blocks
    from ..blocks import SenderSource, run_watched

    sample_rate, bit_rate = _options.rates_from(arguments)
    transmitter = blocks.transmitter(
        code,
        sample_rate,
        bit_rate,
        gap=arguments.gap,
        idle="fill" if arguments.idle == "fill" else "zeros",
        lead_time=_LEAD_TIME,
        tail_time=min(_TAIL_SAMPLES / sample_rate, _LONGEST_TAIL),
        **_options.pulse_options(arguments),
    )
    radio = _open("sink", arguments, sample_rate, arguments.frequency - arguments.carrier_offset)
    top = gr.top_block()
    top.connect(SenderSource(sender), transmitter, radio)
    seconds = sender.size * arguments.repeat * 8 / code.rate / bit_rate
    with Progress() as progress:
        run_watched(
            top, lambda elapsed: progress.show(None, f"{elapsed:.0f} s of at least {seconds:.0f}")
        )


def receive(arguments: Namespace, reception: Any) -> Counts:
    require_gnuradio("soapy")
    from gnuradio import gr

    from ..blocks import CallbackReceiver, run_watched

    rates = _options.rates_from(arguments)
    receiver = CallbackReceiver(_options.code_from(arguments), *rates, reception.take)
    radio = _open("source", arguments, rates[0], arguments.frequency)
    top = gr.top_block()
    top.connect(radio, receiver)

    def is_over(elapsed: float) -> bool:
        reception.progress.show(None, f"{elapsed:.0f} s: {receiver.counts}")
        return reception.file.verified or (
            arguments.duration is not None and elapsed > arguments.duration
        )

    with suppress(KeyboardInterrupt):
        run_watched(top, is_over)
    receiver.finish()
    return receiver.counts


def _open(kind: str, arguments: Namespace, sample_rate: float, frequency: float) -> Any:
    os.environ.setdefault("SOAPY_SDR_LOG_LEVEL", "WARNING")
    from gnuradio import soapy

    device = arguments.device
    try:
        radio = getattr(soapy, kind)(device, "fc32", 1, "", "", [""], [""])
    except (RuntimeError, ValueError) as error:
        hint = "Is it plugged in, and its SoapySDR module installed?"
        if "number of channels" in str(error):
            hint = f"It cannot {'transmit' if kind == 'sink' else 'receive'}."
        raise ValueError(f"cannot open the radio {device}: {_one_line(error)}. {hint}") from None
    try:
        _check_within("sample rate", sample_rate, radio.get_sample_rate_range(0))
        _check_within("frequency", frequency, radio.get_frequency_range(0))
        gains = radio.get_gain_range(0)
        gain = arguments.gain
        if gain is None:
            gain = gains.minimum() + (gains.maximum() - gains.minimum()) / 4 * (kind == "source")
        _check_within("gain", gain, [gains])
        radio.set_gain(0, gain)
        radio.set_sample_rate(0, sample_rate)
        radio.set_frequency(0, frequency)
        if arguments.antenna is not None:
            radio.set_antenna(0, arguments.antenna)
    except (RuntimeError, ValueError) as error:
        raise ValueError(f"the radio {device}: {_one_line(error)}") from None
    return radio


def _check_within(name: str, value: float, ranges: Any) -> None:
    spans = [(span.minimum(), span.maximum()) for span in ranges]
    if spans and not any(low <= value <= high for low, high in spans):
        legal = [f"{a:.10g}" if a == b else f"{a:.10g} to {b:.10g}" for a, b in spans]
        shown = legal if len(legal) <= 5 else [*legal[:3], "...", legal[-1]]
        raise ValueError(f"it cannot use a {name} of {value:.10g}; it takes {', '.join(shown)}")


def _one_line(error: Exception) -> str:
    return " ".join(str(error).split()).rstrip(".")

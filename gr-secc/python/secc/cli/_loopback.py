"""Send a file through the real blocks and GNU Radio's noisy channel model."""

import tempfile
from argparse import ArgumentParser, Namespace
from pathlib import Path

from .._gnuradio import require_gnuradio
from ..analysis import Monitor
from ..codes import Code, Constraint
from ..link import Counts, FileReport
from . import _options
from ._code_flags import add_code, code_from
from ._output import FAILED, WHOLE, Progress, logs_to_stderr, report, say
from ._quantities import count, decibels, plain, quantity


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--output", "-o", metavar="FILE", help="keep the received file")
    _options.add_json(parser)
    channel = parser.add_argument_group("channel")
    channel.add_argument(
        "--ebn0",
        type=decibels,
        default=18.0,
        metavar="DB",
        help="for each bit on air (default: 18)",
    )
    channel.add_argument(
        "--frequency-error",
        type=quantity("Hz", "50k"),
        metavar="HZ",
        help="default: 7%% of the sample rate",
    )
    channel.add_argument(
        "--clock-error", type=plain("ppm", "50"), default=50.0, metavar="PPM", help="default: 50"
    )
    channel.add_argument("--seed", type=count, default=1, help="of the noise (default: 1)")
    add_code(parser)
    _options.add_rates(parser)
    _options.add_sending(parser)


def run(arguments: Namespace) -> int:
    code = code_from(arguments)
    require_gnuradio("channels")
    if (
        abs(arguments.ebn0) > 200
        or abs(arguments.clock_error) > 1e5
        or not 0 <= arguments.seed < 1 << 31
    ):
        raise ValueError(
            "--ebn0 must be within 200 dB, --clock-error within 1e5, and --seed 0 to 2147483647"
        )
    _options.warn_of_silence(arguments)
    with tempfile.TemporaryDirectory(prefix="secc-") as folder, logs_to_stderr():
        output = arguments.output or Path(folder, "received")
        _options.refuse_overwriting([arguments.file], [output])
        sent, counts, monitor, result = _run_flowgraph(arguments, code, output)
    if not arguments.output:
        result = FileReport(result.verified, None, result.size, result.received, result.missing)
    extremes, measured = _measurements(monitor)
    facts = {
        "packets": sent,
        "packets_ok": counts.good,
        "verified": result.verified,
        "bytes": result.received,
        "missing": result.missing,
        "code": code.parameters,
        "rate": code.rate,
        "fec": arguments.fec,
        "manchester_rate": 0.5,
        **extremes,
        "violations": monitor.violations,
    }
    before_fec = f" before --fec {arguments.fec}" if arguments.fec else ""
    lines = [
        f"Code:     {code}",
        f"Rate:     {code.rate:.3f}{before_fec}, where Manchester has 0.500",
        f"Packets:  {sent:,} sent, {counts.good:,} received, "
        f"at Eb/N0 {arguments.ebn0:g} dB for each bit on air",
        f"Measured: {measured}",
        f"File:     {f'{result.size:,} bytes, identical' if result.verified else 'not whole'}",
    ]
    report(arguments.json, facts, lines)
    if not result.verified:
        say(str(result))
    return WHOLE if result.verified and not monitor.violations else FAILED


def _measurements(monitor: Monitor) -> tuple[dict[str, float | None], str]:
    """Return the extremes in the frames sent, as facts and in words."""
    fewest, most = monitor.fewest, monitor.most
    if isinstance(monitor.constraint, Constraint):
        words = f"fewest {fewest} and most {most} ones in any {monitor.constraint.stretch} sent"
        return {"fewest_ones": fewest, "most_ones": most}, words
    return {"fewest_ones": None, "most_ones": None, "lowest_level": fewest}, str(monitor)


def _run_flowgraph(
    arguments: Namespace, code: Code, output: str | Path
) -> tuple[int, Counts, Monitor, FileReport]:
    from gnuradio import channels, gr

    from .. import blocks
    from ..blocks import AirMonitor, running

    sample_rate, bit_rate = _options.rates_from(arguments)
    source = blocks.file_source(
        arguments.file, arguments.packet_size, arguments.repeat, repair=arguments.repair
    )
    transmitter = blocks.transmitter(
        code,
        sample_rate,
        bit_rate,
        gap=arguments.gap,
        idle=arguments.idle or "off",
        fec=arguments.fec,
        lead_time=arguments.lead_time,
        tail_time=64 / bit_rate,
        **_options.pulse_options(arguments),
    )
    noise_power = arguments.amplitude**2 * sample_rate / bit_rate / 2 / 10 ** (arguments.ebn0 / 10)
    error = arguments.frequency_error
    channel = channels.channel_model(
        noise_voltage=noise_power**0.5,
        frequency_offset=0.07 if error is None else error / sample_rate,
        epsilon=1 + arguments.clock_error / 1e6,
        noise_seed=arguments.seed,
        block_tags=True,
    )
    receiver = blocks.receiver(code, sample_rate, bit_rate)
    air = AirMonitor(code, sample_rate, bit_rate, arguments.amplitude)
    sink = blocks.file_sink(output, quiet=True)
    top = gr.top_block()
    top.connect(source, transmitter, channel, receiver, sink)
    top.connect(transmitter, air)
    with Progress() as progress, running(top) as flowgraph:
        flowgraph.wait(lambda elapsed: progress.show(None, str(receiver.counts)))
    return transmitter.packets, receiver.counts, air.monitor, sink.report

"""Receive a file from a recording, a pipe or a radio."""

import os
import sys
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from ..analysis import Survey
from ..link import Counts, Deframer, FileReceiver, FileReport, Packet
from ..modem import Receiver
from ..recordings import RecordingReader, open_recording, recording_files
from . import _options, _radio
from ._output import FAILED, WHOLE, Progress, logs_to_stderr, report, say

_SAMPLES_AT_ONCE = 1 << 20


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("recording", metavar="RECORDING", nargs="?", help="or - for standard input")
    parser.add_argument(
        "file",
        metavar="FILE",
        help="the name for the file, once it is verified; or - for standard output",
    )
    parser.add_argument("--verbose", "-v", action="store_true", help="describe each packet")
    _options.add_format(parser)
    _options.add_json(parser)
    _options.add_code(parser)
    _options.add_rates(parser)
    radio = _radio.add_arguments(parser, "a quarter of the radio's range")
    radio.add_argument(
        "--duration",
        type=_options.number,
        metavar="SECONDS",
        help="give up after this long (default: wait for a whole file)",
    )


class Reception:
    """Passes packets on to the file, and keeps the figures for the report."""

    def __init__(self, path: str, verbose: bool) -> None:
        self.file = FileReceiver(os.fdopen(os.dup(1), "wb") if path == "-" else path)
        self.progress = Progress()
        self._verbose = verbose
        self._packets = self._corrected = 0
        self._snr_sum = self._offset_sum = 0.0
        self._measured = False

    def take(self, packets: list[Packet]) -> None:
        for packet in packets:
            self.file.accept(packet.payload)
            self._packets += 1
            self._corrected += packet.corrected_bits
            signal = ""
            if packet.snr_db is not None and packet.carrier_offset is not None:
                self._measured = True
                self._snr_sum += packet.snr_db
                self._offset_sum += packet.carrier_offset
                signal = f", Eb/N0 {packet.snr_db:.1f} dB, carrier {packet.carrier_offset:+,.0f} Hz"
            if self._verbose:
                self.progress.clear()
                size, corrected = len(packet.payload), packet.corrected_bits
                say(f"at {packet.position:,}: {size:,} bytes{signal}, {corrected} bits corrected")

    def figures(self) -> dict[str, Any]:
        return {
            "corrected_bits": self._corrected,
            "snr_db": self._snr_sum / self._packets if self._measured else None,
            "carrier_offset": self._offset_sum / self._packets if self._measured else None,
        }


def run(arguments: Namespace) -> int:
    if arguments.device is None and arguments.recording is None:
        raise ValueError("give a RECORDING and a FILE, or a FILE with --device and --frequency")
    _radio.check_arguments(arguments, arguments.recording is not None)
    if arguments.recording is not None:
        _options.refuse_overwriting(
            recording_files(arguments.recording, arguments.format), [arguments.file]
        )
    reception = Reception(arguments.file, arguments.verbose)
    seen: list[str] = []
    try:
        with reception.progress:
            if arguments.device is not None:
                with logs_to_stderr():
                    counts = _radio.receive(arguments, reception)
            else:
                with open_recording(arguments.recording, arguments.format) as recording:
                    counts, seen = _read(arguments, recording, reception)
    except Exception:
        if (kept := reception.file.close()).received:
            say(str(kept))
        raise
    result = reception.file.close()
    if reception.file.ignored:
        seen.append(f"{reception.file.ignored:,} good packets that are no part of a file")
    return _report(arguments, result, counts, reception.figures(), seen)


def _read(
    arguments: Namespace, recording: RecordingReader, reception: Reception
) -> tuple[Counts, list[str]]:
    code, rates = (
        _options.code_from(arguments, recording),
        _options.rates_from(arguments, recording),
    )
    receiver = Deframer(code) if recording.holds_bits else Receiver(code, *rates)
    counts, survey, done = receiver.counts, Survey(*rates), 0
    with suppress(KeyboardInterrupt):
        for chunk in recording.chunks(_SAMPLES_AT_ONCE):
            reception.take(receiver.feed(chunk))
            if not (counts.good or recording.holds_bits):
                survey.feed(chunk)
            done += len(chunk)
            reception.progress.show(
                done / recording.length if recording.length else None, str(counts)
            )
    reception.take(receiver.finish())
    if counts.good or counts.bad or counts.foreign:
        return counts, []
    if recording.holds_bits:
        return counts, [f"{done:,} bits, with no frame made for {code.constraint}"]
    return counts, survey.findings()


def _report(
    arguments: Namespace,
    result: FileReport,
    counts: Counts,
    figures: dict[str, Any],
    seen: list[str],
) -> int:
    seen = [
        f"{count:,} frames sent with {kind}" for kind, count in counts.foreign_kinds.items()
    ] + seen
    if not counts.good:
        if counts.bad:
            seen.append(f"{counts.bad:,} frames of this code, all damaged: too weak, or cut short")
        if counts.unreadable:
            seen.append(f"{counts.unreadable:,} sync words with no readable header after them")
    facts = {
        "packets_ok": counts.good,
        "packets_bad": counts.bad,
        "packets_foreign": counts.foreign,
        **figures,
        **asdict(result),
        "seen": seen,
    }
    lines = [f"Frames: {counts}."]
    if figures["snr_db"] is not None:
        signal = " Eb/N0 {snr_db:.1f} dB, carrier {carrier_offset:+,.0f} Hz,".format(**figures)
        lines[0] += f"{signal} {figures['corrected_bits']:,} bits corrected."
    if result.verified:
        lines.append(f"Received {result}")
    report(arguments.json, facts, lines, sys.stderr if arguments.file == "-" else None)
    for finding in seen:
        say(f"saw {finding}")
    if not result.verified:
        say(str(result))
    return WHOLE if result.verified else FAILED

"""Where `rx` puts the packets that arrive, and the figures that it keeps of them."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import asdict
from typing import NamedTuple

from ..analysis import Link
from ..files import FileReceiver
from ..link import Counts, Packet
from ._output import Facts, Progress, say


class Outcome(NamedTuple):
    facts: Facts
    lines: list[str]
    problem: str | None  # what was lost, in words


class Reception(ABC):
    """Takes packets until it is `done`."""

    def __init__(self, verbose: bool) -> None:
        self.progress = Progress()
        self._verbose = verbose
        self._packets = self._measured = self._corrected = 0
        self._snr_sum = self._offset_sum = 0.0

    @property
    def done(self) -> bool:
        """Whether there is nothing left to wait for."""
        return False

    def note_link(self, link: Link, flags: str, has_times: bool) -> None:  # noqa: B027
        """Learn on which link the next packets came, and whether their positions tell the time."""

    def take(self, packets: list[Packet]) -> None:
        for packet in packets:
            self._deliver(packet)
            self._packets += 1
            self._corrected += packet.corrected_bits
            signal = ""
            if packet.snr_db is not None and packet.carrier_offset is not None:
                self._measured += 1
                self._snr_sum += packet.snr_db
                self._offset_sum += packet.carrier_offset
                signal = f", {signal_in_words(packet.snr_db, packet.carrier_offset)}"
            if self._verbose:
                self.progress.clear()
                size, corrected = len(packet.payload), packet.corrected_bits
                say(f"at {packet.position:,}: {size:,} bytes{signal}, {corrected} bits corrected")

    def figures(self) -> Facts:
        return {
            "corrected_bits": self._corrected,
            "snr_db": self._snr_sum / self._measured if self._measured else None,
            "carrier_offset": self._offset_sum / self._measured if self._measured else None,
        }

    def remarks(self) -> list[str]:
        """Return what was seen and not used."""
        return []

    def abandon(self) -> None:  # noqa: B027 - messages are passed on at once
        """Keep what has arrived after an error, and say where."""

    @abstractmethod
    def close(self, counts: Counts) -> Outcome: ...

    @abstractmethod
    def _deliver(self, packet: Packet) -> None: ...


class FileReception(Reception):
    """Puts a file together."""

    def __init__(self, path: str, verbose: bool) -> None:
        super().__init__(verbose)
        self._file = FileReceiver(os.fdopen(os.dup(1), "wb") if path == "-" else path)

    @property
    def done(self) -> bool:
        return self._file.verified

    def remarks(self) -> list[str]:
        if not self._file.ignored:
            return []
        return [
            f"{self._file.ignored:,} good packets that are no part of a file; --lines shows them"
        ]

    def abandon(self) -> None:
        if (kept := self._file.close()).received:
            say(str(kept))

    def close(self, counts: Counts) -> Outcome:
        result = self._file.close()
        if result.verified:
            return Outcome(asdict(result), [f"Received {result}"], None)
        return Outcome(asdict(result), [], str(result))

    def _deliver(self, packet: Packet) -> None:
        self._file.accept(packet.payload)


class MessageReception(Reception):
    """Passes each packet on as it is."""

    def __init__(self, pass_on: Callable[[bytes], object], verbose: bool) -> None:
        super().__init__(verbose)
        self._pass_on = pass_on

    def close(self, counts: Counts) -> Outcome:
        problem = None if self._packets else "no message arrived"
        if counts.bad:
            problem = f"{counts.bad:,} messages were damaged, and are lost"
        return Outcome({"received": self._packets}, [], problem)

    def _deliver(self, packet: Packet) -> None:
        self.progress.clear()
        self._pass_on(packet.payload)


def signal_in_words(snr_db: float, carrier_offset: float) -> str:
    return f"Eb/N0 {snr_db:.1f} dB per bit on air, carrier {carrier_offset:+,.0f} Hz"

"""The parts of a sigrok session: a ZIP archive of metadata and numbered chunks of samples."""

import configparser
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ..._encodings import Bytes
from ..._errors import RecordingError
from ..._layout import checked_sample_rate
from ..._source import Source

_VERSIONS = ("1", "2")
_LARGEST_METADATA = 1 << 20  # bytes
_LARGEST_UNIT = 64  # bytes that hold one sample of every logic channel
_BYTES_AT_ONCE = 1 << 20
_ANALOG_SIZE = 4  # a float
_CHANNEL = re.compile(r"(probe|analog)([1-9][0-9]{0,3})")
_RATE = re.compile(r"([0-9]+(?:\.[0-9]*)?) *([kmgt]?) *(?:hz)?")
_PREFIXES = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9, "t": 10**12}
# What zipfile lets through from a damaged archive.
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError)


class Track(NamedTuple):
    """Where one channel's samples are. All logic channels share one stream of chunks."""

    name: str
    stream: str
    item_size: int
    bit: int | None  # within an item; None for an analogue channel


class Archive:
    def __init__(self, source: Source) -> None:
        self.name = source.name
        if source.size is None:
            raise RecordingError(f"{self.name} is a pipe, but a sigrok session must be a file")
        with self._explaining_damage():
            self._zip = zipfile.ZipFile(source.stream)
        self._sizes = {member.filename: member.file_size for member in self._zip.infolist()}
        if (version := self._text("version").strip()) not in _VERSIONS:
            raise RecordingError(f"{self.name} is of the unknown sigrok version {version[:20]!r}")
        device = self._device()
        self.sample_rate = self._sample_rate(device.get("samplerate", "0"))
        self.tracks = self._tracks(device)

    def length(self, track: Track) -> int:
        return sum(self._sizes[name] for name in self._chunks(track, [])) // track.item_size

    def items(self, track: Track, faults: list[str]) -> Iterator[Bytes]:
        """Yield the track's stream in large pieces, with a row for each sample."""
        waiting = bytearray()
        for name in self._chunks(track, faults):
            with self._explaining_damage(), self._zip.open(name) as chunk:
                while stored := chunk.read(_BYTES_AT_ONCE):
                    waiting += stored
                    if len(waiting) >= _BYTES_AT_ONCE:
                        yield _take_items(waiting, track.item_size)
        if len(waiting) >= track.item_size:
            yield _take_items(waiting, track.item_size)
        if waiting:
            faults.append("is truncated: it ends in the middle of a sample")

    def _chunks(self, track: Track, faults: list[str]) -> list[str]:
        if track.stream in self._sizes:  # version 1 has one chunk, without a number
            return [track.stream]
        names: list[str] = []
        while (name := f"{track.stream}-{len(names) + 1}") in self._sizes:
            names.append(name)
        if sum(each.startswith(f"{track.stream}-") for each in self._sizes) > len(names):
            if not names:
                raise RecordingError(f"{self.name} is damaged: it lacks the chunk {name}")
            faults.append(f"lacks the chunk {name}; those after it are left out")
        return names

    def _text(self, name: str) -> str:
        if name not in self._sizes:
            raise RecordingError(f"{self.name} is no sigrok session: it has no {name} in it")
        with self._explaining_damage(), self._zip.open(name) as member:
            return member.read(_LARGEST_METADATA).decode("utf-8-sig", errors="replace")

    def _device(self) -> dict[str, str]:
        metadata = configparser.ConfigParser(interpolation=None, strict=False, delimiters="=")
        try:
            metadata.read_string(self._text("metadata"))
        except configparser.Error:
            raise RecordingError(f"{self.name} is damaged: its metadata cannot be read") from None
        devices = [name for name in metadata.sections() if name.startswith("device ")]
        if len(devices) != 1:
            raise RecordingError(f"{self.name} describes {len(devices)} devices, and not one")
        return dict(metadata[devices[0]])

    def _sample_rate(self, text: str) -> float | None:
        if not (parts := _RATE.fullmatch(text.lower())):
            raise RecordingError(f"{self.name} gives {text[:40]!r} as its sample rate")
        rate = float(Decimal(parts[1][:100]) * _PREFIXES[parts[2]])
        return checked_sample_rate(self.name, rate) or None  # sigrok writes 0 if it does not know

    def _tracks(self, device: dict[str, str]) -> list[Track]:
        keys = filter(None, map(_CHANNEL.fullmatch, device))
        tracks = []
        for key in sorted(keys, key=lambda key: int(key[2])):
            name, number = " ".join(device[key[0]].split()) or key[2], int(key[2])
            if key[1] == "analog":
                tracks.append(Track(name, f"analog-1-{number}", _ANALOG_SIZE, None))
            else:
                stream = device.get("capturefile", "logic-1")
                tracks.append(Track(name, stream, self._unit_size(device), number - 1))
        if not tracks:
            raise RecordingError(f"{self.name} has no channel")
        return tracks

    def _unit_size(self, device: dict[str, str]) -> int:
        text = device.get("unitsize", "")
        if not (re.fullmatch("[0-9]{1,3}", text) and 1 <= int(text) <= _LARGEST_UNIT):
            raise RecordingError(f"{self.name} gives {text[:40]!r} as the bytes in a sample")
        return int(text)

    @contextmanager
    def _explaining_damage(self) -> Iterator[None]:
        try:
            yield
        except (*_DAMAGE, ValueError) as error:
            raise RecordingError(
                f"{self.name} is truncated, damaged or no sigrok session: {error}"
            ) from error


def _take_items(waiting: bytearray, item_size: int) -> Bytes:
    whole = len(waiting) // item_size * item_size
    items = np.frombuffer(waiting[:whole], np.uint8).reshape(-1, item_size)
    del waiting[:whole]
    return items

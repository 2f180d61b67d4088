"""What `rx` prints when it is given no FILE: the links, and a line for each message or file."""

from dataclasses import replace
from pathlib import Path

from ..analysis import Link
from ..files import FileReceiver, FileReport
from ..link import Counts, Packet
from ._output import Facts, printable
from ._reception import Outcome, Reception

_PREVIEW = 48  # bytes of a file


class Listing(Reception):
    """Prints each message as it comes, and the files at the end. With `as_json` it collects them.

    A file's hash can only be checked once it is put together, which is done in `scratch`.
    """

    def __init__(self, scratch: Path, as_json: bool, verbose: bool) -> None:
        super().__init__(verbose)
        self._files = FileReceiver(scratch / "file")
        self._as_json = as_json
        self._link: Link | None = None
        self._facts: dict[str, list[Facts]] = {"links": [], "messages": [], "files": []}
        self._has_times = False

    def note_link(self, link: Link, flags: str, has_times: bool) -> None:
        if link != self._link:
            self._link, self._has_times = link, has_times
            rates = {"sample_rate": link.sample_rate, "bit_rate": link.bit_rate}
            facts: Facts = {"flags": flags, "code": link.code.parameters}
            facts |= rates if link.sample_rate else dict.fromkeys(rates)
            if facts not in self._facts["links"]:
                self._facts["links"].append(facts)
            self._print(f"Link: {link}.\nFlags: {flags}")

    def close(self, counts: Counts) -> Outcome:
        first = self._files.close()
        files = [file for file in (first, *first.others) if file.size is not None or file.received]
        for file in files:
            self._show_file(file)
        problem = None if self._packets else "no message or file arrived"
        if not all(file.verified for file in files):
            problem = "a file did not arrive whole"
        elif counts.bad and not files:
            problem = f"{counts.bad:,} frames were damaged, and are lost"
        return Outcome(dict(self._facts), [], problem)

    def _deliver(self, packet: Packet) -> None:
        ignored = self._files.ignored
        self._files.accept(packet.payload)
        if self._files.ignored == ignored:
            return
        sample_rate = self._link.sample_rate if self._link and self._has_times else None
        time = packet.position / sample_rate if sample_rate else None
        text, size = _escaped(packet.payload), len(packet.payload)
        when = "" if time is None else f" at {time:.3f} s"
        self._print(f"Message{when}, {size:,} bytes: {text}")
        if self._as_json:
            message: Facts = {"time": time, "text": text, "hex": packet.payload.hex()}
            self._facts["messages"].append(message | {"snr_db": packet.snr_db})

    def _show_file(self, file: FileReport) -> None:
        keys = ("verified", "size", "received", "missing", "rebuilt")
        self._facts["files"].append({key: getattr(file, key) for key in keys})
        about = str(replace(file, path=None, others=()))
        if file.verified and file.path:
            with file.path.open("rb") as content:
                start = _escaped(content.read(_PREVIEW))
                about += f": {start}{'...' * bool(content.read(1))}"
        elif not file.verified:
            of_all = "" if file.size is None else f" of {file.size:,}"
            about = f"{file.received:,}{of_all} bytes, {about}"
        self._print(f"File, {about}")

    def _print(self, line: str) -> None:
        if not self._as_json:
            self.progress.clear()
            print(line, flush=True)


def _escaped(data: bytes) -> str:
    """Return one line that cannot steer a terminal."""
    text = data.replace(b"\\", b"\\\\").decode(errors="backslashreplace")
    return printable(text).replace("\n", "\\n")
